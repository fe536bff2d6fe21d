package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// lengthFlags replace a protocol's length. Each is nil unless it is given.
type lengthFlags struct{ steps, rounds *int }

func (l *lengthFlags) add(cmd *cobra.Command) {
	countInto := func(target **int) *parsed {
		return &parsed{kind: "count", parse: func(text string) error {
			count, err := number.Int(text)
			if *target = &count; err == nil && count < 0 {
				return errors.New("expected a whole number, 0 or more")
			}
			return err
		}}
	}
	cmd.Flags().Var(countInto(&l.steps), "steps", "take this many steps, in place of the protocol's length")
	cmd.Flags().Var(countInto(&l.rounds), "rounds", "take this many rounds, in place of the protocol's length")
}

func (l *lengthFlags) apply(p *schedule.Protocol) (*schedule.Protocol, error) {
	switch {
	case l.steps != nil && l.rounds != nil:
		return nil, &diag.Error{Msg: "--steps and --rounds exclude each other", Hint: "keep one of them"}
	case l.steps != nil:
		p = p.WithSteps(*l.steps)
	case l.rounds != nil:
		p = p.WithRounds(*l.rounds)
	default:
		return p, nil
	}
	return p, p.Validate()
}
