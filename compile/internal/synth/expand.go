package synth

import (
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gadget"
)

// TwoQubitGates counts the two-qubit gates among elementary operations, and those
// that Expand makes of a swap or a cswap.
func TwoQubitGates(ops ...circuit.Op) int {
	count := 0
	for i := range ops {
		switch ops[i].Gate {
		case circuit.Swap:
			count += 3
		case circuit.CSwap:
			count += 7
		default:
			count += len(ops[i].Qubits) - 1
		}
	}
	return count
}

// Expand appends any unitary operation as elementary gates. It ignores op.If.
func (b *Builder) Expand(op circuit.Op) {
	if op.Controls > 0 || !b.byRule(op) {
		b.Unitary(op.Split())
	}
}

// byRule appends the gates that are elementary, or cheaper than their matrix suggests.
func (b *Builder) byRule(op circuit.Op) bool {
	q := op.Qubits
	switch op.Gate {
	case circuit.X, circuit.Y, circuit.RX, circuit.RY, circuit.RZ, circuit.CX, circuit.CZ:
		b.Add(op)
	case circuit.Swap, circuit.ISwap, circuit.ECR, circuit.RXX, circuit.RYY:
		for _, part := range op.Expansion() {
			b.Expand(part)
		}
	case circuit.CSwap:
		b.Add(gadget.CSwapTriangle(q[0], q[1], q[2])...) // one gate fewer than its expansion gives
	default:
		return false
	}
	return true
}
