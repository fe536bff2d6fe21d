// Package transfer holds channels on a few wires as real matrices.
//
// A wire is a qubit or a classical bit. A qubit's digit takes two bits of an
// index and selects the coefficient Tr(ρP) for P = I, X, Y, Z. A classical bit's
// digit takes one and selects the probability of 0 or 1. Leg 0 of a map holds the
// lowest digit. Maps never change once made.
package transfer

import (
	"math"
	"math/bits"
	"slices"
)

// Width is the number of index bits that a wire takes.
type Width uint8

// The two kinds of wire.
const (
	Bit   Width = 1
	Qubit Width = 2
)

// Map is a linear map from the wires In to the wires Out.
type Map struct {
	In, Out []Width
	// Data holds one row for each index of Out, one after another.
	Data []float64

	nonzeros int
	hash     uint64
	// narrowings remembers the answers of NarrowIn and NarrowOut.
	narrowings []narrowing
}

// rounding is the most that one product of maps adds to an entry that should be 0 or ±1.
const rounding = 1e-15

// newMap takes over data, and rounds off the dust that would hide its sparsity.
func newMap(in, out []Width, data []float64) *Map {
	m := &Map{In: in, Out: out, Data: data}
	for i, v := range data {
		if v == 0 {
			continue
		}
		size := math.Abs(v)
		if size < rounding {
			data[i] = 0
			continue
		}
		if math.Abs(size-1) < rounding {
			data[i] = math.Copysign(1, v)
		}
		m.nonzeros++
		high, low := bits.Mul64(math.Float64bits(data[i])+uint64(i), 0x9e3779b97f4a7c15)
		m.hash += high ^ low
	}
	return m
}

// Bits adds up the widths.
func Bits(legs []Width) int {
	total := 0
	for _, w := range legs {
		total += int(w)
	}
	return total
}

// Work estimates the time to apply the map once, in multiplications. Moving a
// number costs about as much as two of them.
func (m *Map) Work() int { return m.nonzeros + 2*(1<<Bits(m.In)+1<<Bits(m.Out)) }

// Unlinked marks an input that Join leaves open.
const Unlinked = -1

// Join returns a followed by b. Input i of b is fed by output links[i] of a. The
// result's inputs are those of a, then the open ones of b; its outputs are the
// open ones of a, then those of b.
func Join(a, b *Map, links []int) *Map {
	in, out := slices.Clone(a.In), make([]Width, 0, len(a.Out)+len(b.Out))
	// A column of b falls into a part of a row of a and a part of a column of the result.
	type parts struct{ row, column int }
	split := make([]parts, 1, 1<<Bits(b.In))
	for leg, w := range b.In {
		var step parts
		if links[leg] == Unlinked {
			step.column = 1 << Bits(in)
			in = append(in, w)
		} else {
			step.row = 1 << Bits(a.Out[:links[leg]])
		}
		for i := range len(split) * (1<<w - 1) {
			split = append(split, parts{split[i].row + step.row, split[i].column + step.column})
		}
	}
	openRows := make([]int, 1, 1<<Bits(a.Out))
	for leg, w := range a.Out {
		if !slices.Contains(links, leg) {
			out = append(out, w)
			step := 1 << Bits(a.Out[:leg])
			for i := range len(openRows) * (1<<w - 1) {
				openRows = append(openRows, openRows[i]+step)
			}
		}
	}
	out = append(out, b.Out...)

	run, columns := 1<<Bits(a.In), 1<<Bits(in)
	data := make([]float64, columns<<Bits(out))
	for row := range 1 << Bits(b.Out) {
		for column, v := range b.Data[row*len(split):][:len(split)] {
			if v == 0 {
				continue
			}
			for i, open := range openRows {
				from := a.Data[(open+split[column].row)*run:][:run]
				to := data[(row*len(openRows)+i)*columns+split[column].column:][:run]
				for j, x := range from {
					to[j] += v * x
				}
			}
		}
	}
	return newMap(in, out, data)
}

// When returns m under the control of a bit, which is the last leg on both sides
// and must hold the value. The map must have the same legs on both sides.
func When(m *Map, value int) *Map {
	dim := 1 << Bits(m.In)
	data := make([]float64, 4*dim*dim)
	acts, idles := value*dim, (1-value)*dim
	for row := range dim {
		copy(data[(acts+row)*2*dim+acts:], m.Data[row*dim:][:dim])
		data[(idles+row)*(2*dim+1)] = 1
	}
	legs := append(slices.Clone(m.In), Bit)
	return newMap(legs, legs, data)
}
