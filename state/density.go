// Package state holds the density matrix that the engines and the ideal channel
// both return, with its metrics. It has no code that evolves a state, so the two
// stay independent routes to one answer.
//
// Node 0 is the most significant digit of a row or column number.
package state

import (
	"math"

	"github.com/qgossip/qgossip/internal/text/number"
)

// Density is a Hermitian matrix ρ on Nodes systems of Levels levels each, packed
// as the real matrix Re ρ + Im ρ. The packing halves the memory and keeps the
// Frobenius norm; the symmetric part is Re ρ and the antisymmetric part Im ρ.
type Density struct {
	Nodes, Levels int
	// Packed is indexed by one digit for each node, node 0 highest. A digit is
	// row·Levels + column, for that node's digits of the row and the column.
	Packed []float64
}

// Bytes returns the memory that a Density of this shape takes.
func Bytes(nodes, levels int) float64 { return 8 * math.Pow(float64(levels), float64(2*nodes)) }

// New returns the zero matrix. Check Bytes first.
func New(nodes, levels int) *Density {
	return &Density{Nodes: nodes, Levels: levels, Packed: make([]float64, int(Bytes(nodes, levels)/8))}
}

// FromEntries builds the Hermitian matrix with the given entries.
func FromEntries(nodes, levels int, entry func(row, col int) complex128) *Density {
	d := New(nodes, levels)
	offsets := d.spreadAll()
	for row, rowOffset := range offsets {
		for col, colOffset := range offsets {
			v := entry(row, col)
			d.Packed[rowOffset*levels+colOffset] = real(v) + imag(v)
		}
	}
	return d
}

// Dim returns the number of rows.
func (d *Density) Dim() int {
	dim := 1
	for range d.Nodes {
		dim *= d.Levels
	}
	return dim
}

// At returns an entry of ρ.
func (d *Density) At(row, col int) complex128 {
	r, c := d.spread(row), d.spread(col)
	return unpack(d.Packed[r*d.Levels+c], d.Packed[c*d.Levels+r])
}

// unpack returns an entry from its packed number and that of its mirror image.
func unpack(here, mirrored float64) complex128 { return complex((here+mirrored)/2, (here-mirrored)/2) }

// spread returns the place in Packed of the entry in row 0 and the given column.
func (d *Density) spread(col int) int {
	if d.Levels == 2 {
		return interleaveZeros(col)
	}
	offset := 0
	for weight := 1; col > 0; col, weight = col/d.Levels, weight*d.Levels*d.Levels {
		offset += col % d.Levels * weight
	}
	return offset
}

// interleaveZeros moves bit i of a number below 2³² to bit 2i, without the divisions that other bases take.
func interleaveZeros(n int) int {
	x := uint64(n)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	return int((x | x<<1) & 0x5555555555555555)
}

// spreadAll is spread for every column.
func (d *Density) spreadAll() []int { return d.offsets(number.UpTo(d.Nodes), number.UpTo(d.Levels)) }
