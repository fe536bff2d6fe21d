package stats

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Binomial returns the exact two-sided p-value of k successes in n trials of
// probability p: twice the smaller tail. Within one standard deviation of a very
// wide distribution, where the tail's continued fraction is slow to converge, it is 1.
func Binomial(k, n int, p float64) float64 {
	const veryWide = 1e4
	p = min(1, max(0, p))
	hits, trials := float64(k), float64(n)
	switch excess, variance := hits-trials*p, trials*p*(1-p); {
	case excess == 0, variance > veryWide && excess*excess <= variance:
		return 1
	case excess > 0:
		return min(1, 2*atLeast(hits, trials, p))
	}
	return min(1, 2*atLeast(trials-hits, trials, 1-p))
}

// atLeast is the upper tail of the binomial distribution, for k ≥ 1.
func atLeast(k, n, p float64) float64 { return mathext.RegIncBeta(k, n-k+1, p) }

// Interval is a range that holds a true value, but for a stated risk.
type Interval struct{ Low, High float64 }

// Proportion returns the Clopper–Pearson interval for k successes in n trials.
func Proportion(k, n int, risk float64) Interval {
	low := func(k, n float64) float64 {
		if k == 0 {
			return 0
		}
		return boundary(0, k/n, func(p float64) bool { return atLeast(k, n, p) < risk/2 })
	}
	return Interval{low(float64(k), float64(n)), 1 - low(float64(n-k), float64(n))}
}

// boundary bisects for the last point, on the way from one end to the other, at which a condition holds.
func boundary(from, to float64, holds func(float64) bool) float64 {
	for range 44 {
		if middle := (from + to) / 2; holds(middle) {
			from = middle
		} else {
			to = middle
		}
	}
	return from
}

// Mean is the average of a value over shots.
type Mean struct {
	Value, StandardError float64
	Interval
}

// Means is MeanOf for each node. In a large network many have the same tally, and share the work.
func (s *Sample) Means(values []float64, risk float64) []Mean {
	means, known := make([]Mean, s.Nodes), map[string]Mean{}
	for node, tally := range s.Tally {
		key := fmt.Sprint(tally)
		if _, found := known[key]; !found {
			known[key] = MeanOf(tally, values, risk)
		}
		means[node] = known[key]
	}
	return means
}

// MeanOf averages values[a] over tally[a] shots, leaving out outcomes that have no
// value. With two distinct values the interval is Clopper and Pearson's. With more
// it comes from Hoeffding's relative-entropy bound, which holds for any bounded value.
func MeanOf(tally []int, values []float64, risk float64) Mean {
	least, most := slices.Min(values), slices.Max(values)
	shots, top, sum, twoValued := 0, 0, 0.0, true
	for a, value := range values {
		shots, sum = shots+tally[a], sum+float64(tally[a])*value
		if value == most {
			top += tally[a]
		} else if value != least {
			twoValued = false
		}
	}
	span, n := most-least, float64(shots)
	if shots == 0 || span == 0 {
		return Mean{least + span/2, span / 2, Interval{least, most}}
	}
	m := Mean{Value: sum / n}
	for a, value := range values {
		m.StandardError += float64(tally[a]) * (value - m.Value) * (value - m.Value)
	}
	m.StandardError = math.Sqrt(m.StandardError / n / max(1, n-1))
	var unit Interval
	if twoValued {
		unit = Proportion(top, shots, risk)
	} else {
		seen := min(1, max(0, (m.Value-least)/span))
		excluded := func(p float64) bool { return n*(entropyTerm(seen, p)+entropyTerm(1-seen, 1-p)) > math.Log(2/risk) }
		unit = Interval{boundary(0, seen, excluded), boundary(1, seen, excluded)}
	}
	m.Interval = Interval{least + span*unit.Low, least + span*unit.High}
	return m
}

// entropyTerm is one outcome's part of a relative entropy.
func entropyTerm(seen, expected float64) float64 {
	if seen == 0 {
		return 0
	}
	return seen * math.Log(seen/expected)
}
