// Package ledger is the bookkeeping of a local proof. Others propose blocks; the
// ledger checks each, and that together they are the whole circuit and the whole
// schedule. With package local, it is all that a local proof of the steps trusts.
//
// A wire is a qubit, or the circuit's number of qubits plus a classical bit. A
// datum is one of the nodes' qubits.
package ledger

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/schedule"
)

// Claim is the statement to prove.
type Claim struct {
	Protocol *schedule.Protocol
	Steps    []schedule.Step
	Circuit  *circuit.Circuit
	// Inputs and Outputs give the qubit of each datum before and after the steps. Data that are
	// measured at different times may share an output.
	Inputs, Outputs []int
	// Results gives the wire into which each datum is measured, or is nil.
	Results   []int
	Tolerance float64
}

// Width returns the number of data in a node.
func (c *Claim) Width() int { return c.Protocol.Network.Width() }

// IsClean reports whether a wire may count as 0, where that adds leak to the bound.
func (c *Claim) IsClean(leak float64) bool {
	const share = 1e-3
	return leak <= share*c.Tolerance
}

// Wires returns the number of wires.
func (c *Claim) Wires() int { return c.Circuit.Qubits + c.Circuit.Bits() }

// WiresOf appends the wires that an operation reads or writes. A barrier has none.
func (c *Claim) WiresOf(wires []int, position int) []int {
	op := &c.Circuit.Ops[position]
	if op.Gate == circuit.Barrier {
		return wires
	}
	wires = append(wires, op.Qubits...)
	if op.Gate == circuit.Measure {
		wires = append(wires, c.Circuit.Qubits+op.Bit)
	}
	for _, bit := range op.If.Reads() {
		wires = append(wires, c.Circuit.Qubits+bit)
	}
	return wires
}

// Overwrites returns the wire that an operation sets whatever it held, or -1.
func (c *Claim) Overwrites(position int) int {
	switch op := &c.Circuit.Ops[position]; {
	case op.If == nil && op.Gate == circuit.Reset:
		return op.Qubits[0]
	case op.If == nil && op.Gate == circuit.Measure:
		return c.Circuit.Qubits + op.Bit
	}
	return -1
}

// Leads reports whether the operations, which are in order, can be done before all the others.
func (c *Claim) Leads(ops []int) bool {
	begun := make([]bool, c.Wires())
	var wires []int
	for position := 0; len(ops) > 0; position++ {
		if wires = c.WiresOf(wires[:0], position); position == ops[0] {
			if ops = ops[1:]; slices.ContainsFunc(wires, func(w int) bool { return begun[w] }) {
				return false
			}
			continue
		}
		for _, w := range wires {
			begun[w] = true
		}
	}
	return true
}

// Encode turns the number of a basis state of the nodes into that of the data.
func (c *Claim) Encode(state int) int {
	index, levels := 0, c.Protocol.Network.Dimension
	for shift := 0; state > 0; shift, state = shift+c.Width(), state/levels {
		index |= state % levels << shift
	}
	return index
}

// Span returns the positions from one up to another.
func Span(from, to int) []int {
	positions := make([]int, to-from)
	for i := range positions {
		positions[i] = from + i
	}
	return positions
}

// Renumber returns an operation with its qubits and bits replaced by the numbers
// that local gives to their wires, of which firstBit is that of bit 0. The new
// qubits are appended to space.
func Renumber(op circuit.Op, firstBit int, space *[]int, local func(wire int) int) circuit.Op {
	start := len(*space)
	for _, q := range op.Qubits {
		*space = append(*space, local(q))
	}
	op.Qubits, op.Line = slices.Clip((*space)[start:]), 0
	if op.Gate == circuit.Measure {
		op.Bit = local(firstBit + op.Bit)
	}
	for link := &op.If; *link != nil; link = &(*link).And {
		test := **link
		test.Bits = slices.Clone(test.Bits)
		for i, bit := range test.Bits {
			test.Bits[i] = local(firstBit + bit)
		}
		*link = &test
	}
	return op
}

// Block is a proposal: that some operations do some steps, or measure some nodes.
type Block struct {
	// Ops are positions in the circuit.
	Ops   []int
	Steps []int
	// Measures lists nodes, in order. A block has steps or measurements, not both.
	Measures []int
	// At and Owes are as in a hint.
	At   []hint.Position
	Owes []hint.Debt
}

// Start is what a preparation leaves to the steps. The zero value is no preparation.
type Start struct {
	Ops  []int
	Owes []hint.Debt
	// Dirty lists the qubits, data apart, and the bits that are not known to be 0.
	Dirty []int
}

// Unitary returns the operation with the given matrix.
func Unitary(m circuit.Matrix, wires ...int) circuit.Op {
	return circuit.Op{Gate: circuit.Unitary, Qubits: wires, Operators: &circuit.Operators{Matrices: []circuit.Matrix{m}}}
}
