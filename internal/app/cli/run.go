package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/report"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/verify"
)

func (a *app) runCommand() *cobra.Command {
	var s settings
	var pics pictures
	var statePath string
	cmd := &cobra.Command{
		Use:   "run PROTOCOL",
		Short: "Compile, prove, simulate and compare with the ideal channel",
		Long: `Compile the protocol to OpenQASM, prove that text, simulate it with the ancillas
traced out, compare the result with the ideal channel, and report on consensus.`,
		Args: arguments("PROTOCOL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, o, err := a.load(args[0], &s, pics.paths(statePath)...)
			if err != nil {
				return err
			}
			if statePath != "" && o.Shots > 0 {
				return errors.New("sampled shots give no density matrix\nhint: leave out --state or --shots")
			}
			r, err := experiment.Run(cmd.Context(), p, o)
			if err != nil {
				return err
			}
			a.warn(r.Compiled.Warnings...)
			if err := a.saveState(cmd.Context(), statePath, r.State); err != nil {
				return err
			}
			return a.showRun(cmd, &pics, r, o)
		},
	}
	s.addProtocolFlags(cmd)
	s.addDeviceFlag(cmd)
	s.addCircuitFlags(cmd)
	s.addBareFlag(cmd)
	s.addBackendFlag(cmd)
	s.addNoiseFlags(cmd)
	s.addConsensusFlag(cmd)
	s.addToleranceFlag(cmd)
	shotsFlag(cmd, &s.options.Shots)
	s.addLevelFlag(cmd)
	stateFlag(cmd, &statePath)
	pics.addFlags(cmd, "values", "distance", "nodes", "network", "chip", "circuit")
	return cmd
}

func (a *app) showRun(cmd *cobra.Command, pics *pictures, r *experiment.Report, o experiment.Options) error {
	word, status := "UNDECIDED", error(undecided)
	if r.Agrees != nil && *r.Agrees {
		word, status = "agrees with the ideal channel", nil
	} else if r.Agrees != nil {
		word, status = "DISAGREES with the ideal channel", disagreement
	}
	result := struct {
		*experiment.Report
		Circuit costJSON  `json:"circuit"`
		Proof   proofJSON `json:"proof"`
	}{r, costOf(r.Compiled, o.Compile.Device), proofOf(r.Proof)}
	text := func(w io.Writer) {
		printProtocol(w, r.Outcome)
		printCost(w, r.Compiled, o.Compile.Device)
		fmt.Fprintf(w, "Verdict\t%s\n", word)
		printSimulated(w, r, o)
		if r.Proof.Verdict == verify.Equal {
			fmt.Fprintf(w, "Proof\tequal for every input state: diamond distance ≤ %s\n", upperBound(r.Proof.DiamondBound))
		} else {
			fmt.Fprintf(w, "Proof\t%s: %s\n", r.Proof.Verdict, r.Proof.Reason)
		}
		var standardErrors []float64
		if r.Sampled != nil {
			standardErrors = r.StandardErrors
		}
		printOutcome(w, r.Outcome, standardErrors)
	}
	return a.showAndDraw(cmd, pics, &report.Report{Protocol: r.Protocol, Options: o, Run: r}, result, text, status)
}

func printSimulated(w io.Writer, r *experiment.Report, o experiment.Options) {
	switch {
	case r.Sampled != nil && o.Noise:
		fmt.Fprintf(w, "With noise\t%s from the device would give p = %.3g against the ideal (%s backend)\n", diag.Count(r.Shots, "shot"), r.PValue, r.Backend)
	case r.Sampled != nil:
		fmt.Fprintf(w, "Sampled\t%s, p = %.3g at the level %g (%s backend)\n", diag.Count(r.Shots, "shot"), r.PValue, o.Level, r.Backend)
	case r.DistanceToIdeal == nil:
	case !o.Noise:
		fmt.Fprintf(w, "Simulated\t%.2g from the ideal state (%s backend)\n", *r.DistanceToIdeal, r.Backend)
	default:
		fmt.Fprintf(w, "With noise\tthe device would end %.3g from the ideal state", *r.DistanceToIdeal)
		if r.TraceDistanceToIdeal != nil {
			fmt.Fprintf(w, ", %.3g in trace distance", *r.TraceDistanceToIdeal)
		}
		fmt.Fprintf(w, " (%s backend)\n", r.Backend)
	}
}
