package unroute

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// This file only proposes replacements.

// matrix is an operator on up to three qubits, row by row. Qubit 0 is the highest bit.
type matrix struct {
	qubits  int
	entries []complex128
}

func identity(qubits int) matrix { return matrix{qubits, linalg.Identity(1 << qubits).Data} }

func (m matrix) bit(qubit int) int { return 1 << (m.qubits - 1 - qubit) }

func (m matrix) at(row, col int) complex128 { return m.entries[row<<m.qubits|col] }

// apply multiplies from the left by a gate on one or two qubits.
func (m matrix) apply(gate []complex128, qubits ...int) {
	first := m.bit(qubits[0]) << m.qubits
	if len(qubits) == 1 {
		for i := 0; i < len(m.entries); i = ((i | first) + 1) &^ first {
			a, b := m.entries[i], m.entries[i|first]
			m.entries[i], m.entries[i|first] = gate[0]*a+gate[1]*b, gate[2]*a+gate[3]*b
		}
		return
	}
	second := m.bit(qubits[1]) << m.qubits
	both := first | second
	for i := 0; i < len(m.entries); i = ((i | both) + 1) &^ both {
		a, b, c, d := m.entries[i], m.entries[i|second], m.entries[i|first], m.entries[i|both]
		for row, offset := range [4]int{0, second, first, both} {
			m.entries[i|offset] = gate[4*row]*a + gate[4*row+1]*b + gate[4*row+2]*c + gate[4*row+3]*d
		}
	}
}

func size(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// guess returns a replacement if some qubit only passes through the run, perhaps onto another.
func (n *run) guess() *replacement {
	m, largest := n.matrix, 0
	for i, v := range m.entries {
		if size(v) > size(m.entries[largest]) {
			largest = i
		}
	}
	top, left := largest>>m.qubits, largest&(1<<m.qubits-1)
	for i := range m.qubits * m.qubits {
		from, to := i/m.qubits, i%m.qubits
		// Gates that cancel are left: they may be the end of one step and the start of the next.
		stays := m.qubits == 2 && from == to
		if stays || from == n.hole || !m.splits(top, left, m.bit(to), m.bit(from)) {
			continue
		}
		others := slices.Delete(ledger.Span(0, m.qubits), from, from+1)
		targets := slices.Delete(ledger.Span(0, m.qubits), to, to+1)
		s := &replacement{qubits: n.qubits, to: slices.Insert(slices.Clone(targets), from, to), hole: n.hole, turns: make([][3]float64, m.qubits)}
		s.turns[from] = turnOf(m.part(top, left, []int{to}, []int{from}))
		switch rest := m.part(top, left, targets, others); {
		case n.hole != noHole:
			s.turns[n.hole] = ledger.Angles(rest.At(0, 0), rest.At(1, 0))
		case len(others) == 1:
			s.turns[others[0]] = turnOf(rest)
		default:
			joint := ledger.Unitary(rest, others...)
			s.joint = &joint
		}
		return s
	}
	return nil
}

// splits reports whether m is a gate from one bit of the column to one of the row, times
// an operator on the other bits. The entry at top and left is its largest.
func (m matrix) splits(top, left, rowBit, colBit int) bool {
	for i, v := range m.entries {
		row, col := i>>m.qubits, i&(1<<m.qubits-1)
		gate, rest := m.at(top&^rowBit|row&rowBit, left&^colBit|col&colBit), m.at(row&^rowBit|top&rowBit, col&^colBit|left&colBit)
		if !(size(gate*rest-v*m.at(top, left)) <= near*near) {
			return false
		}
	}
	return true
}

// part returns the factor of m from some qubits to others, scaled as a unitary is.
func (m matrix) part(top, left int, to, from []int) linalg.Matrix {
	index := func(base, value int, qubits []int) int {
		for k, q := range qubits {
			base = base&^m.bit(q) | (value>>(len(qubits)-1-k)&1)*m.bit(q)
		}
		return base
	}
	factor, total := linalg.Zero(1<<len(to)), 0.0
	for i := range factor.Data {
		factor.Data[i] = m.at(index(top, i/factor.Dim, to), index(left, i%factor.Dim, from))
		total += size(factor.Data[i])
	}
	return linalg.Scale(complex(math.Sqrt(float64(factor.Dim)/total), 0), factor)
}

// turnOf writes a gate on one qubit as a debt.
func turnOf(m linalg.Matrix) [3]float64 {
	phase := cmplx.Sqrt(m.At(0, 0)*m.At(1, 1) - m.At(0, 1)*m.At(1, 0))
	return ledger.Angles(m.At(0, 0)/phase, m.At(1, 0)/phase)
}
