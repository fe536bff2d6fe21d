package initial

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/state"
)

// pure is a state vector.
type pure struct {
	shape
	amplitudes []complex128
}

func (s shape) stride(node int) int { return tensor.Power(s.levels, s.nodes-1-node) }

func (p pure) Expect(factors ...Factor) float64 {
	image := p.amplitudes
	for _, f := range factors {
		image = transform(image, p.stride(f.Node), slices.Collect(slices.Chunk(f.Matrix.Data, p.levels)))
	}
	return real(cmplxs.Dot(p.amplitudes, image))
}

func (p pure) Local(node int) *state.Density {
	stride := p.stride(node)
	return state.FromEntries(1, p.levels, func(row, col int) complex128 {
		var sum complex128
		for block := range slices.Chunk(p.amplitudes, stride*p.levels) {
			sum += cmplxs.Dot(block[col*stride:][:stride], block[row*stride:][:stride])
		}
		return sum
	})
}

func (pure) Symmetric() (float64, bool) { return 0, false }

func (p pure) Density(ctx context.Context, threads int) (*state.Density, error) {
	// Each half of a packed index stands for part of a row number and of a column number.
	parts := func(first, end int) (rows, cols []int) {
		var rowStrides, colStrides []int
		for node := first; node < end; node++ {
			rowStrides, colStrides = append(rowStrides, p.stride(node), 0), append(colStrides, 0, p.stride(node))
		}
		return tensor.Offsets(rowStrides, p.levels), tensor.Offsets(colStrides, p.levels)
	}
	highRows, highCols := parts(0, p.nodes/2)
	lowRows, lowCols := parts(p.nodes/2, p.nodes)
	rho := p.zero()
	return rho, parallel.For(ctx, threads, len(highRows), func(_, i int) {
		ket, bra, out := p.amplitudes[highRows[i]:], p.amplitudes[highCols[i]:], rho.Packed[i*len(lowRows):]
		for j, row := range lowRows {
			v := ket[row] * cmplx.Conj(bra[lowCols[j]])
			out[j] = real(v) + imag(v)
		}
	})
}

func (p pure) Distribution(basis [][]complex128) []float64 {
	rows := make([][]complex128, len(basis))
	for i, vector := range basis {
		for _, v := range vector {
			rows[i] = append(rows[i], cmplx.Conj(v))
		}
	}
	turned := p.amplitudes
	for node := range p.nodes {
		turned = transform(turned, p.stride(node), rows)
	}
	probabilities := make([]float64, len(turned))
	for i, v := range turned {
		probabilities[i] = real(v * cmplx.Conj(v))
	}
	return probabilities
}
