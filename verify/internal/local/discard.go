package local

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// FlipError bounds the distance between a flip that IsFlip accepts and a true one.
const FlipError = 4 * Unit

// IsFlip reports whether op flips the measured qubit exactly when the measurement
// gave 1. The two together are how some devices reset a qubit.
func IsFlip(measure, op *circuit.Op) bool {
	c := op.If
	if measure.Gate != circuit.Measure || measure.If != nil || c == nil || c.And != nil ||
		len(c.Bits) != 1 || c.Bits[0] != measure.Bit || c.Value > 1 || (c.Value == 1) == c.Negate {
		return false
	}
	flips := op.Gate == circuit.X || (op.Gate == circuit.PRX || op.Gate == circuit.RX) && op.Params[0] == math.Pi
	return flips && slices.Equal(op.Qubits, measure.Qubits)
}

// Discard shortens a block in which the given wires start in an arbitrary state
// that is not wanted. It drops what happens to such a wire before it is
// overwritten, where that affects no other, and returns the remaining operations,
// the wires that must still be inputs, and a bound on the distance that this adds.
// Bits that the dropped operations wrote are left arbitrary, and none is a kept wire.
func Discard(ops []circuit.Op, arbitrary, kept []int) (rest []circuit.Op, inputs []int, distance float64) {
	rest = slices.Clone(ops)
	for _, w := range arbitrary {
		first := nextOn(rest, w, 0)
		for first < len(rest) && isSingle(&rest[first]) {
			first = nextOn(rest, w, first+1)
		}
		// Those gates leave an arbitrary state arbitrary.
		before := slices.DeleteFunc(rest[:first], func(op circuit.Op) bool { return slices.Contains(op.Qubits, w) })
		rest, first = append(before, rest[first:]...), len(before)
		if first == len(rest) {
			inputs = append(inputs, w)
			continue
		}
		op, second := rest[first], nextOn(rest, w, first+1)
		switch {
		case Overwritten(rest, w):
		case second < len(rest) && IsFlip(&op, &rest[second]) && nextOn(rest, op.Bit, first+1) == second &&
			!slices.Contains(kept, op.Bit) && !needed(rest, op.Bit, second+1):
			rest = slices.Delete(rest, second, second+1)
			distance += FlipError
		default:
			inputs = append(inputs, w)
		}
	}
	return rest, inputs, distance
}

// isSingle reports whether the operation is a plain gate on one qubit.
func isSingle(op *circuit.Op) bool { return op.If == nil && op.Gate.IsUnitary() && len(op.Qubits) == 1 }

// Overwritten reports whether the first operation on the wire sets it, whatever it held.
func Overwritten(ops []circuit.Op, wire int) bool {
	i := nextOn(ops, wire, 0)
	return i < len(ops) && ops[i].If == nil && (ops[i].Gate == circuit.Reset || ops[i].Gate == circuit.Measure && ops[i].Bit == wire)
}

// nextOn returns the first operation from the given one on that involves the wire.
func nextOn(ops []circuit.Op, wire, from int) int {
	for i := from; i < len(ops); i++ {
		op := &ops[i]
		if slices.Contains(op.Qubits, wire) || op.Gate == circuit.Measure && op.Bit == wire || slices.Contains(op.If.Reads(), wire) {
			return i
		}
	}
	return len(ops)
}

// needed reports whether the bit's value may be read from the given operation on.
func needed(ops []circuit.Op, bit, from int) bool {
	i := nextOn(ops, bit, from)
	return i < len(ops) && ops[i].If != nil
}
