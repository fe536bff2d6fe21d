package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Deviance returns -2 ln of the sample's likelihood, up to a constant. Impossible
// shots cost a fixed amount, so that a few faulty ones do not hide the others.
func (s *Sample) Deviance(whole []float64, levels int) float64 {
	const floor = 1e-12
	total := 0.0
	for r, row := range s.Rows {
		if index := s.Index(row, levels); index >= 0 {
			total -= 2 * float64(s.Counts[r]) * math.Log(whole[index]+floor)
		}
	}
	return total
}

// Squares returns the sum of squared differences between the nodes' frequencies and these probabilities.
func (s *Sample) Squares(nodes [][]float64) float64 {
	total := 0.0
	for i, row := range nodes {
		for a, p := range row {
			miss := float64(s.Tally[i][a])/float64(s.Shots) - p
			total += miss * miss
		}
	}
	return total
}

// SquaresScale returns what to divide Squares by so that, along a slope, it rises
// as a deviance does. It allows for correlations between the nodes, as measured.
func (s *Sample) SquaresScale(slope [][]float64) float64 {
	scores, weights, length := make([]float64, len(s.Rows)), make([]float64, len(s.Rows)), 0.0
	for r, row := range s.Rows {
		weights[r] = float64(s.Counts[r])
		for node, change := range slope {
			if outcome := s.Outcome(row, node); outcome < len(change) {
				scores[r] += change[outcome]
			}
		}
	}
	for _, change := range slope {
		length += floats.Dot(change, change)
	}
	shots := float64(s.Shots)
	if length < 1e-20 {
		return 1 / shots
	}
	// Shots that are all alike show no variance, though one more might differ.
	return max(stat.PopVariance(scores, weights)/length, 1/shots) / shots
}

// Profile is a loss as a function of a number from 0 to 1.
type Profile struct {
	loss func(float64) float64
	grid []float64
	// Best has the least loss.
	Best float64
}

const gridSteps = 20

// Minimise searches a grid, and refines each dip in it. Of dips that are equally
// deep it takes the nearest to preferred. It returns nil for a flat loss.
func Minimise(loss func(float64) float64, preferred float64) *Profile {
	p := &Profile{loss: loss, grid: make([]float64, gridSteps+1)}
	for i := range p.grid {
		p.grid[i] = loss(float64(i) / gridSteps)
	}
	tie := 1e-12 + 1e-11*math.Abs(slices.Min(p.grid))
	if slices.Max(p.grid)-slices.Min(p.grid) <= tie {
		return nil
	}
	p.Best = preferred
	least := loss(preferred)
	for i, here := range p.grid {
		before, after := max(i-1, 0), min(i+1, gridSteps)
		if here > min(p.grid[before], p.grid[after]) || here+tie >= max(p.grid[before], p.grid[after]) {
			continue
		}
		at, value := goldenSection(loss, float64(before)/gridSteps, float64(after)/gridSteps)
		if here <= value {
			at, value = float64(i)/gridSteps, here
		}
		if value < least-tie || value <= least+tie && math.Abs(at-preferred) < math.Abs(p.Best-preferred) {
			p.Best, least = at, value
		}
	}
	return p
}

func goldenSection(f func(float64) float64, low, high float64) (at, value float64) {
	at = high - (high-low)/math.Phi
	value = f(at)
	// The kept point is always the nearer to low, which may be the larger end.
	for math.Abs(high-low) > 2e-5 {
		next := low + (high-low)/math.Phi
		if there := f(next); there < value {
			low, at, value = at, next, there
		} else {
			low, high = next, low
		}
	}
	return at, value
}

// Interval spans the values at which the loss, divided by scale, is within the χ²
// quantile of its least. That is a large-sample approximation.
func (p *Profile) Interval(scale, risk float64) Interval {
	z := distuv.UnitNormal.Quantile(risk / 2)
	limit := p.loss(p.Best) + scale*z*z
	inside := Interval{p.Best, p.Best}
	for i, value := range p.grid {
		if at := float64(i) / gridSteps; value <= limit {
			inside = Interval{min(inside.Low, at), max(inside.High, at)}
		}
	}
	edge := func(in, out float64) float64 {
		for math.Abs(in-out) > 2e-5 {
			if middle := (in + out) / 2; p.loss(middle) <= limit {
				in = middle
			} else {
				out = middle
			}
		}
		return out
	}
	return Interval{edge(inside.Low, max(0, inside.Low-1.0/gridSteps)), edge(inside.High, min(1, inside.High+1.0/gridSteps))}
}
