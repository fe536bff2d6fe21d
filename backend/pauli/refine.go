package pauli

import (
	"errors"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli/internal/propagate"
)

// A target's weight is the reciprocal of the smallest term that it keeps.
const (
	// firstWeight makes a cheap pass, which shows how far each target has to go.
	firstWeight = 1e4
	// lastWeight keeps terms that are far below the rounding error.
	lastWeight = 1e20
	// leastRaise and mostRaise limit the factor by which a weight grows between passes.
	leastRaise, mostRaise = 2, 200
	// A bound falls about as the weight to the power −boundSlope, and the work grows as the power workSlope.
	boundSlope, workSlope = 0.7, 0.6
)

// refinement repeats a pass with more weight on the targets that are still short.
type refinement struct {
	*solver
	targets []propagate.Target
	pass    func(targets []propagate.Target, maxWork int) ([]backend.Expectation, error)
}

func (s *solver) newRefinement(indices []int, pass func([]propagate.Target, int) ([]backend.Expectation, error)) refinement {
	r := refinement{solver: s, pass: pass}
	for _, i := range indices {
		r.targets = append(r.targets, propagate.Target{Index: i, Weight: firstWeight})
	}
	return r
}

// run goes on until every target is accurate, or the next pass would exceed the work.
func (r refinement) run(p *propagate.Propagator, work int) {
	end := p.Work + work
	for round := 0; len(r.targets) > 0; round++ {
		start := p.Work
		values, err := r.pass(r.targets, end-start)
		if errors.Is(err, propagate.ErrMemory) && len(r.targets) > 1 {
			half, other := len(r.targets)/2, r
			r.targets, other.targets = r.targets[:half:half], r.targets[half:]
			r.run(p, (end-p.Work)/2)
			other.run(p, end-p.Work)
			return
		}
		if err != nil {
			return
		}
		affordable := math.Pow(float64(max(0, end-p.Work))/float64(p.Work-start+1), 1/workSlope) / 2
		if r.targets = r.update(values, round, affordable); affordable < leastRaise {
			return
		}
	}
}

// update keeps the better values, and returns the targets that are still short, with their next weights.
func (r refinement) update(values []backend.Expectation, round int, affordable float64) []propagate.Target {
	short := r.targets[:0]
	for i, t := range r.targets {
		best := &r.values[t.Index]
		if values[i].Bound < best.Bound {
			*best = values[i]
		}
		if best.Bound <= r.accuracy || t.Weight >= lastWeight {
			continue
		}
		// Aiming past the accuracy spares a further pass, and more so after each miss.
		wanted := math.Pow(values[i].Bound/r.accuracy, 1/boundSlope) * float64(leastRaise+round)
		t.Weight *= min(wanted, mostRaise, affordable)
		short = append(short, t)
	}
	return short
}
