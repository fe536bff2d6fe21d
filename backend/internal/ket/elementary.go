package ket

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/internal/linalg"
)

// Elementary returns gates with one target each that do the same, in the order
// in which they act. It factors the matrix as QR by Givens rotations, and needs
// it to be neither unitary nor invertible.
func (g Gate) Elementary() []Gate {
	if len(g.Targets) == 1 {
		return []Gate{g}
	}
	const roundoff = 1e-32 // squared
	dim, offsets := g.Matrix.Dim, Offsets(g.Targets)
	r := slices.Clone(g.Matrix.Data)
	var rotations [][]Gate
	for i := range dim {
		for j := i + 1; j < dim; j++ {
			upper, lower := r[i*dim:][:dim], r[j*dim:][:dim]
			if Abs2(lower[i]) <= roundoff {
				continue
			}
			length := complex(math.Sqrt(Abs2(upper[i])+Abs2(lower[i])), 0)
			a, b := upper[i]/length, lower[i]/length
			for k := range dim {
				upper[k], lower[k] = cmplx.Conj(a)*upper[k]+cmplx.Conj(b)*lower[k], b*upper[k]-a*lower[k]
			}
			rotations = append(rotations, g.twoLevel(offsets[i], offsets[j], a, cmplx.Conj(b), b, -cmplx.Conj(a)))
		}
	}
	// Row by row, the triangle needs only amplitudes that it has not yet changed.
	var gates []Gate
	for i := range dim {
		if z := r[i*dim+i]; Abs2(z-1) > roundoff {
			gates = append(gates, g.twoLevel(offsets[i], offsets[i^1], z, 0, 0, 1)...)
		}
		for j := i + 1; j < dim; j++ {
			if z := r[i*dim+j]; Abs2(z) > roundoff {
				gates = append(gates, g.twoLevel(offsets[i], offsets[j], 1, z, 0, 1)...)
			}
		}
	}
	for _, rotation := range slices.Backward(rotations) {
		gates = append(gates, rotation...)
	}
	return gates
}

// twoLevel applies a 2×2 matrix to two basis states of the targets, and leaves the others alone.
func (g Gate) twoLevel(first, second int, entries ...complex128) []Gate {
	target := bits.TrailingZeros(uint(first ^ second))
	if first>>target&1 == 1 {
		first, second = second, first
		slices.Reverse(entries)
	}
	// These flips take the two states to those with every other target at 1.
	not := linalg.Of(0, 1, 1, 0)
	var flips []Gate
	for _, p := range g.Targets {
		if p != target && (first^second)>>p&1 == 1 {
			flips = append(flips, Gate{Controls: 1 << target, Targets: []int{p}, Matrix: not})
		}
		if p != target && first>>p&1 == 0 {
			flips = append(flips, Gate{Targets: []int{p}, Matrix: not})
		}
	}
	middle := Gate{Controls: g.Controls | Mask(g.Targets)&^(1<<target), Targets: []int{target}, Matrix: linalg.Of(entries...)}
	return slices.Concat(flips, []Gate{middle}, flips)
}
