package experiment

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
)

func TestTheSearchFindsTheMinimumOfAKnownCurve(t *testing.T) {
	// exp(-t/10) + t/1000 is least at 10 ln 100 = 46.05.
	for _, c := range []struct{ deepest, refusedFrom, want int }{{1000, 1001, 46}, {30, 1001, 30}, {1000, 39, 38}, {0, 1, 0}} {
		depth := searchDepths(c.deepest, 4, func(steps int) (Trial, error) {
			if steps >= c.refusedFrom {
				return Trial{}, errors.New("out of ancillas")
			}
			return Trial{Steps: steps, SignalLost: float64(steps) / 1000, ConsensusError: math.Exp(-float64(steps)/10) + float64(steps)/1000}, nil
		})
		if depth.Best.Steps != c.want || len(depth.Trials) > 30 {
			t.Errorf("%+v: found %d in %d trials", c, depth.Best.Steps, len(depth.Trials))
		}
	}
}

func TestTheSearchOfALargeNetworkComesNearInFewTrials(t *testing.T) {
	// exp(-t/300) + t/30000 is least at 300 ln 100 = 1382.
	depth := searchDepths(5000, 60, func(steps int) (Trial, error) {
		lost := float64(steps) / 30000
		return Trial{Steps: steps, SignalLost: lost, ConsensusError: math.Exp(-float64(steps)/300) + lost}, nil
	})
	if off := depth.Best.Steps - 1382; max(off, -off) > 1382/6 || len(depth.Trials) > 16 {
		t.Errorf("found %d in %d trials", depth.Best.Steps, len(depth.Trials))
	}
}

// At α = 1/2 two nodes reach the limit in one step. More can only add noise.
func TestOneStepIsBestOnTwoNodes(t *testing.T) {
	o := Options{Compile: compile.Options{Device: must(device.Open("line-4"))}}
	depths := must(BestDepths(t.Context(), pathOf(2, "'10'", ""), 1, o))
	for _, d := range depths {
		if d.Best.Steps != 1 || !(math.Abs(d.Trials[0].DistanceToLimit-math.Sqrt(0.5)) <= 0.01) || d.Best.DistanceToLimit > 0.1 {
			t.Errorf("%s: %+v", d.Gadget, d.Trials)
		}
	}
	if len(depths) != 3 || depths[0].Best.TwoQubitGates >= depths[1].Best.TwoQubitGates {
		t.Errorf("compact is not the cheaper of the first two: %+v", depths)
	}
}

// With α = 0 nothing gossips, so the deeper circuits of a slow device bring only noise.
func TestNoiseAloneNeverLowersTheConsensusError(t *testing.T) {
	o := noisyOn("line-8")
	for q := range o.Compile.Device.Qubits {
		qubit := &o.Compile.Device.Qubits[q]
		qubit.T1, qubit.T2 = qubit.T1/20, qubit.T2/50
	}
	o.Compile.Gadget = compile.Compact
	for _, start := range []string{"'10'", "'+-'"} {
		d := must(BestDepths(t.Context(), pathOf(4, start, "schedule: {alpha: 1e-6}"), 40, o))[0]
		first, last := d.Trials[0], d.Trials[len(d.Trials)-1]
		if !(last.Disagreement < 0.7*first.Disagreement) {
			t.Errorf("%s: noise did not flatten the nodes: %+v", start, last)
		}
		// The limit's nodes are maximally mixed, so white noise has no disagreement at all.
		if !(d.Best.ConsensusError > 0.99*first.ConsensusError) || d.WhiteNoise.ConsensusError != 1 {
			t.Errorf("%s: the best is %+v, from %+v, and white noise %+v", start, d.Best, first, d.WhiteNoise)
		}
	}
}

func TestATrialHasTheGainOfRunsFromUpAndDown(t *testing.T) {
	const rest = "observable: y\nschedule: {kind: matching, alpha: 0.4, steps: 19}"
	p, o := pathOf(20, "'r'", rest), noisyOn("line-40")
	o.Accuracy = 1e-8
	trial := must(must(newGoal(t.Context(), p.WithSteps(0), o.channel(nil))).try(t.Context(), p, o))
	up, down, want := must(Run(t.Context(), pathOf(20, "'r'", rest), o)), must(Run(t.Context(), pathOf(20, "'l'", rest), o)), 0.0
	for node := range 20 {
		want += (up.ReadExpectations[node] - down.ReadExpectations[node]) / 2 / 20
	}
	if !(math.Abs(trial.Gain-want) <= 1e-8 && trial.LeastGain < trial.Gain) {
		t.Errorf("got %+v, want the gain %g", trial, want)
	}
	if text := string(must(json.Marshal(trial))); !strings.Contains(text, `"distance_to_limit":null`) {
		t.Errorf("got %s", text)
	}
}

func TestEveryTrialHasTheDistanceThatRunGives(t *testing.T) {
	p, o := pathOf(4, "'1+0-'", "schedule: {kind: matching, alpha: 0.4}"), noisyOn("line-8")
	o.Compile.Gadget = compile.Compact
	found, want := must(BestDepths(t.Context(), p, 3, o))[0], map[int]float64{}
	for _, trial := range found.Trials {
		want[trial.Steps] = *must(Run(t.Context(), p.WithSteps(trial.Steps), o)).DistanceToLimit
		expectWithin(t, "in the search", []float64{trial.DistanceToLimit}, []float64{want[trial.Steps]}, 0)
	}
	// With more nodes the search leaves the distances for later.
	for _, o.QuickDepths = range []bool{false, true} {
		for i := range found.Trials {
			found.Trials[i].DistanceToLimit, found.Best.DistanceToLimit = math.NaN(), math.NaN()
		}
		if err := found.addDistances(t.Context(), p, must(newGoal(t.Context(), p.WithSteps(0), o.channel(nil))), o); err != nil {
			t.Fatal(err)
		}
		for _, trial := range append(found.Trials, *found.Best) {
			if !o.QuickDepths || trial.Steps == found.Best.Steps {
				expectWithin(t, "afterwards", []float64{trial.DistanceToLimit}, []float64{want[trial.Steps]}, 0)
			} else if !math.IsNaN(trial.DistanceToLimit) {
				t.Errorf("a quick search gave %+v", trial)
			}
		}
	}
}
