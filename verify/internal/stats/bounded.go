package stats

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Spread is how some independent draws of a bounded value fell.
type Spread struct {
	// Values are the distinct values seen, and Shares how often, adding up to 1.
	Values, Shares []float64
	Draws          int
	// Least and Most are what no draw can pass.
	Least, Most float64
}

// Mean returns the average with an interval that is valid at any number of draws, and
// narrow where the values vary little, however wide their range.
func (s Spread) Mean(risk float64) Mean {
	m := Mean{Value: floats.Dot(s.Values, s.Shares), Interval: Interval{s.Least, s.Most}}
	if s.Draws > 0 {
		m.Low = boundary(s.Least, m.Value, func(mean float64) bool { return s.refutes(mean, s.Least, risk/2) })
		m.High = boundary(s.Most, m.Value, func(mean float64) bool { return s.refutes(mean, s.Most, risk/2) })
	}
	return m
}

// refutes bets that the draws fall further from one end of the range than a supposed mean.
// If that is the true mean, each bet is fair and none can lose more than it has, so by
// Markov's inequality their average multiplies its stake by 1/risk with at most that risk.
func (s Spread) refutes(mean, end, risk float64) bool {
	const bets = 16
	if mean == end {
		return true
	}
	var logGains [bets]float64
	for i := range logGains {
		stake := 0.95 * math.Exp2(-float64(i))
		for k, value := range s.Values {
			logGains[i] += float64(s.Draws) * s.Shares[k] * math.Log1p(stake*(value-mean)/(mean-end))
		}
	}
	return floats.LogSumExp(logGains[:]) >= math.Log(bets/risk)
}

// Sums returns the number of shots whose nodes' outcomes add up to each total.
func (s *Sample) Sums() []int {
	tally := make([]int, s.Nodes*(1<<s.Width-1)+1)
	for r, row := range s.Rows {
		total := 0
		for node := range s.Nodes {
			total += s.Outcome(row, node)
		}
		tally[total] += s.Counts[r]
	}
	return tally
}

// SecondMoment estimates the mean square distance of a total from the middle of its range.
func SecondMoment(tally []int, risk float64) Mean {
	middle := float64(len(tally)-1) / 2
	s := Spread{Draws: sum(tally), Most: middle * middle}
	for total, count := range tally {
		if off := float64(total) - middle; count > 0 {
			s.Values, s.Shares = append(s.Values, off*off), append(s.Shares, float64(count)/float64(s.Draws))
		}
	}
	return s.Mean(risk)
}

// Variance estimates the variance of a total, as half the mean square difference of two
// shots. By Jensen's inequality, all the pairs together may stand for shots/2 separate ones.
func Variance(tally []int, risk float64) Mean {
	shots, span := float64(sum(tally)), float64(len(tally)-1)
	var seen []int
	pairs := make([]float64, len(tally))
	for total, count := range tally {
		if count == 0 {
			continue
		}
		pairs[0] += float64(count) * float64(count-1)
		for _, lower := range seen {
			pairs[total-lower] += 2 * float64(count) * float64(tally[lower])
		}
		seen = append(seen, total)
	}
	s := Spread{Draws: int(shots) / 2, Most: span * span / 2}
	for gap, count := range pairs {
		if count > 0 {
			s.Values, s.Shares = append(s.Values, float64(gap)*float64(gap)/2), append(s.Shares, count/shots/(shots-1))
		}
	}
	return s.Mean(risk)
}

// Odd returns the number of shots whose total is odd.
func Odd(tally []int) int {
	odd := 0
	for total := 1; total < len(tally); total += 2 {
		odd += tally[total]
	}
	return odd
}

func sum(tally []int) int {
	total := 0
	for _, count := range tally {
		total += count
	}
	return total
}
