package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/report"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// idealResult is the outcome with what the flags add to it.
type idealResult struct {
	*experiment.Outcome
	Pairs   [][]float64      `json:"correlators,omitempty"`
	Picture *channel.Picture `json:"heisenberg,omitempty"`
}

func (a *app) idealCommand() *cobra.Command {
	var s settings
	var pics pictures
	var statePath, unslicedPath, observable string
	var correlators bool
	cmd := &cobra.Command{
		Use:   "ideal PROTOCOL",
		Short: "Apply the ideal channel alone",
		Long:  "Apply the density-matrix channel, with no circuit. Where the state is too large to hold,\ngive the exact predictions that need none.",
		Args:  arguments("PROTOCOL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, o, err := a.load(args[0], &s, pics.paths(statePath, unslicedPath)...)
			if err != nil {
				return err
			}
			if unslicedPath != "" && p.Schedule.Kind != schedule.Continuous {
				return diag.Hinted("use --state", "--unsliced-state is for a continuous schedule, and this one is %s", p.Schedule.Kind)
			}
			var r idealResult
			if r.Outcome, err = experiment.Ideal(cmd.Context(), p, o); err != nil {
				return err
			}
			if err := r.extend(cmd.Context(), correlators, observable); err != nil {
				return err
			}
			if err := a.saveUnslicedState(cmd.Context(), unslicedPath, r.Outcome); err != nil {
				return err
			}
			if err := a.saveState(cmd.Context(), statePath, r.State); err != nil {
				return err
			}
			drawn := &report.Report{Protocol: r.Protocol, Options: o, Outcome: r.Outcome, Heisenberg: r.Picture}
			return a.showAndDraw(cmd, &pics, drawn, r, r.describe, nil)
		},
	}
	s.addProtocolFlags(cmd)
	s.addConsensusFlag(cmd)
	stateFlag(cmd, &statePath)
	cmd.Flags().StringVar(&unslicedPath, "unsliced-state", "", "save to this `file` the state that a continuous schedule gives if its time is not cut into rounds")
	cmd.Flags().BoolVar(&correlators, "correlators", false, "add ⟨σ⊗σ⟩ for each two nodes")
	cmd.Flags().StringVar(&observable, "heisenberg", "", "follow this `observable` of the network, such as ZZII or \"(z0 + z1)/2\"")
	pics.addFlags(cmd, "values", "heatmap", "distance", "nodes", "heisenberg", "network", "circuit")
	return cmd
}

func (a *app) saveUnslicedState(ctx context.Context, path string, out *experiment.Outcome) error {
	if path == "" {
		return nil
	}
	if err := out.AddUnslicedState(ctx); err != nil {
		return err
	}
	return a.saveState(ctx, path, out.Continuous.State)
}

func (r *idealResult) extend(ctx context.Context, correlators bool, observable string) (err error) {
	if correlators {
		if r.Pairs, err = r.Correlators(ctx); err == nil && r.Continuous != nil && r.Continuous.Expectations != nil {
			err = r.AddUnslicedCorrelators(ctx)
		}
		if err != nil {
			return err
		}
	}
	if observable != "" {
		const defaultPoints = 0
		r.Picture, err = r.Heisenberg(ctx, observable, defaultPoints)
	}
	return err
}

func (r *idealResult) describe(s *summary.Summary) {
	describeProtocol(s, r.Outcome)
	describeOutcome(s, r.Outcome, valueColumn{title: "at the end", values: r.Expectations})
	describePairs(s, "⟨σ⊗σ⟩", r.Protocol.Network, r.Pairs)
	if r.Continuous != nil {
		describePairs(s, "⟨σ⊗σ⟩ unsliced", r.Protocol.Network, r.Continuous.Correlators)
	}
	if r.Picture != nil {
		describePicture(s, r.Protocol, r.Picture)
	}
}

func describePicture(s *summary.Summary, p *schedule.Protocol, picture *channel.Picture) {
	reached := "not known: the state may circle"
	if picture.AverageReached != nil {
		reached = yesOrNo(*picture.AverageReached)
	}
	s.Section()
	s.Fact("Observable", "%s", sumOf(picture.Observable))
	s.Fact("After the steps", "%s", sumOf(picture.Evolved))
	if channel.CheckLimit(p) == nil {
		s.Fact("In the limit", "%s", sumOf(picture.Limit))
	} else {
		s.Fact("In the limit", "not known")
	}
	if values := picture.Values; len(values) > 0 && picture.LimitValue != nil {
		s.Fact("Expectation", "%s at the start, %s at the end, %s in the limit", signed(values[0]), signed(values[len(values)-1]), signed(*picture.LimitValue))
	} else if len(values) > 0 {
		s.Fact("Expectation", "%s at the start, %s at the end", signed(values[0]), signed(values[len(values)-1]))
	}
	s.Fact("Conserved", "%s", yesOrNo(picture.Conserved))
	s.Fact("Average reached", "%s", reached)
}

func sumOf(terms []channel.Term) string {
	const shown = 6
	if terms == nil {
		return "not computed: it has too many terms"
	}
	if len(terms) == 0 {
		return "0"
	}
	var parts []string
	for _, term := range terms[:min(len(terms), shown)] {
		parts = append(parts, fmt.Sprintf("%.4g*%s", term.Coefficient, term.Product))
	}
	if len(terms) > shown {
		parts = append(parts, diag.Count(len(terms)-shown, "more term"))
	}
	return strings.ReplaceAll(strings.Join(parts, " + "), "+ -", "- ")
}
