package schedule

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/internal/diag"
)

// Time returns how long a continuous schedule runs. A round that is cut short
// lasts for its share of the edges.
func (p *Protocol) Time() float64 {
	rounds := float64(p.Schedule.Rounds)
	if p.Schedule.Steps > 0 {
		rounds = float64(p.Schedule.Steps) / float64(len(p.Network.Edges))
	}
	if written := p.Schedule.written; rounds == written.rounds && p.Schedule.Slice == written.time/rounds {
		return written.time
	}
	return rounds * p.Schedule.Slice
}

// Resliced returns a continuous protocol with the same time cut into another number of rounds.
func (p *Protocol) Resliced(rounds int) *Protocol {
	changed := p.WithRounds(rounds)
	changed.Schedule.slice(p.Time(), rounds)
	return changed
}

func (s *Schedule) slice(time float64, rounds int) {
	s.Rounds, s.Slice = rounds, time/float64(rounds)
	s.written.time, s.written.rounds = time, float64(rounds)
	s.Alpha = s.alphaAt(1)
}

// alphaAt returns the chance of an odd number of swaps in one slice, at a rate.
func (s Schedule) alphaAt(rate float64) float64 { return -math.Expm1(-2*rate*s.Slice) / 2 }

// during returns what the operation's rate comes to in one slice.
func (l LocalOperation) during(slice float64) Operation {
	operation := Operation{Action: l.Action, Bloch: l.Bloch}
	if l.Action == Rotate {
		operation.Angle = l.Rate * slice
	} else {
		operation.P = -math.Expm1(-l.Rate * slice)
	}
	return operation
}

// checkContinuous refuses what has no meaning in continuous time.
func (p *Protocol) checkContinuous() error {
	const longest = 1e100 // keeps its product with a rate finite
	switch s := p.Schedule; {
	case s.Kind != Continuous:
		return nil
	case !(s.Slice >= 0 && s.Slice <= longest):
		return fmt.Errorf("a round lasts from 0 to %g, not %g", longest, s.Slice)
	case len(p.Network.Neighborhoods) > 0:
		return errors.New("a continuous schedule takes edges, and this network has neighborhoods")
	case slices.ContainsFunc(p.Network.Edges, func(e Edge) bool { return e.Alpha != nil }):
		return &diag.Error{Msg: "an edge has its own alpha, which a continuous schedule works out", Hint: "give the edge a weight, which is its rate"}
	}
	return nil
}
