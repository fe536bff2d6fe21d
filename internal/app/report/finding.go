package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/verify"
)

// finding is the sentence at the top of the page. A study's summary begins with its own.
func (r *Report) finding() string {
	switch {
	case r.Run != nil:
		return r.runFinding()
	case r.Fit != nil:
		return r.checkFinding()
	case r.Outcome != nil:
		return consensusFinding(r.Outcome)
	case r.Forecast != nil && r.Forecast.StepsNeeded != nil:
		return fmt.Sprintf("The network comes within %g of its limit in %s.", r.Forecast.Epsilon, diag.Count(*r.Forecast.StepsNeeded, "step"))
	case r.Forecast != nil && channel.CheckLimit(r.Protocol) != nil:
		return "No limit is known under these local operations."
	case r.Forecast != nil:
		return fmt.Sprintf("No number of steps was found that brings the network within %g of its limit.", r.Forecast.Epsilon)
	}
	return ""
}

func consensusFinding(out *experiment.Outcome) string {
	spread := slices.Max(out.Expectations) - slices.Min(out.Expectations)
	return fmt.Sprintf("After %s the nodes' values lie within %.2g of each other, from %.2g at the start.",
		diag.Count(out.Steps, "step"), spread, slices.Max(out.Start)-slices.Min(out.Start))
}

func (r *Report) runFinding() string {
	switch r.Verdict {
	case Disagrees:
		return "The circuit disagrees with the ideal channel."
	case Undecided:
		return "Whether the circuit is the ideal channel could not be decided."
	}
	read := r.pick(readExpectation, simulated).atStep(r.steps)
	if read == nil && r.Run.Sampled != nil {
		read = r.pick(expectation, simulated).atStep(r.steps)
	}
	exact := r.pick(expectation, ideal).atStep(r.steps)
	if !r.Options.Noise || read == nil || exact == nil {
		return "The circuit agrees with the ideal channel. " + consensusFinding(r.Run.Outcome)
	}
	mean, worst := 0.0, 0.0
	for node, w := range read {
		gap := math.Abs(w.value - exact[node].value)
		mean, worst = mean+gap/float64(len(read)), max(worst, gap)
	}
	return fmt.Sprintf("The circuit is right, and the device's noise moves a node's measured value by %.2g on average and %.2g at most.", mean, worst)
}

func (r *Report) checkFinding() string {
	against := "the ideal channel"
	if r.Options.Noise {
		against = "the noise model"
	}
	verb := "agree"
	if r.Verdict == Disagrees {
		verb = "disagree"
	}
	gap := func(n verify.NodeFit) float64 { return math.Abs(n.Measured - n.Predicted) }
	worst := 0
	for node, fit := range r.Fit.Nodes {
		if gap(fit) > gap(r.Fit.Nodes[worst]) {
			worst = node
		}
	}
	return fmt.Sprintf("The counts %s with %s. The furthest from its predicted %s is %s, by %.2g.",
		verb, against, r.observable(), r.label(worst), gap(r.Fit.Nodes[worst]))
}
