package qasm

import (
	"errors"
	"strconv"

	"github.com/qgossip/qgossip/circuit"
)

// A verbatimBox is the part of a physical circuit that Braket runs as written:
// all but the final measurements. Inside it, the bits of a last register named m
// are feedback keys.
type verbatimBox struct {
	end      int          // the first operation after the box
	firstBit int          // of the feedback register
	measured map[int]bool // the feedback bits that admit has seen written
	keyOf    map[int]int  // the key that each feedback bit holds
	keys     int
}

// newVerbatimBox also returns the registers that are left to declare.
func newVerbatimBox(c *circuit.Circuit, registers []circuit.Register) (*verbatimBox, []circuit.Register) {
	box := &verbatimBox{end: len(c.Ops), firstBit: c.Bits(), measured: map[int]bool{}, keyOf: map[int]int{}}
	if last := len(registers) - 1; last >= 0 && registers[last].Name == feedbackRegister {
		box.firstBit -= registers[last].Size
		registers = registers[:last]
	}
	isReadout := func(op *circuit.Op) bool { return op.Gate == circuit.Measure && !box.isFeedback(op) || op.IsDelay() }
	for box.end > 0 && isReadout(&c.Ops[box.end-1]) {
		box.end--
	}
	return box, registers
}

func (box *verbatimBox) isFeedback(op *circuit.Op) bool {
	return op.If != nil || op.Gate == circuit.Measure && op.Bit >= box.firstBit
}

// admit checks the circuit's operations, in order, against what a box can hold.
func (box *verbatimBox) admit(i int, op *circuit.Op) error {
	c := op.If
	switch {
	case c == nil && op.Gate == circuit.Measure && i < box.end:
		if op.Bit < box.firstBit {
			return errors.New("on a device, only a measurement into the feedback register m may come before the end")
		}
		box.measured[op.Bit] = true
	case c == nil:
	case op.Gate != circuit.PRX || op.Controls > 0 || len(c.Bits) != 1 || c.And != nil || c.Value > 1 || (c.Value == 1) == c.Negate:
		return errors.New("on a device, the only conditional operation is a prx that acts when one bit is 1")
	case !box.measured[c.Bits[0]]:
		return errors.New("on a device, a condition can test only a bit of the feedback register m that has been measured")
	}
	return nil
}

// appendFeedback writes measure_ff, with a new key each time, or cc_prx.
func (w *writer) appendFeedback(b []byte, op *circuit.Op) []byte {
	box := w.box
	if op.Gate == circuit.Measure {
		box.keyOf[op.Bit] = box.keys
		b = strconv.AppendInt(append(b, "measure_ff("...), int64(box.keys), 10)
		box.keys++
		b = w.appendQubit(append(b, ") "...), op.Qubits[0])
		return append(appendIndexed(append(b, "; // "...), feedbackRegister, op.Bit-box.firstBit), '\n')
	}
	b = append(b, "cc_prx("...)
	for _, angle := range op.Params {
		b = append(appendAngle(b, angle), ", "...)
	}
	b = strconv.AppendInt(b, int64(box.keyOf[op.If.Bits[0]]), 10)
	return append(w.appendQubit(append(b, ") "...), op.Qubits[0]), ";\n"...)
}
