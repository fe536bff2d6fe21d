package transfer

import (
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/internal/linalg"
)

// Channel is a channel on Qubits qubits, given by Kraus operators on those that
// follow the first Controls. Where a control is 0, the first operator acts as the
// identity and the others as zero.
type Channel struct {
	Qubits, Controls int
	Operators        []linalg.Matrix
}

// Map returns the channel's matrix, which has 16^Qubits entries.
func (c *Channel) Map() *Map {
	dim := 1 << (2 * c.Qubits)
	data, column, scratch := make([]float64, dim*dim), make([]float64, dim), make([]complex128, c.Matrices()*dim)
	for j := range dim {
		clear(column)
		column[j] = 1
		c.Apply(column, scratch)
		for i, v := range column {
			data[i*dim+j] = v
		}
	}
	legs := slices.Repeat(oneQubit, c.Qubits)
	return newMap(legs, legs, data)
}

// Matrices counts the density matrices that Apply's scratch space must hold.
func (c *Channel) Matrices() int {
	if len(c.Operators) == 1 {
		return 1
	}
	return 3
}

// Apply applies the channel to the 4^Qubits Pauli coefficients without forming its matrix.
func (c *Channel) Apply(coefficients []float64, scratch []complex128) {
	dim := len(coefficients)
	rho := scratch[:dim]
	for i, v := range coefficients {
		rho[i] = complex(v, 0)
	}
	toEntries(rho)
	if len(c.Operators) > 1 {
		c.sum(rho, scratch[dim:2*dim], scratch[2*dim:3*dim])
	} else {
		c.conjugate(rho, c.Operators[0])
	}
	toPaulis(rho)
	scale := 1 / float64(int(1)<<c.Qubits)
	for i, v := range rho {
		coefficients[i] = scale * real(v)
	}
}

func (c *Channel) sum(rho, before, term []complex128) {
	copy(before, rho)
	c.conjugate(rho, c.Operators[0])
	controls := 1<<(2*c.Controls) - 1
	for _, k := range c.Operators[1:] {
		copy(term, before)
		c.conjugate(term, k)
		for i := controls; i < len(rho); i += controls + 1 {
			rho[i] += term[i]
		}
	}
}

// conjugate turns ρ into KρK†. In each digit of ρ's index the row is the high bit.
func (c *Channel) conjugate(rho []complex128, k linalg.Matrix) {
	const columnBits = 0x5555555555555555
	var (
		offsetSpace [16]int
		valueSpace  [16]complex128
	)
	offsets := append(offsetSpace[:0], 0)
	for q := c.Qubits - 1; q >= c.Controls; q-- {
		for _, offset := range offsets {
			offsets = append(offsets, offset|1<<(2*q))
		}
	}
	values := slices.Grow(valueSpace[:0], k.Dim)[:k.Dim]
	for side := range 2 {
		controls := (1<<(2*c.Controls) - 1) & columnBits << side
		free := (len(rho) - 1) &^ (columnBits << side)
		for rest := 0; ; {
			multiply(rho[rest|controls:], offsets, side, k, values)
			if rest = (rest - free) & free; rest == 0 {
				break
			}
		}
	}
}

// multiply applies k to the entries at the offsets for side 1, the rows, and its conjugate for side 0.
func multiply(rho []complex128, offsets []int, side int, k linalg.Matrix, values []complex128) {
	for j, offset := range offsets {
		if values[j] = rho[offset<<side]; side == 0 {
			values[j] = cmplx.Conj(values[j])
		}
	}
	for i, offset := range offsets {
		var sum complex128
		for j, v := range k.Data[i*k.Dim:][:k.Dim] {
			sum += v * values[j]
		}
		if side == 0 {
			sum = cmplx.Conj(sum)
		}
		rho[offset<<side] = sum
	}
}

// toEntries sums the Pauli matrices, which gives ρ times its dimension.
func toEntries(v []complex128) {
	for step := 1; step < len(v); step *= 4 {
		for start := 0; start < len(v); start += 4 * step {
			for at := start; at < start+step; at++ {
				i, x, y, z := v[at], v[at+step], v[at+2*step], v[at+3*step]
				iy := complex(-imag(y), real(y))
				v[at], v[at+step], v[at+2*step], v[at+3*step] = i+z, x-iy, x+iy, i-z
			}
		}
	}
}

func toPaulis(v []complex128) {
	for step := 1; step < len(v); step *= 4 {
		for start := 0; start < len(v); start += 4 * step {
			for at := start; at < start+step; at++ {
				a, b, c, d := v[at], v[at+step], v[at+2*step], v[at+3*step]
				v[at], v[at+step], v[at+2*step], v[at+3*step] = a+d, b+c, complex(imag(c-b), real(b-c)), a-d
			}
		}
	}
}
