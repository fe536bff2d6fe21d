package local

import (
	"math/bits"
	"math/cmplx"
)

// Pauli is a product of Pauli matrices: X on the wires whose bit is in X, Z on
// those in Z, and Y on those in both.
type Pauli struct{ X, Z uint64 }

// Phase returns the factor with which the product takes |state> to |state xor X>.
func (p Pauli) Phase(state uint64) complex128 {
	return [4]complex128{1, 1i, -1, -1i}[(bits.OnesCount64(p.X&p.Z)+2*bits.OnesCount64(p.Z&state))%4]
}

// Term is a multiple of a Pauli product.
type Term struct {
	Pauli
	Weight float64
}

// AdjointWork returns the number of products that one call of Adjoint takes.
func (d *Dilation) AdjointWork() int {
	work := 1 << (3 * d.inputs)
	for _, b := range d.branches {
		work += len(b.amps) << d.inputs
	}
	return work
}

// Adjoint returns the observable on the inputs, given as for Dilate, that has the
// same expectation as p has after the block. It also bounds its error in the operator norm.
func (d *Dilation) Adjoint(p Pauli, inputs []int) ([]Term, float64) {
	columns, rows := 1<<d.inputs, 0
	matrix := make([]complex128, columns*columns)
	for _, b := range d.branches {
		rows += len(b.amps) / columns
		b.sandwich(p, matrix)
	}
	var terms []Term
	for x := range uint64(columns) {
		for z := range uint64(columns) {
			var trace complex128
			for i := range uint64(columns) {
				trace += Pauli{x, z}.Phase(i) * matrix[i<<d.inputs|(i^x)]
			}
			t := Term{Weight: real(trace) / float64(columns)}
			for i, w := range inputs {
				t.X |= x >> (d.inputs - 1 - i) & 1 << w
				t.Z |= z >> (d.inputs - 1 - i) & 1 << w
			}
			if t.Weight != 0 {
				terms = append(terms, t)
			}
		}
	}
	return terms, d.Slack() + float64((rows+columns+8)*columns)*2*Unit
}

// sandwich adds V† p V to the matrix, where V is the branch.
func (b *branch) sandwich(p Pauli, matrix []complex128) {
	var onRows Pauli
	for i, w := range b.live {
		onRows.X, onRows.Z = onRows.X|p.X>>w&1<<i, onRows.Z|p.Z>>w&1<<i
		p.X, p.Z = p.X&^(1<<w), p.Z&^(1<<w)
	}
	if p.X != 0 {
		return // it flips a wire that has a definite value
	}
	columns := 1 << b.inputs
	for row := range len(b.amps) / columns {
		phase := p.Phase(b.values) * onRows.Phase(uint64(row))
		for i, left := range b.amps[(row^int(onRows.X))*columns:][:columns] {
			factor := phase * cmplx.Conj(left.value())
			if factor == 0 {
				continue
			}
			for j, right := range b.amps[row*columns:][:columns] {
				matrix[i*columns+j] += factor * right.value()
			}
		}
	}
}
