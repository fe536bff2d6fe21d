package initial

import (
	"context"
	"math"

	"github.com/qgossip/qgossip/state"
)

// ghz is Σₐ |a…a> / √d.
type ghz struct{ shape }

func (g ghz) Expect(factors ...Factor) float64 {
	var total complex128
	for a := range g.levels {
		for b := range g.levels {
			// A node without a factor makes the different levels orthogonal.
			if a != b && len(factors) < g.nodes {
				continue
			}
			term := complex(1, 0)
			for _, f := range factors {
				term *= f.Matrix.At(a, b)
			}
			total += term
		}
	}
	return real(total) / float64(g.levels)
}

func (g ghz) Local(node int) *state.Density {
	if g.nodes == 1 {
		return g.vector().Local(node)
	}
	rho := state.New(1, g.levels)
	for a := range g.levels {
		rho.Packed[a*(g.levels+1)] = 1 / float64(g.levels)
	}
	return rho
}

func (g ghz) vector() pure {
	amplitudes := make([]complex128, g.stride(0)*g.levels)
	for a := range g.levels {
		amplitudes[a*(len(amplitudes)-1)/(g.levels-1)] = complex(1/math.Sqrt(float64(g.levels)), 0)
	}
	return pure{g.shape, amplitudes}
}

func (ghz) Symmetric() (float64, bool) { return 1, true }

func (g ghz) Density(ctx context.Context, threads int) (*state.Density, error) {
	return g.vector().Density(ctx, threads)
}

func (g ghz) Distribution(basis [][]complex128) []float64 { return g.vector().Distribution(basis) }

// w is Σᵢ |0…1ᵢ…0> / √n.
type w struct{ shape }

func (s w) Expect(factors ...Factor) float64 {
	// These sum the ways in which the factors so far hold the 1 of the bra and of the ket.
	neither, bra, ket, both := complex(1, 0), 0i, 0i, 0i
	for _, f := range factors {
		m := f.Matrix
		both = both*m.At(0, 0) + bra*m.At(0, 1) + ket*m.At(1, 0) + neither*m.At(1, 1)
		bra = bra*m.At(0, 0) + neither*m.At(1, 0)
		ket = ket*m.At(0, 0) + neither*m.At(0, 1)
		neither *= m.At(0, 0)
	}
	return (real(both) + float64(s.nodes-len(factors))*real(neither)) / float64(s.nodes)
}

func (s w) Local(int) *state.Density {
	rho := state.New(1, s.levels)
	rho.Packed[0], rho.Packed[s.levels+1] = 1-1/float64(s.nodes), 1/float64(s.nodes)
	return rho
}

func (s w) vector() pure {
	amplitudes := make([]complex128, s.stride(0)*s.levels)
	for node := range s.nodes {
		amplitudes[s.stride(node)] = complex(1/math.Sqrt(float64(s.nodes)), 0)
	}
	return pure{s.shape, amplitudes}
}

func (w) Symmetric() (float64, bool) { return 1, true }

func (s w) Density(ctx context.Context, threads int) (*state.Density, error) {
	return s.vector().Density(ctx, threads)
}

func (s w) Distribution(basis [][]complex128) []float64 { return s.vector().Distribution(basis) }
