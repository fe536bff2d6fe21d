// Package moments describes a few measured bits by the expectations of their
// products of z, and carries each one's error bound through readout and averages.
package moments

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend"
)

// Moments has, at each mask of the bits, the expectation of the product of their z.
// The first bit is the most significant, in a mask as in an outcome.
type Moments []backend.Expectation

// Of returns the moments of an exact distribution.
func Of(probabilities []float64) Moments {
	m := make(Moments, len(probabilities))
	for mask, value := range walsh(probabilities) {
		m[mask].Value = value
	}
	return m
}

// walsh returns, for each mask, the sum of the values with the sign of the masked bits' parity.
func walsh(values []float64) []float64 {
	out := slices.Clone(values)
	for bit := 1; bit < len(out); bit *= 2 {
		for i := range out {
			if i&bit == 0 {
				out[i], out[i|bit] = out[i]+out[i|bit], out[i]-out[i|bit]
			}
		}
	}
	return out
}

// Read returns the moments as recorded, where bit i is misread from b with the probability misread[i][b].
func (m Moments) Read(misread [][2]float64) Moments {
	out := slices.Clone(m)
	for i, flip := range misread {
		bit, scale, shift := len(m)>>(i+1), 1-flip[0]-flip[1], flip[1]-flip[0]
		for mask, without := range out {
			if mask&bit == 0 {
				with := &out[mask|bit]
				with.Value = scale*with.Value + shift*without.Value
				with.Bound = math.Abs(scale)*with.Bound + math.Abs(shift)*without.Bound
			}
		}
	}
	return out
}

// Mean returns the expectation of a function, given by its value at each outcome.
func (m Moments) Mean(f []float64) (mean backend.Expectation) {
	for mask, sum := range walsh(f) {
		weight := sum / float64(len(m))
		mean.Value += weight * m[mask].Value
		mean.Bound += math.Abs(weight) * m[mask].Bound
	}
	return mean
}

// MeanWhere is Mean over only the outcomes at which counted is 1. At the others both it and f are 0.
func (m Moments) MeanWhere(f, counted []float64) backend.Expectation {
	const least = 1e-12
	sum, share := m.Mean(f), m.Mean(counted)
	value := sum.Value / max(share.Value, least)
	return backend.Expectation{Value: value, Bound: (sum.Bound + math.Abs(value)*share.Bound) / max(share.Value-share.Bound, least)}
}

// Probabilities returns the distribution, and a bound on the error of each of its entries.
func (m Moments) Probabilities() (probabilities []float64, bound float64) {
	values := make([]float64, len(m))
	for mask, e := range m {
		values[mask], bound = e.Value/float64(len(m)), bound+e.Bound/float64(len(m))
	}
	probabilities = walsh(values)
	for i, p := range probabilities {
		probabilities[i] = min(1, max(0, p))
	}
	return probabilities, bound
}

// Spread returns by how much Mean can magnify the moments' errors, for a function.
func Spread(f []float64) (spread float64) {
	for _, sum := range walsh(f) {
		spread += math.Abs(sum) / float64(len(f))
	}
	return spread
}

// Product returns the function f(a)·g(b) of the joined outcome ab.
func Product(f, g []float64) []float64 {
	product := make([]float64, 0, len(f)*len(g))
	for _, a := range f {
		for _, b := range g {
			product = append(product, a*b)
		}
	}
	return product
}
