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
	// A bound falls, and the work grows, about as the weight to the power slope.
	slope = 0.6
	// overshoot aims past the accuracy, which costs less than a further pass.
	overshoot = 5
	// leastRaise and mostRaise limit the factor by which a weight grows between passes.
	leastRaise, mostRaise = 2, 1000
	// mostShared limits the weight that a target is taken to have had from the others.
	mostShared = 5
	// leastSplit is the number of targets from which half of them take much less memory.
	leastSplit = 64
)

// pass gives the targets' values, or fails after so much work.
type pass func(targets []propagate.Target, maxWork int) ([]backend.Expectation, error)

// aim is a target with the last weights at which a pass came through, and did not.
type aim struct {
	propagate.Target
	passed, failed float64
}

func aimsAt(indices ...int) []aim {
	aims := make([]aim, len(indices))
	for i, index := range indices {
		aims[i] = aim{propagate.Target{Index: index, Weight: firstWeight}, 1, lastWeight}
	}
	return aims
}

// move sets the next weight, at most halfway to one that failed, and reports whether it is worth a pass.
func (a *aim) move(weight float64) bool {
	a.Weight = min(weight, math.Sqrt(a.passed*a.failed))
	return a.Weight >= leastRaise*a.passed
}

// refine repeats a pass with more weight on the targets that are still short, until
// all are accurate or the limits allow no better one.
func (s *solver) refine(p *propagate.Propagator, run pass, aims []aim, work int) error {
	end := p.Work + work
	for len(aims) > 0 && p.Work < end {
		targets, start := make([]propagate.Target, len(aims)), p.Work
		for i, a := range aims {
			targets[i] = a.Target
		}
		// A pass that fails leaves enough for a coarser one.
		values, err := run(targets, (end-start)/4*3)
		switch tooLarge := errors.Is(err, propagate.ErrMemory); {
		case err == nil:
			aims = s.advance(aims, values, float64(end-p.Work)/float64(p.Work-start+1))
		case tooLarge && len(aims) >= leastSplit:
			if err := s.refine(p, run, aims[:len(aims)/2], (end-p.Work)/2); err != nil {
				return err
			}
			aims = aims[len(aims)/2:]
		case tooLarge || errors.Is(err, propagate.ErrWork):
			aims = retreat(aims)
		case errors.Is(err, propagate.ErrCancelling):
			return nil
		default:
			return err
		}
	}
	return nil
}

// advance keeps the better values, and returns the aims that are still short, with
// their next weights. The work that is left would pay for so many passes like the last.
func (s *solver) advance(aims []aim, values []backend.Expectation, passesLeft float64) (next []aim) {
	var short []int
	for i, a := range aims {
		best := &s.values[a.Index]
		if values[i].Bound < best.Bound {
			*best = values[i]
		}
		if best.Bound > s.accuracy {
			short = append(short, i)
		}
	}
	affordable := math.Pow(max(0, passesLeft/2), 1/slope)
	for _, i := range short {
		// The targets that are done take along the weight that they gave to shared strings.
		shared := min(float64(len(aims))/float64(len(short)), mostShared)
		a, wanted := aims[i], overshoot*math.Pow(values[i].Bound/s.accuracy, 1/slope)
		if a.passed = a.Weight; a.move(a.Weight * shared * min(wanted, mostRaise, affordable)) {
			next = append(next, a)
		}
	}
	return next
}

// retreat returns the aims for a coarser pass than the one that failed.
func retreat(aims []aim) (next []aim) {
	for _, a := range aims {
		if a.failed = a.Weight; a.move(a.Weight) {
			next = append(next, a)
		}
	}
	return next
}
