package spectrum

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Gap returns the smallest eigenvalue of the Laplacian, other than one 0 for each
// component, and its eigenvector. There must be a link.
func Gap(ctx context.Context, nodes int, links []Link) (gap float64, slowest []float64, err error) {
	s, err := newSolver(ctx, nodes, links)
	if err != nil {
		return 0, nil, err
	}
	return s.slowest(ctx, links)
}

// GroundedGap is Gap for the Laplacian plus a diagonal of leaks, one for each node.
// Every component must have a leak above 0, so no eigenvalue is 0.
func GroundedGap(ctx context.Context, links []Link, leaks []float64) (rate float64, slowest []float64, err error) {
	ground := len(leaks) // a further node, held at 0
	links = slices.Clip(links)
	for node, leak := range leaks {
		if leak > 0 {
			links = append(links, Link{node, ground, leak})
		}
	}
	s, err := newSolver(ctx, ground+1, links)
	if err != nil {
		return 0, nil, err
	}
	s.ground = &s.place[ground]
	if rate, slowest, err = s.slowest(ctx, links); err != nil {
		return 0, nil, err
	}
	return rate, slowest[:ground], nil
}

func (s *solver) slowest(ctx context.Context, links []Link) (gap float64, slowest []float64, err error) {
	scale := 0.0 // keeps tiny weights from overflowing the inverse
	for _, link := range links {
		scale = max(scale, link.Weight)
	}
	if err := s.factor(ctx, func(i int) float64 { return links[i].Weight / scale }); err != nil {
		return 0, nil, err
	}
	gap, vector, _, err := s.gap(ctx)
	if err != nil {
		return 0, nil, err
	}
	slowest = make([]float64, len(s.place))
	for node, k := range s.place {
		slowest[node] = vector[k]
	}
	return gap * scale, slowest, nil
}

// randomVector returns a centred vector of length 1.
func (s *solver) randomVector(rng *rand.Rand) []float64 {
	x := make([]float64, len(s.place))
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	s.centre(x)
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}

// gap finds the largest eigenvalue of L⁺ by the Lanczos method. It also returns the work that it took.
func (s *solver) gap(ctx context.Context) (gap float64, vector []float64, work int, err error) {
	const mostVectors, accuracy = 256, 1e-10
	basis := [][]float64{s.randomVector(rand.New(rand.NewPCG(3, 4)))}
	var diagonal, below []float64
	for {
		if err := ctx.Err(); err != nil {
			return 0, nil, 0, err
		}
		k := len(basis)
		next := slices.Clone(basis[k-1])
		s.solve(next)
		diagonal = append(diagonal, floats.Dot(next, basis[k-1]))
		for range 2 { // once leaves the rounding errors of a short remainder
			for _, b := range basis {
				floats.AddScaled(next, -floats.Dot(next, b), b)
			}
			s.centre(next)
		}
		rest := floats.Norm(next, 2)
		work += s.solveWork + k*len(next)
		last := k == mostVectors || k == len(next)-len(s.components) || !(rest > accuracy*floats.Max(diagonal))
		if last || k&(k-1) == 0 {
			value, weights := largestEigenpair(diagonal, below)
			work += 10 * k * k * k
			if last || rest*math.Abs(weights[k-1]) <= accuracy*value {
				clear(next)
				for i, b := range basis {
					floats.AddScaled(next, weights[i], b)
				}
				return 1 / value, next, work, nil
			}
		}
		floats.Scale(1/rest, next)
		basis, below = append(basis, next), append(below, rest)
	}
}

// largestEigenpair solves a symmetric tridiagonal matrix. If its entries have overflowed, the value is infinite.
func largestEigenpair(diagonal, below []float64) (float64, []float64) {
	k := len(diagonal)
	if total := floats.Norm(diagonal, 1) + floats.Norm(below, 1); math.IsNaN(total) || math.IsInf(total, 0) {
		return math.Inf(1), make([]float64, k)
	}
	t := mat.NewSymDense(k, nil)
	for i, v := range diagonal {
		t.SetSym(i, i, v)
	}
	for i, v := range below {
		t.SetSym(i, i+1, v)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(t, true) {
		return math.Inf(1), make([]float64, k)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	return eigen.RawValues()[k-1], mat.Col(nil, k-1, &vectors)
}
