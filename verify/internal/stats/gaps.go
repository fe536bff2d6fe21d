package stats

import (
	"context"
	"slices"
)

// gap is a lower bound on the difference between the probabilities behind two counts.
func (s *Sample) gap(fewest, most int, risk float64) float64 {
	return max(0, Proportion(most, s.Shots, risk).Low-Proportion(fewest, s.Shots, risk).High)
}

// OutcomeGap bounds from below how far two nodes differ in the probability of some outcome.
func (s *Sample) OutcomeGap(levels int, risk float64) float64 {
	largest := 0.0
	for a := range levels {
		fewest, most := s.Shots, 0
		for _, tally := range s.Tally {
			fewest, most = min(fewest, tally[a]), max(most, tally[a])
		}
		largest = max(largest, s.gap(fewest, most, risk/float64(s.Nodes*levels)))
	}
	return largest
}

// PairGap is OutcomeGap for ordered pairs of nodes. It is 0 where Pairs is nil.
func (s *Sample) PairGap(ctx context.Context, levels int, risk float64) (float64, error) {
	counter := s.Pairs(levels)
	if counter == nil {
		return 0, nil
	}
	fewest, most := slices.Repeat([]int{s.Shots}, levels*levels), make([]int, levels*levels)
	for i := 0; i < s.Nodes && ctx.Err() == nil; i++ {
		for j := range i {
			for cell := range most {
				a, b := cell/levels, cell%levels
				count, event := counter.Count(i, j, a, b), min(a, b)*levels+max(a, b)
				fewest[event], most[event] = min(fewest[event], count), max(most[event], count)
			}
		}
	}
	largest := 0.0
	for event := range most {
		largest = max(largest, s.gap(fewest[event], most[event], risk/PairCells(s.Nodes, levels)))
	}
	return largest, ctx.Err()
}
