package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
)

// depthsResult is what a noisy device adds to a plan.
type depthsResult struct {
	Depths []experiment.Depth `json:"depths"`
	// BestDepth and BestGadget are those of the best trial of all.
	BestDepth  int    `json:"best_depth"`
	BestGadget string `json:"best_gadget"`
	// Reaches says that its consensus error is within ε.
	Reaches    bool             `json:"reaches_consensus"`
	WhiteNoise experiment.Trial `json:"white_noise"`

	best    *experiment.Depth
	epsilon float64
}

// judgeDepths takes searches of which at least one has a best trial.
func judgeDepths(depths []experiment.Depth, epsilon float64) *depthsResult {
	r := &depthsResult{Depths: depths, WhiteNoise: depths[0].WhiteNoise, best: experiment.BestOf(depths), epsilon: epsilon}
	r.BestDepth, r.BestGadget, r.Reaches = r.best.Best.Steps, string(r.best.Gadget), r.best.Best.ConsensusError <= epsilon
	return r
}

func (r *depthsResult) warnings() (all []string) {
	for _, d := range r.Depths {
		for _, warning := range d.Warnings {
			if !slices.Contains(all, warning) {
				all = append(all, warning)
			}
		}
	}
	return all
}

func (r *depthsResult) describe(s *summary.Summary) {
	best := r.best.Best
	s.Paragraph("With noise the device does best after %s of %s (an estimate, from the depths tried).", diag.Count(r.BestDepth, "step"), r.BestGadget)
	switch {
	case r.Reaches:
		s.Say("It reaches consensus to within %g.", r.epsilon)
	case r.BestDepth == 0:
		s.Say("This device cannot reach consensus to within %g: every depth loses more signal than it gains in agreement.", r.epsilon)
	default:
		s.Say("This device cannot reach consensus to within %g: at best the nodes are %.3g from it, with %.0f%% of the signal lost.",
			r.epsilon, best.Disagreement, 100*best.SignalLost)
	}
	s.Say("The consensus error is the nodes' disagreement plus the signal lost, so that noise cannot lower it.")
	columns := []string{"two-qubit gates", "consensus error", "disagreement", "gain", "least gain"}
	if !math.IsNaN(best.DistanceToLimit) {
		columns = append(columns, "distance to the limit")
	}
	cells := func(t experiment.Trial) []string {
		row := []string{strconv.Itoa(t.Steps), strconv.Itoa(t.TwoQubitGates)}
		for _, value := range []float64{t.ConsensusError, t.Disagreement, t.Gain, t.LeastGain, t.DistanceToLimit} {
			if row = append(row, ""); !math.IsNaN(value) {
				row[len(row)-1] = fmt.Sprintf("%.4f", value)
			}
		}
		return row[:1+len(columns)]
	}
	s.Table(append([]string{"gadget", "best steps"}, columns...)...)
	for _, d := range r.Depths {
		if d.Best != nil {
			s.Row(append([]string{string(d.Gadget)}, cells(*d.Best)...)...)
		}
	}
	s.Row(append([]string{"white noise", "", ""}, cells(r.WhiteNoise)[2:]...)...)
	s.Table(append([]string{"steps of " + r.BestGadget}, columns...)...)
	for _, trial := range r.best.Trials {
		s.Row(cells(trial)...)
	}
	for _, d := range r.Depths {
		if d.Stopped != "" {
			s.Notes(string(d.Gadget) + " went no deeper: " + d.Stopped)
		}
	}
}
