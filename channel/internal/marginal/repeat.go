package marginal

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/schedule"
)

// negligible is the logarithm of the weight that a series may leave out: e⁻⁴⁰ is
// below the rounding error of the terms that it keeps.
const negligible = 40

// repeat applies a step many times, as a synchronous schedule does, in fewer
// applications. If the step M moves each number with probability r at most, then
// M = (1-r) I + r Q, where Q is the same step with its probabilities over r, and
// still averages. Mᵗ is a polynomial in Q, most of whose terms are negligible.
func repeat(ctx context.Context, s System, x []float64, step schedule.Step, count int) error {
	const fewSteps = 64
	if count <= fewSteps {
		return powers(ctx, s, x, step, count, func(int) {})
	}
	if step.IsExchange() {
		s.Step(x, schedule.Exchange(step.Nodes[0], step.Nodes[1], (1-math.Pow(1-2*step.Alpha(), float64(count)))/2))
		return nil
	}
	rate := min(s.Rate(step), step.Alpha())
	if rate == 0 {
		return nil
	}
	hurried := schedule.Step{Nodes: step.Nodes, Moves: slices.Clone(step.Moves)}
	for i := range hurried.Moves {
		hurried.Moves[i].P /= rate
	}
	if group.OnlySwaps(step.Moves) { // then Q is symmetric, with its spectrum within [-1, 1]
		return chebyshevSum(ctx, x, chebyshevWeights(count, rate), Mixer(s, hurried))
	}
	weights := binomialWeights(count, rate)
	sum := floats.ScaleTo(make([]float64, len(x)), weights[0], x)
	err := powers(ctx, s, x, hurried, len(weights)-1, func(k int) { floats.AddScaled(sum, weights[k], x) })
	copy(x, sum)
	return err
}

// powers applies the step count times, and calls after with the number done.
func powers(ctx context.Context, s System, x []float64, step schedule.Step, count int, after func(int)) error {
	for k := 1; k <= count && ctx.Err() == nil; k++ {
		s.Step(x, step)
		after(k)
	}
	return ctx.Err()
}

// tail returns how far past its mean a sum of independent terms within ±1 goes
// with negligible probability, by Bernstein's inequality.
func tail(variance float64) float64 {
	return negligible/3.0 + math.Sqrt(negligible*negligible/9.0+2*negligible*variance)
}

// binomialWeights returns the coefficients of (1 - r + r q)^count in powers of q.
func binomialWeights(count int, r float64) []float64 {
	mean := float64(count) * r
	weights := make([]float64, min(count, int(mean+tail(mean)))+1)
	// Going outwards from the peak by ratios keeps every digit, which logarithms would not.
	peak := min(int(mean), count)
	weights[peak] = 1
	for k := peak; k > 0; k-- {
		weights[k-1] = weights[k] * float64(k) * (1 - r) / (float64(count-k+1) * r)
	}
	for k := peak + 1; k < len(weights); k++ {
		weights[k] = weights[k-1] * float64(count-k+1) * r / (float64(k) * (1 - r))
	}
	floats.Scale(1/floats.SumCompensated(weights), weights)
	return weights
}

// chebyshevWeights returns the coefficients of (1 - r + r q)^count in Chebyshev
// polynomials. The kth is the chance that a walk of count steps, each ±1 with
// probability r, ends at ±k. So about √(count·r) of them matter.
func chebyshevWeights(count int, r float64) []float64 {
	degree := min(count, int(tail(float64(count)*r)))
	intervals := 1
	for intervals <= degree {
		intervals *= 2
	}
	samples := make([]float64, intervals+1)
	for i := range samples {
		half := math.Sin(math.Pi * float64(i) / float64(2*intervals))
		if drop := 2 * r * half * half; drop < 1 {
			samples[i] = math.Exp(float64(count) * math.Log1p(-drop))
		} else {
			samples[i] = math.Pow(1-drop, float64(count))
		}
	}
	weights := fourier.NewDCT(len(samples)).Transform(nil, samples)[:degree+1]
	weights[0] /= 2
	floats.Scale(1/floats.SumCompensated(weights), weights)
	return weights
}

// chebyshevSum replaces x by Σ weights[k] Tₖ(Q) x. The function q writes Q times its input to out.
func chebyshevSum(ctx context.Context, x, weights []float64, q func(out, in []float64) error) error {
	previous, current, next := make([]float64, len(x)), slices.Clone(x), make([]float64, len(x))
	floats.Scale(weights[0], x)
	for k := 1; k < len(weights) && ctx.Err() == nil; k++ {
		if err := q(next, current); err != nil {
			return err
		}
		twice := float64(min(k, 2)) // T₁ = q, and then Tₖ = 2q Tₖ₋₁ - Tₖ₋₂
		for i, v := range next {
			previous[i] = twice*v - previous[i]
			x[i] += weights[k] * previous[i]
		}
		previous, current = current, previous
	}
	return ctx.Err()
}

// Mixer returns the function that writes to out what the step makes of its input.
func Mixer(s System, step schedule.Step) func(out, in []float64) error {
	return func(out, in []float64) error {
		copy(out, in)
		s.Step(out, step)
		return nil
	}
}
