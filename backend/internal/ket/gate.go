// Package ket holds the arithmetic on bare slices of amplitudes that the engines
// on pure states share. A qubit is named by its position: the bit of the index
// that it owns, with 0 the lowest. Vectors need not have length 1.
package ket

import (
	"math/bits"
	"math/cmplx"

	"github.com/qgossip/qgossip/internal/linalg"
)

// Gate is any matrix, unitary or not, that acts where all its controls are 1.
type Gate struct {
	// Controls has the bit of each control position set.
	Controls int
	// Targets are positions. The first is the highest bit of the matrix's index.
	Targets []int
	Matrix  linalg.Matrix
}

// Apply multiplies the amplitudes by the gate, in place.
func (g Gate) Apply(amplitudes []complex128) {
	offsets, fixed := Offsets(g.Targets), Mask(g.Targets)|g.Controls
	before := make([]complex128, len(offsets))
	for i := 0; i < len(amplitudes); i = Next(i, fixed) {
		group := amplitudes[i|g.Controls:]
		for j, offset := range offsets {
			before[j] = group[offset]
		}
		for row, offset := range offsets {
			var sum complex128
			for j, entry := range g.Matrix.Data[row*len(before):][:len(before)] {
				sum += entry * before[j]
			}
			group[offset] = sum
		}
	}
}

// Mask returns the number with the bit of each position set.
func Mask(positions []int) int {
	mask := 0
	for _, p := range positions {
		mask |= 1 << p
	}
	return mask
}

// Positions lists the bits of a mask, highest first.
func Positions(mask int) []int {
	list := make([]int, bits.OnesCount(uint(mask)))
	for i := range list {
		list[i] = bits.Len(uint(mask)) - 1
		mask &^= 1 << list[i]
	}
	return list
}

// Next returns the least index above i in which the fixed bits are 0.
func Next(i, fixed int) int { return (i | fixed + 1) &^ fixed }

// Offsets returns the index of each basis state of the positions, the first highest, with all others at 0.
func Offsets(positions []int) []int {
	offsets := make([]int, 1<<len(positions))
	for i := range positions {
		for j := range 1 << i {
			offsets[1<<i|j] = offsets[j] | 1<<positions[len(positions)-1-i]
		}
	}
	return offsets
}

// Preparation returns a unitary that takes |0> to the given state of length 1.
func Preparation(state [2]complex128) linalg.Matrix {
	return linalg.Of(state[0], -cmplx.Conj(state[1]), state[1], cmplx.Conj(state[0]))
}
