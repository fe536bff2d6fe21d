package cli

import (
	"cmp"
	"errors"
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

// deepestSearch bounds the search for the best depth: noise wins long before.
const deepestSearch = 5000

// planResult is a forecast with what a device adds to it.
type planResult struct {
	*channel.Forecast
	// KnownRate and KnownGuarantee stand in for the forecast's, to be null where no limit is known.
	KnownRate      *float64           `json:"rate"`
	KnownGuarantee *channel.Guarantee `json:"guarantee"`
	// slicesResult is nil unless the schedule is continuous.
	*slicesResult
	// BestNetwork is the protocol's network key with the best weights, ready to paste.
	BestNetwork string `json:"best_network,omitempty"`
	// depthsResult is nil without a device.
	*depthsResult
}

func (a *app) planCommand() *cobra.Command {
	var s settings
	var pics pictures
	var planning channel.PlanOptions
	var slicingError float64
	cmd := &cobra.Command{
		Use:   "plan PROTOCOL",
		Short: "Find the rate of convergence, the steps needed and the best weights",
		Long: `Answer "how many steps, and on which edges?" without simulating. With --device
and --noise, also simulate each gadget to find the depth at which the device comes
nearest to consensus, and how much signal is left at each depth.`,
		Args: arguments("PROTOCOL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, o, err := a.load(args[0], &s, pics.paths()...)
			if err != nil {
				return err
			}
			if o.Noise != (o.Compile.Device != nil) {
				return errors.New("the search for the best depth takes both --device and --noise")
			}
			var result planResult
			if result.Forecast, err = channel.Plan(cmd.Context(), p, planning); err != nil {
				return err
			}
			if channel.CheckLimit(p) == nil {
				result.KnownRate, result.KnownGuarantee = &result.Rate, &result.Guarantee
			}
			if err := result.planSlices(cmd.Context(), p, slicingError, o); err != nil {
				return err
			}
			result.BestNetwork = weightedNetwork(p.Network, result.BestWeights)
			drawn := &report.Report{Protocol: p, Options: o, Forecast: result.Forecast}
			if o.Noise {
				deepest := min(*cmp.Or(result.StepsNeeded, new(deepestSearch)), deepestSearch)
				o.QuickDepths = !a.json // programs rely on a distance in every trial
				if drawn.Depths, err = experiment.BestDepths(cmd.Context(), p, deepest, o); err != nil {
					return err
				}
				result.depthsResult = judgeDepths(drawn.Depths, result.Epsilon)
				a.warn(result.warnings()...)
				if pics.main = "depth"; !cmd.Flags().Changed("figure") { // the usual one has no noise
					pics.figure = pics.main
				}
			}
			return a.showAndDraw(cmd, &pics, drawn, result, func(s *summary.Summary) { describePlan(s, p, result) }, nil)
		},
	}
	fractionFlag(cmd, &planning.Epsilon, "epsilon", fmt.Sprintf("the distance to the limit to plan for (default: the protocol's until, else %g)", channel.DefaultEpsilon))
	fractionFlag(cmd, &slicingError, "slicing-error", fmt.Sprintf("for a continuous schedule, the error in a node's value to find the rounds for (default %g)", defaultSlicingError))
	s.addProtocolFlags(cmd)
	s.addDeviceFlag(cmd)
	s.addCircuitFlags(cmd)
	s.addBackendFlag(cmd)
	s.addNoiseFlags(cmd)
	pics.addFlags(cmd, "distance", "weights", "depth", "values", "nodes", "network", "chip", "circuit")
	return cmd
}

func describePlan(s *summary.Summary, p *schedule.Protocol, r planResult) {
	s.Fact("Protocol", "%s, %s", diag.Count(p.Network.Nodes, "node"), scheduleName(p))
	s.Fact("Gap", "%.6g", r.Gap)
	if r.slicesResult != nil {
		r.describeTime(s, p)
	}
	switch {
	case r.KnownRate == nil:
		s.Fact("Steps needed", "not known")
	case r.StepsNeeded == nil:
		s.Fact("Steps needed", "no number of steps was found to come within %g of the limit", r.Epsilon)
	default:
		trust := map[channel.Guarantee]string{
			channel.Bound: "a bound, for every initial state", channel.Likely: "enough with 99% of seeds", channel.Estimate: "an estimate",
		}
		s.Fact("Steps needed", "%d to come within %g of the limit (%s)", *r.StepsNeeded, r.Epsilon, trust[r.Guarantee])
	}
	if r.BestGap != nil {
		s.Fact("Best gap", "%.6g; no weights give more than %.6g", *r.BestGap, *r.BestGapBound)
	}
	s.Notes(r.Notes...)
	if r.depthsResult != nil {
		r.describe(s)
	}
	const longestListing = 60
	if lines := strings.Count(r.BestNetwork, "\n"); lines > longestListing {
		s.Paragraph("The network with the best weights takes %d lines: --json has it as best_network.", lines)
	} else if lines > 0 {
		s.Paragraph("The best weights, for a random or synchronous schedule:")
		s.Listing(r.BestNetwork)
	}
}
