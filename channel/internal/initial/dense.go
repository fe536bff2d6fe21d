package initial

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/state"
)

// dense is a density matrix in full.
type dense struct{ rho *state.Density }

// Expect is the dot product of ρ and the operator, both packed.
func (d dense) Expect(factors ...Factor) float64 {
	entries := slices.Repeat([][]complex128{linalg.Identity(d.rho.Levels).Data}, d.rho.Nodes)
	for _, f := range factors {
		entries[f.Node] = f.Matrix.Data
	}
	high, low := kron(entries[:len(entries)/2]), kron(entries[len(entries)/2:])
	re, im := make([]float64, len(low)), make([]float64, len(low))
	for i, v := range low {
		re[i], im[i] = real(v), imag(v)
	}
	terms := make([]float64, len(high))
	for i, h := range high {
		if row := d.rho.Packed[i*len(low):][:len(low)]; h != 0 {
			terms[i] = (real(h)+imag(h))*floats.Dot(row, re) + (real(h)-imag(h))*floats.Dot(row, im)
		}
	}
	return floats.SumCompensated(terms)
}

func (d dense) Local(node int) *state.Density { return d.rho.Reduce(node) }

func (dense) Symmetric() (float64, bool) { return 0, false }

func (d dense) Density(ctx context.Context, _ int) (*state.Density, error) {
	return &state.Density{Nodes: d.rho.Nodes, Levels: d.rho.Levels, Packed: slices.Clone(d.rho.Packed)}, ctx.Err()
}

// Distribution turns each node's digit of the packed index into an outcome. It
// does the low nodes a row at a time, to need much less memory than ρ.
func (d dense) Distribution(basis [][]complex128) []float64 {
	rows := make([][]complex128, len(basis))
	for i, vector := range basis {
		rows[i] = Projector(vector).Data
	}
	levels, nodes := d.rho.Levels, d.rho.Nodes
	measure := func(x []complex128, from, to int) []complex128 {
		for done := from; done < to; done++ {
			x = transform(x, tensor.Power(levels, done), rows)
		}
		return x
	}
	low := (nodes + 1) / 2
	row := make([]complex128, tensor.Power(levels*levels, low))
	var partial []complex128
	for packed := range slices.Chunk(d.rho.Packed, len(row)) {
		for i, v := range packed {
			row[i] = complex(v, 0)
		}
		partial = append(partial, measure(row, 0, low)...)
	}
	probabilities := make([]float64, d.rho.Dim())
	for i, v := range measure(partial, low, nodes) {
		probabilities[i] = max(0, real(v)+imag(v))
	}
	return probabilities
}
