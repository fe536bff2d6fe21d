// Package circuit holds the circuit value and the one gate table.
//
// Qubits and classical bits count from 0 and start at 0. In a gate's matrix the
// first operand is the most significant bit of the index. Angles are in radians.
// Matrices carry the global phases of Qiskit's standard gates. An Op's slices
// and pointers may be shared with other ops, so treat them as read-only.
package circuit

import (
	"slices"

	"github.com/qgossip/qgossip/internal/linalg"
)

// Matrix is a square complex matrix. Its field Data, a []complex128, holds Dim rows
// one after another, and its method At(row, col) returns one entry:
//
//	flip := circuit.Matrix{Dim: 2, Data: []complex128{0, 1, 1, 0}}
type Matrix = linalg.Matrix

// Circuit is a list of operations on numbered qubits and classical bits.
type Circuit struct {
	// Qubits is one more than the highest qubit number. Most may be idle.
	Qubits int
	// Physical says that the numbers are a device's own labels ($3 in OpenQASM).
	Physical bool
	// Registers name the classical bits, which are numbered across them in order.
	Registers []Register
	Ops       []Op
	// Comments are sorted by position. They never change what the circuit does.
	Comments []Comment
	// Rounding bounds the diamond distance from the text that was read, where a
	// definition or a root was replaced by a gate that is only close to it.
	Rounding float64
	// FeedbackBits counts the last bits, which only steer later gates: a device does not report them.
	FeedbackBits int
	// Warnings say where some tool would run the text that was read otherwise than this circuit.
	Warnings []string
}

// Register is a named run of classical bits.
type Register struct {
	Name string
	Size int
}

// Comment is one line of text that stands before Ops[Before], or at the end.
type Comment struct {
	Before int
	Text   string
	Line   int // in the source file, or 0
}

// New returns an empty circuit on the given number of qubits.
func New(qubits int) *Circuit { return &Circuit{Qubits: qubits} }

// Add appends operations and returns the circuit.
func (c *Circuit) Add(ops ...Op) *Circuit {
	c.Ops = append(c.Ops, ops...)
	return c
}

// Bits returns the number of classical bits.
func (c *Circuit) Bits() int {
	total := 0
	for _, r := range c.Registers {
		total += r.Size
	}
	return total
}

// UsedQubits lists, in order, the qubits that some operation acts on.
func (c *Circuit) UsedQubits() []int {
	seen := map[int]bool{}
	var used []int
	for i := range c.Ops {
		if c.Ops[i].Gate == Barrier {
			continue
		}
		for _, q := range c.Ops[i].Qubits {
			if !seen[q] {
				seen[q] = true
				used = append(used, q)
			}
		}
	}
	slices.Sort(used)
	return used
}

// FinalMeasurements returns the positions in Ops, in order, of the unconditional
// measurements after which nothing but such measurements acts on the qubit, and
// nothing reads the bit.
func (c *Circuit) FinalMeasurements() []int {
	qubitUsed, bitRead := map[int]bool{}, map[int]bool{}
	var final []int
	for i := len(c.Ops) - 1; i >= 0; i-- {
		op := &c.Ops[i]
		switch {
		case op.Gate == Barrier:
		case op.Gate == Measure && op.If == nil && !qubitUsed[op.Qubits[0]] && !bitRead[op.Bit]:
			final = append(final, i)
		default:
			for _, q := range op.Qubits {
				qubitUsed[q] = true
			}
			for _, bit := range op.If.Reads() {
				bitRead[bit] = true
			}
		}
	}
	slices.Reverse(final)
	return final
}
