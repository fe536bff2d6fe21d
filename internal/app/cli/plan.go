package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/report"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// deepestSearch bounds the search for the best depth: noise wins long before.
const deepestSearch = 5000

// planResult is a forecast with what a device adds to it.
type planResult struct {
	*channel.Forecast
	// BestNetwork is the protocol's network key with the best weights, ready to paste.
	BestNetwork string             `json:"best_network,omitempty"`
	Depths      []experiment.Depth `json:"depths,omitempty"`
	// BestDepth and BestGadget are those of the nearest trial of all.
	BestDepth  *int   `json:"best_depth,omitempty"`
	BestGadget string `json:"best_gadget,omitempty"`
}

func (a *app) planCommand() *cobra.Command {
	var s settings
	var pics pictures
	var planning channel.PlanOptions
	cmd := &cobra.Command{
		Use:   "plan PROTOCOL",
		Short: "Find the rate of convergence, the steps needed and the best weights",
		Long: `Answer "how many steps, and on which edges?" without simulating. With --device
and --noise, also simulate each gadget to find the depth at which the device comes
nearest to the limit.`,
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
			result.BestNetwork = weightedNetwork(p.Network, result.BestWeights)
			if o.Noise {
				deepest := min(*cmp.Or(result.StepsNeeded, new(deepestSearch)), deepestSearch)
				if result.Depths, err = experiment.BestDepths(cmd.Context(), p, deepest, o); err != nil {
					return err
				}
				result.pickBest()
			}
			drawn := &report.Report{Protocol: p, Options: o, Forecast: result.Forecast, Depths: result.Depths}
			return a.showAndDraw(cmd, &pics, drawn, result, func(w io.Writer) { printPlan(w, p, result) }, nil)
		},
	}
	fractionFlag(cmd, &planning.Epsilon, "epsilon", fmt.Sprintf("the distance to the limit to plan for (default: the protocol's until, else %g)", channel.DefaultEpsilon))
	s.addProtocolFlags(cmd)
	s.addDeviceFlag(cmd)
	s.addCircuitFlags(cmd)
	s.addBackendFlag(cmd)
	s.addNoiseFlags(cmd)
	pics.addFlags(cmd, "distance", "weights", "depth", "values", "nodes", "network", "chip", "circuit")
	return cmd
}

func (r *planResult) pickBest() {
	var best *experiment.Trial
	for _, d := range r.Depths {
		if d.Best != nil && (best == nil || d.Best.DistanceToLimit < best.DistanceToLimit) {
			best, r.BestDepth, r.BestGadget = d.Best, &d.Best.Steps, string(d.Gadget)
		}
	}
}

func printPlan(w io.Writer, p *schedule.Protocol, r planResult) {
	fmt.Fprintf(w, "Protocol\t%s, %s\nGap\t%.6g\n", diag.Count(p.Network.Nodes, "node"), scheduleName(p), r.Gap)
	if r.StepsNeeded == nil {
		fmt.Fprintf(w, "Steps needed\tno number of steps was found to come within %g of the limit\n", r.Epsilon)
	} else {
		trust := map[channel.Guarantee]string{
			channel.Bound: "a bound, for every initial state", channel.Likely: "enough with 99% of seeds", channel.Estimate: "an estimate",
		}
		fmt.Fprintf(w, "Steps needed\t%d to come within %g of the limit (%s)\n", *r.StepsNeeded, r.Epsilon, trust[r.Guarantee])
	}
	if r.BestGap != nil {
		fmt.Fprintf(w, "Best gap\t%.6g; no weights give more than %.6g\n", *r.BestGap, *r.BestGapBound)
	}
	for _, note := range r.Notes {
		fmt.Fprintln(w, "Note:", note)
	}
	if r.BestDepth != nil {
		printDepths(w, r)
	}
	const longestListing = 60
	if lines := strings.Count(r.BestNetwork, "\n"); lines > longestListing {
		fmt.Fprintf(w, "\nThe network with the best weights takes %d lines: --json has it as best_network.\n", lines)
	} else if lines > 0 {
		fmt.Fprintf(w, "\nThe best weights, for a random or synchronous schedule:\n\n%s", r.BestNetwork)
	}
}

func printDepths(w io.Writer, r planResult) {
	fmt.Fprintf(w, "\nWith noise the device comes nearest after %s of %s (an estimate, from the depths tried).\n\n", diag.Count(*r.BestDepth, "step"), r.BestGadget)
	fmt.Fprintln(w, "gadget\tbest steps\ttwo-qubit gates\tdistance to the limit")
	for _, d := range r.Depths {
		if d.Best != nil {
			fmt.Fprintf(w, "%s\t%d\t%d\t%.4g\n", d.Gadget, d.Best.Steps, d.Best.TwoQubitGates, d.Best.DistanceToLimit)
		}
	}
	for _, d := range r.Depths {
		if d.Stopped != "" {
			fmt.Fprintf(w, "Note: %s went no deeper: %s\n", d.Gadget, d.Stopped)
		}
	}
}
