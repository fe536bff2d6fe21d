package experiment

import (
	"maps"
	"math"
	"testing"

	"github.com/qgossip/qgossip/verify"
)

func TestShotsOfAWrongCircuitDisagree(t *testing.T) {
	compiled := must(emit(t.Context(), pathOf(4, "'1010'", "schedule: {alpha: 0.36, steps: 6}"), Options{}))
	r := must(judge(t.Context(), pathOf(4, "'1010'", "schedule: {alpha: 0.3, steps: 6}"), compiled, Options{Shots: 8000}, Options{}.channel(nil)))
	if *r.Agrees || r.PValue >= verify.DefaultLevel {
		t.Errorf("agrees %v, p = %g", *r.Agrees, r.PValue)
	}
}

func TestShotsCanBeSplitAndSummed(t *testing.T) {
	p, total := pathOf(2, "'10'", "schedule: {alpha: 0.3, steps: 1}"), map[string]int{}
	var previous map[string]int
	for part := range uint64(4) {
		r := must(Run(t.Context(), p, Options{Shots: 5000, ShotSeed: &part}))
		if maps.Equal(r.Counts, previous) || r.State != nil {
			t.Errorf("part %d repeats %v, or has a state", part, previous)
		}
		previous = r.Counts
		for outcome, count := range r.Counts {
			total[outcome] += count
		}
	}
	fit := must(CheckCounts(t.Context(), p, total, Options{}))
	if node := fit.Nodes[0]; !fit.Agrees || fit.Shots != 20_000 || !(math.Abs(node.Measured+0.4) <= 5*math.Sqrt(0.84/20_000)) {
		t.Errorf("got %+v", fit)
	}
}
