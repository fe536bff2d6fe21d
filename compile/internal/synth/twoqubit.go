package synth

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/su2"
	"github.com/qgossip/qgossip/internal/linalg"
)

// twoQubitCost is the most two-qubit gates that a unitary on two wires needs.
const twoQubitCost = 3

// magic has the Bell states for columns, with phases that make every pair of
// one-qubit gates a real rotation in this basis. XX, YY and ZZ are diagonal in it.
var magic = linalg.Scale(1/math.Sqrt2, linalg.Of(
	1, 1i, 0, 0,
	0, 0, 1i, 1,
	0, 0, 1i, -1,
	1, -1i, 0, 0,
))

// twoQubit applies any unitary on two wires by Cartan's decomposition: one-qubit
// gates, then exp i(x XX + y YY + z ZZ), then one-qubit gates.
func (b *Builder) twoQubit(first, second int, m circuit.Matrix) {
	// In the magic basis m is after·diagonal·before, with real rotations at the ends.
	m = linalg.Mul(linalg.Dagger(magic), linalg.Mul(m, magic))
	basis, square := realEigenbasis(linalg.Mul(transpose(m), m))
	var phases [4]float64
	after := linalg.Mul(m, basis)
	for i := range phases {
		phases[i] = cmplx.Phase(square.At(i, i)) / 2
		scaleColumn(after, i, cmplx.Rect(1, -phases[i]))
	}
	if reflects(after) {
		scaleColumn(after, 0, -1)
		phases[0] += math.Pi
	}
	x := (phases[0] - phases[1] + phases[2] - phases[3]) / 4
	y := (phases[1] - phases[0] + phases[2] - phases[3]) / 4
	z := (phases[0] + phases[1] - phases[2] - phases[3]) / 4

	b.onEach(first, second, transpose(basis))
	// Between two cx the three terms are X, -XZ and Z. A cz on each side makes the
	// second a plain X, and the later cz merges with the closing cx.
	b.Do(circuit.CX, first, second)
	b.Turn(circuit.RX, first, -2*x)
	b.Turn(circuit.RZ, second, -2*z)
	b.Do(circuit.CZ, first, second)
	b.Turn(circuit.RX, first, 2*y)
	b.each(circuit.Sdg, []int{first, second})
	b.Do(circuit.CX, first, second)
	b.Do(circuit.S, second)
	b.onEach(first, second, after)
}

// realEigenbasis returns a real rotation that diagonalises a symmetric unitary,
// and the diagonal. The real and imaginary parts commute, so any blend of them
// serves unless it makes two eigenvalues meet. Each of the six pairs spoils one
// blend, so the best of these is well clear of all.
func realEigenbasis(s circuit.Matrix) (basis, diagonal circuit.Matrix) {
	const blends = 13
	least := math.Inf(1)
	for k := range blends {
		blend := mat.NewSymDense(s.Dim, nil)
		for i, v := range s.Data {
			blend.SetSym(i/s.Dim, i%s.Dim, real(v*cmplx.Rect(1, math.Pi*float64(k)/blends)))
		}
		var eigen mat.EigenSym
		var vectors mat.Dense
		if !eigen.Factorize(blend, true) {
			continue
		}
		eigen.VectorsTo(&vectors)
		p := linalg.Zero(s.Dim)
		for i := range p.Data {
			p.Data[i] = complex(vectors.At(i/s.Dim, i%s.Dim), 0)
		}
		d := linalg.Mul(transpose(p), linalg.Mul(s, p))
		if off := linalg.MaxDifference(d, linalg.Diagonal(d.At(0, 0), d.At(1, 1), d.At(2, 2), d.At(3, 3))); off < least {
			least, basis, diagonal = off, p, d
		}
	}
	if reflects(basis) {
		scaleColumn(basis, 0, -1)
	}
	return basis, diagonal
}

// onEach applies the pair of one-qubit gates that is the given rotation in the magic basis.
func (b *Builder) onEach(first, second int, rotation circuit.Matrix) {
	m := linalg.Mul(magic, linalg.Mul(rotation, linalg.Dagger(magic)))
	// Each factor is in proportion to a slice through the largest entry.
	largest := 0
	for i, v := range m.Data {
		if cmplx.Abs(v) > cmplx.Abs(m.Data[largest]) {
			largest = i
		}
	}
	for i, wire := range []int{first, second} {
		bit := 2 >> i
		row, col := largest/4&^bit, largest%4&^bit
		slice := linalg.Of(m.At(row, col), m.At(row, col+bit), m.At(row+bit, col), m.At(row+bit, col+bit))
		norm := math.Hypot(cmplx.Abs(slice.Data[0]), cmplx.Abs(slice.Data[2]))
		b.OneQubit(wire, su2.FromMatrix(linalg.Scale(complex(1/norm, 0), slice)))
	}
}

func transpose(m circuit.Matrix) circuit.Matrix {
	t := linalg.Dagger(m)
	for i, v := range t.Data {
		t.Data[i] = cmplx.Conj(v)
	}
	return t
}

func scaleColumn(m circuit.Matrix, column int, factor complex128) {
	for row := range m.Dim {
		m.Data[row*m.Dim+column] *= factor
	}
}

// reflects reports whether a real orthogonal matrix has the determinant -1.
func reflects(m circuit.Matrix) bool {
	entries := make([]float64, len(m.Data))
	for i, v := range m.Data {
		entries[i] = real(v)
	}
	return mat.Det(mat.NewDense(m.Dim, m.Dim, entries)) < 0
}

func (b *Builder) each(gate circuit.Gate, wires []int) {
	for _, wire := range wires {
		b.Do(gate, wire)
	}
}
