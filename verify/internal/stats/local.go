package stats

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// nearestBinomial is Binomial for a probability known only to within slack. It takes the
// one that fits the count best, so its p-value is at least that of the true one.
func nearestBinomial(k, n int, p, slack float64) float64 {
	seen := float64(k) / float64(n)
	if math.Abs(seen-p) < slack {
		return 1
	}
	return Binomial(k, n, p+math.Copysign(slack, seen-p))
}

// testNodes gives each node a p-value, from an exact test of each of its outcomes.
func testNodes(s *Sample, m *Model) []float64 {
	events := m.Levels
	if events == 2 {
		events = 1 // the other outcome gives the same test
	}
	p := make([]float64, s.Nodes)
	for node, tally := range s.Tally {
		p[node] = 1
		for a := range events {
			p[node] = min(p[node], float64(events)*nearestBinomial(tally[a], s.Shots, m.Nodes[node][a], m.NodeSlack))
		}
		if slices.ContainsFunc(tally[m.Levels:], func(count int) bool { return count > 0 }) {
			p[node] = 0
		}
	}
	return p
}

// PairEvent is two nodes giving two outcomes.
type PairEvent struct {
	Nodes, Outcomes     [2]int
	Predicted, Measured float64
	// P is its own p-value, with no allowance for the number of such events.
	P float64
}

func (e PairEvent) worseFirst(other PairEvent) int {
	return cmp.Or(cmp.Compare(e.P, other.P), cmp.Compare(math.Abs(other.Measured-other.Predicted), math.Abs(e.Measured-e.Predicted)))
}

// testPairs returns the event with the least p-value, or nil where Sample.Pairs does.
func testPairs(ctx context.Context, s *Sample, m *Model, threads int) (*PairEvent, error) {
	counter := s.Pairs(m.Levels)
	if counter == nil {
		return nil, nil
	}
	worst, shots := make([]PairEvent, s.Nodes-1), float64(s.Shots)
	err := parallel.For(ctx, threads, len(worst), func(_, i int) {
		found := PairEvent{P: math.Inf(1)}
		for j := i + 1; j < s.Nodes; j++ {
			for cell := range m.Levels * m.Levels {
				a, b := cell/m.Levels, cell%m.Levels
				count, p := counter.Count(i, j, a, b), m.Pair(i, j, a, b)
				// Tails take the time, and an event within two standard deviations is not the worst.
				if excess := float64(count) - shots*p; found.P < 0.02 && excess*excess <= 4*shots*p*(1-p) {
					continue
				}
				event := PairEvent{[2]int{i, j}, [2]int{a, b}, p, float64(count) / shots, nearestBinomial(count, s.Shots, p, m.PairSlack)}
				if event.worseFirst(found) < 0 {
					found = event
				}
			}
		}
		worst[i] = found
	})
	return new(slices.MinFunc(worst, PairEvent.worseFirst)), err
}

// testDrift sees a change along the model's slope that is too small on any one node.
// Each shot scores the sum of its nodes' slopes. The pairs give that score's exact
// variance, and Bennett's inequality bounds the tails of its mean. The model's slack
// may move that mean by shift, and is added to the variance at its worst.
func testDrift(s *Sample, m *Model) float64 {
	centred := Table[float64](s.Nodes, m.Levels)
	var total, variance, above, below, size float64
	for i, weights := range centred {
		copy(weights, m.Slope[i])
		floats.AddConst(-floats.Dot(weights, m.Nodes[i]), weights)
		above, below = above+floats.Max(weights), below-floats.Min(weights)
		for a, weight := range weights {
			total += weight * float64(s.Tally[i][a])
			size += math.Abs(weight)
			variance += weight * weight * (m.Nodes[i][a] + m.NodeSlack)
			for j, others := range centred[:i] {
				for b, other := range others {
					variance += 2 * weight * other * m.Pair(j, i, b, a)
				}
			}
		}
	}
	const rounding = 1e-12
	shift := size * m.NodeSlack
	reach := max(above, below) + shift
	if reach < rounding {
		return 1
	}
	variance = float64(s.Shots) * (max(0, variance+size*size*m.PairSlack) + rounding*reach*reach)
	u := reach * max(0, math.Abs(total)-float64(s.Shots)*shift) / variance
	return min(1, 2*math.Exp(-variance/(reach*reach)*((1+u)*math.Log1p(u)-u)))
}
