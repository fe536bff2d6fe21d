package local

import (
	"math"
	"math/cmplx"
)

// Transfer returns how the Bloch vector of a wire follows that of one input, while
// the other inputs are fully mixed: it is linear times that vector, plus shift.
// It serves searches, and bounds no error. An input of -1 gives only the shift.
func (d *Dilation) Transfer(wire, input int) (linear [3][3]float64, shift [3]float64) {
	column := 0
	if input >= 0 {
		column = 1 << (d.inputs - 1 - input)
	}
	// sums is indexed twice by the wire's value times 2 plus the input's.
	var sums [4][4]complex128
	for _, b := range d.branches {
		row, offset := b.mask(wire), 0
		if row == 0 && b.bit(wire) {
			offset = 2
		}
		fixed := row | column
		for rest := 0; rest < len(b.amps); rest = ((rest | fixed) + 1) &^ fixed {
			var amps [4]complex128
			for i, at := range [4]int{0, column, row, fixed} {
				if (i < 2 || row != 0) && (i%2 == 0 || column != 0) {
					amps[offset+i] = b.amps[rest|at].hi
				}
			}
			for i, left := range amps {
				for j := 0; j < 4 && left != 0; j++ {
					sums[i][j] += left * cmplx.Conj(amps[j])
				}
			}
		}
	}
	// bloch reads the wire's state when the input is the given matrix.
	bloch := func(in [2][2]complex128) [3]float64 {
		var out [2][2]complex128
		for k := range 16 {
			out[k/8][k/2%2] += in[k/4%2][k%2] * sums[k/4][k%4]
		}
		scale := math.Ldexp(1, -d.inputs)
		return [3]float64{2 * scale * real(out[1][0]), 2 * scale * imag(out[1][0]), scale * real(out[0][0]-out[1][1])}
	}
	for j, pauli := range [3][2][2]complex128{{{0, 1}, {1, 0}}, {{0, -1i}, {1i, 0}}, {{1, 0}, {0, -1}}} {
		for i, v := range bloch(pauli) {
			linear[i][j] = v
		}
	}
	return linear, bloch([2][2]complex128{{1, 0}, {0, 1}})
}
