// Package native lowers a placed program to a device's own gates.
//
// Each qubit carries a debt: the product of the one-qubit gates that the program
// has asked for and the circuit has not yet done. Only the part that cannot pass
// through the next two-qubit gate is paid there, in the fewest pulses. Debts cross
// the ends of blocks, where they are declared, and lapse when a qubit is discarded.
package native

import (
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/compile/internal/su2"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/hint"
)

type lowerer struct {
	emitter
	device *device.Device
	links  map[[2]int]*link
	debts  []su2.Gate
	// owing marks the qubits whose last declared debt was not the identity.
	owing []bool
	// resets holds the measured bit behind each qubit's reset by feedback.
	resets map[int]*circuit.Condition
	bits   int
}

// Lower returns the program in native gates. Its operations must be one-qubit
// gates, CX and CZ on live links in either direction, Measure and Reset.
func Lower(ctx context.Context, p *program.Program, d *device.Device) (*program.Program, error) {
	links, err := chooseLinks(p, d)
	if err != nil {
		return nil, err
	}
	l := &lowerer{
		emitter: newEmitter(d), device: d, links: links, bits: p.Data + p.Outcomes,
		debts: slices.Repeat([]su2.Gate{su2.Identity}, len(d.Qubits)), owing: make([]bool, len(d.Qubits)),
		resets: map[int]*circuit.Condition{},
	}
	out := &program.Program{Data: p.Data, Inputs: p.Inputs, Blocks: slices.Clone(p.Blocks)}
	kept := copies{}
	for i, ends := range sharedNextUses(p, len(d.Qubits)) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		l.ops = l.ops[:0]
		b := &out.Blocks[i]
		if b.Kind == program.Measure {
			l.measureBlock(b.Ops)
		} else {
			l.lower(b.Ops)
		}
		b.Owes = l.settle(ends)
		b.Ops = kept.copyOf(l.ops, b.Ops)
	}
	out.Outcomes = l.bits - p.Data
	return out, nil
}

// copies holds the last few lowerings of each list of operations. In a periodic
// schedule the debts soon repeat too, and sharing the results halves the memory.
type copies map[*circuit.Op][][]circuit.Op

func (c copies) copyOf(lowered, source []circuit.Op) []circuit.Op {
	const remembered = 4
	if len(source) == 0 {
		return nil
	}
	known := c[&source[0]]
	for _, ops := range known {
		if slices.EqualFunc(ops, lowered, sameOp) {
			return ops
		}
	}
	ops := slices.Clone(lowered)
	c[&source[0]] = append(known[max(0, len(known)+1-remembered):], ops)
	return ops
}

func sameOp(a, b circuit.Op) bool {
	return a.Gate == b.Gate && a.Bit == b.Bit && slices.Equal(a.Qubits, b.Qubits) && slices.Equal(a.Params, b.Params) && sameTest(a.If, b.If)
}

func (l *lowerer) lower(ops []circuit.Op) {
	for len(ops) > 0 {
		count := 1
		if condition := ops[0].If; condition == nil {
			l.apply(&ops[0])
		} else {
			for count < len(ops) && sameTest(ops[count].If, condition) {
				count++
			}
			l.branch(ops[:count])
		}
		ops = ops[count:]
	}
}

func sameTest(a, b *circuit.Condition) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Value == b.Value && a.Negate == b.Negate && slices.Equal(a.Bits, b.Bits) && sameTest(a.And, b.And)
}

// branch lowers gates that share a condition. No debt can enter or leave them.
func (l *lowerer) branch(ops []circuit.Op) {
	payAll := func() {
		for i := range ops {
			for _, q := range ops[i].Qubits {
				l.pay(q)
			}
		}
	}
	payAll()
	l.condition = ops[0].If
	for i := range ops {
		l.apply(&ops[i])
	}
	payAll()
	l.condition = nil
}

// measureBlock pays every debt in full before the first measurement, so that the
// state measured is exactly the one that the protocol describes.
func (l *lowerer) measureBlock(ops []circuit.Op) {
	var measurements []circuit.Op
	for i := range ops {
		if ops[i].Gate == circuit.Measure {
			measurements = append(measurements, ops[i])
		} else {
			l.apply(&ops[i])
		}
	}
	for _, op := range measurements {
		l.pay(op.Qubits[0])
	}
	l.ops = append(l.ops, measurements...)
}

func (l *lowerer) apply(op *circuit.Op) {
	switch q := op.Qubits[0]; op.Gate {
	case circuit.CZ:
		l.cz(q, op.Qubits[1])
	case circuit.CX:
		target := op.Qubits[1]
		l.debts[target] = l.debts[target].Then(su2.H)
		l.cz(q, target)
		l.debts[target] = l.debts[target].Then(su2.H)
	case circuit.Measure:
		l.payTilt(q)
		l.ops = append(l.ops, *op)
	case circuit.Reset:
		l.reset(q)
	default:
		l.debts[q] = l.debts[q].Then(su2.FromOp(op))
	}
}

func (l *lowerer) pay(q int) {
	l.exactly(q, l.debts[q])
	l.debts[q] = su2.Identity
}

// payTilt pays all but a last turn about Z, which does nothing to 0 or to 1.
func (l *lowerer) payTilt(q int) {
	l.tilt(q, l.debts[q].Euler())
	l.debts[q] = su2.Identity
}

func (l *lowerer) reset(q int) {
	l.debts[q] = su2.Identity
	if l.device.Reset != device.FeedbackReset {
		l.emit(circuit.Reset, q)
		return
	}
	if l.resets[q] == nil {
		l.resets[q] = &circuit.Condition{Bits: []int{l.bits}, Value: 1}
		l.bits++
	}
	l.emit(circuit.Measure, q).Bit = l.resets[q].Bits[0]
	l.emit(circuit.PRX, q, math.Pi, 0).If = l.resets[q]
}

// settle ends a block, and returns the debts that it leaves.
func (l *lowerer) settle(ends []end) []hint.Debt {
	var owes []hint.Debt
	for _, e := range ends {
		q := e.qubit
		switch e.nextUse {
		case discarded:
			l.debts[q] = su2.Identity
		case finished:
			l.pay(q)
		case resting:
			l.payTilt(q)
		case busy:
		}
		// A qubit on which no pulse fell would keep its old debt unless it is listed.
		angles := l.debts[q].Euler()
		owing := angles != su2.Euler{}
		if owing || l.owing[q] && !l.actsOn(q) {
			owes = append(owes, hint.Debt{Qubit: q, Angles: [3]float64{angles.Tilt, angles.After, angles.Before}})
		}
		l.owing[q] = owing
	}
	return owes
}
