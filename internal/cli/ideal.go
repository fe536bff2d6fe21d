package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/experiment"
)

func (a *app) idealCommand() *cobra.Command {
	var s settings
	var statePath string
	cmd := &cobra.Command{
		Use:   "ideal PROTOCOL",
		Short: "Apply the ideal channel alone",
		Long:  "Apply the density-matrix channel, with no circuit. Where the state is too large to hold,\ngive the exact predictions that need none.",
		Args:  arguments("PROTOCOL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, o, err := a.load(args[0], &s, statePath)
			if err != nil {
				return err
			}
			outcome, err := experiment.Ideal(cmd.Context(), p, o)
			if err != nil {
				return err
			}
			if err := a.saveState(cmd.Context(), statePath, outcome.State); err != nil {
				return err
			}
			return a.show(outcome, func(w io.Writer) {
				printProtocol(w, outcome)
				printOutcome(w, outcome, nil)
			})
		},
	}
	s.addProtocolFlags(cmd)
	s.addConsensusFlag(cmd)
	stateFlag(cmd, &statePath)
	return cmd
}
