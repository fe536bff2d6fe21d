package marginal

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Exponential applies exp(time·L) for L = S + E, where S is symmetric with its
// spectrum in [-2·symmetric, 0] and the norm of E is at most skew.
//
// It sums Chebyshev polynomials of Q = 1 + L/Rate, of which about √(time·Rate)
// matter. E lets those polynomials grow, so the time is cut into stretches in which
// that can cost no more than two digits.
type Exponential struct {
	// Rate is what L is divided by, in Q.
	Rate float64

	stretches, turns float64 // turns is Rate times the length of a stretch
	growth           float64 // bounds that of the polynomials with each degree
}

// NewExponential plans the sum.
func NewExponential(time, symmetric, skew float64) Exponential {
	const longestStretch = 4 // in units of 1/skew
	rate := symmetric + skew
	if !(time*rate > 0) {
		return Exponential{Rate: 1}
	}
	stretches, excess := max(1, math.Ceil(time*skew/longestStretch)), skew/rate
	return Exponential{rate, stretches, time * rate / stretches, 1 + excess + math.Sqrt(excess*(excess+2))}
}

// Applications bounds how often Apply calls q.
func (e Exponential) Applications() float64 { return e.stretches * e.degree() }

func (e Exponential) degree() float64 { return 40 + 13*math.Sqrt(e.turns) }

// Apply replaces x by exp(time·L) x. The function q writes Q times its input to out.
func (e Exponential) Apply(ctx context.Context, x []float64, q func(out, in []float64) error) error {
	weights := e.weights()
	for range int(e.stretches) {
		if err := chebyshevSum(ctx, x, weights, q); err != nil {
			return err
		}
	}
	return nil
}

// weights returns the coefficients of exp(turns·(q-1)), which are Bessel functions.
// Their ratios, found from the highest down, keep every digit of the small ones.
func (e Exponential) weights() []float64 {
	weights := make([]float64, int(1.5*e.degree()))
	for k := len(weights) - 2; k > 0; k-- {
		weights[k] = e.turns / (2*float64(k) + e.turns*weights[k+1])
	}
	weights[0] = 1
	for k := 1; k < len(weights); k++ {
		weights[k] *= weights[k-1]
	}
	weights[0] /= 2
	floats.Scale(1/floats.SumCompensated(weights), weights)
	count := int(e.degree())
	for count > 1 && math.Log(weights[count-1])+float64(count)*math.Log(e.growth) < -negligible {
		count--
	}
	return weights[:count]
}
