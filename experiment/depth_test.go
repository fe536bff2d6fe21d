package experiment

import (
	"errors"
	"math"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
)

func TestTheSearchFindsTheMinimumOfAKnownCurve(t *testing.T) {
	// exp(-t/10) + t/1000 is least at 10 ln 100 = 46.05.
	for _, c := range []struct{ deepest, refusedFrom, want int }{{1000, 1001, 46}, {30, 1001, 30}, {1000, 39, 38}, {0, 1, 0}} {
		depth := searchDepths(c.deepest, func(steps int) (Trial, error) {
			if steps >= c.refusedFrom {
				return Trial{}, errors.New("out of ancillas")
			}
			return Trial{Steps: steps, DistanceToLimit: math.Exp(-float64(steps)/10) + float64(steps)/1000}, nil
		})
		if depth.Best.Steps != c.want || len(depth.Trials) > 30 {
			t.Errorf("%+v: found %d in %d trials", c, depth.Best.Steps, len(depth.Trials))
		}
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
