package blocks

import (
	"cmp"
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
)

// WidestOperation is the most wires on which an operation becomes a matrix.
const WidestOperation = 5

// program is a circuit as steps on wires, without what no observable depends on.
type program struct {
	steps []step
	// classical says of each wire whether it is a bit.
	classical []bool
	// observables are in the order of their places.
	observables []observable
}

// step is an operation on several wires, with the one-wire operations around it.
type step struct {
	legs []leg
	// matrix is nil in a step that only holds one wire's operations.
	matrix *transfer
}

type leg struct {
	before, after *single
	wire          int32
	// born says that the wire starts here in 0, and dies that it is discarded afterwards.
	born, dies bool
	// tested says that the step only reads the wire.
	tested bool
}

// observable is measured after so many steps.
type observable struct {
	index, steps int
	letters      string
	wires        []int32
}

// wire is a qubit or a bit as the operations so far have left it.
type wire struct {
	id      int32
	pending *single
	// last is its leg in the latest step, or nil before the first.
	last *leg
	// observed says that an observable has read it since that step.
	observed bool
}

type lowering struct {
	program
	qubits, bits map[int]*wire
	table        table
	require      [2]*transfer
}

// Check reports an operation that is too wide to become a matrix.
func Check(request *backend.ExpectationRequest) error {
	for i := range request.Ops {
		op := &request.Ops[i]
		// Added controls are gathered on one wire, and a condition on another.
		width := len(op.Qubits) - max(0, int(op.Controls)-1)
		if op.If != nil {
			width++
		}
		if width > WidestOperation {
			return diag.TooLarge("write it as smaller gates", "a %s on %d qubits is too wide: the limit is %d, with the controls and a condition counted as one each",
				op.Gate, len(op.Qubits), WidestOperation)
		}
	}
	return nil
}

func lower(ctx context.Context, request *backend.ExpectationRequest) (*program, error) {
	l := &lowering{qubits: map[int]*wire{}, bits: map[int]*wire{}, table: table{}}
	l.require = [2]*transfer{transferOf(requiring(0)), transferOf(requiring(1))}
	l.observables = make([]observable, len(request.Observables))
	for i, o := range request.Observables {
		l.observables[i] = observable{index: i, letters: o.Letters}
	}
	slices.SortStableFunc(l.observables, func(a, b observable) int {
		return cmp.Compare(request.Observables[b.index].Omit, request.Observables[a.index].Omit)
	})
	done := 0
	for rest := l.observables; len(rest) > 0; {
		omit := request.Observables[rest[0].index].Omit
		for ; done < len(request.Ops)-omit; done++ {
			if done%1024 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			l.operation(&request.Ops[done])
		}
		count := 0
		for ; count < len(rest) && request.Observables[rest[count].index].Omit == omit; count++ {
			for _, q := range request.Observables[rest[count].index].Qubits {
				rest[count].wires = append(rest[count].wires, l.observe(l.qubit(q)))
			}
		}
		for i := range rest[:count] {
			rest[i].steps = len(l.steps)
		}
		rest = rest[count:]
	}
	l.prune()
	return &l.program, nil
}

func (l *lowering) newWire(classical bool) *wire {
	l.classical = append(l.classical, classical)
	return &wire{id: int32(len(l.classical) - 1)}
}

func (l *lowering) wire(among map[int]*wire, number int, classical bool) *wire {
	w := among[number]
	if w == nil {
		w = l.newWire(classical)
		among[number] = w
	}
	return w
}

func (l *lowering) qubit(q int) *wire { return l.wire(l.qubits, q, false) }
func (l *lowering) bit(b int) *wire   { return l.wire(l.bits, b, true) }

// observe puts what is pending on a wire into a step.
func (l *lowering) observe(w *wire) int32 {
	switch {
	case w.last == nil || w.observed && w.pending != nil:
		l.addStep(nil, w)
	case w.pending != nil:
		w.last.after, w.pending = w.pending, nil
	}
	w.observed = true
	return w.id
}

func (l *lowering) addStep(m *transfer, wires ...*wire) {
	legs := make([]leg, len(wires))
	for i, w := range wires {
		legs[i] = leg{wire: w.id, before: w.pending, born: w.last == nil}
		*w = wire{id: w.id, last: &legs[i]}
	}
	l.steps = append(l.steps, step{legs, m})
}

func (l *lowering) operation(op *circuit.Op) {
	switch {
	case op.If == nil && op.Gate == circuit.Reset:
		delete(l.qubits, op.Qubits[0])
		return
	case op.If == nil && op.Gate == circuit.Measure:
		delete(l.bits, op.Bit)
	}
	var space [WidestOperation]*wire
	wires := space[:0]
	for _, q := range op.Qubits {
		wires = append(wires, l.qubit(q))
	}
	if op.Gate == circuit.Measure || op.Gate == circuit.BitFlip {
		wires = append(wires, l.bit(op.Bit))
	}
	l.apply(op, wires)
}

func (l *lowering) apply(op *circuit.Op, wires []*wire) {
	switch {
	case len(wires) == 0: // a global phase
	case op.Controls > 1 && len(wires) > widestBlock:
		l.gatherControls(*op, wires)
	case op.If != nil:
		tested, value := l.test(op.If, wires)
		l.addStep(l.table.of(op, value), append([]*wire{tested}, wires...)...)
		tested.last.tested = true
	case len(wires) == 1:
		wires[0].pending = wires[0].pending.then(l.table.of(op, always))
	default:
		l.addStep(l.table.of(op, always), wires...)
	}
}

// gatherControls replaces two controls by a new wire that holds their product.
func (l *lowering) gatherControls(op circuit.Op, wires []*wire) {
	both, toffoli := l.newWire(false), l.table.of(new(circuit.CCX.On(0, 1, 2)), always)
	op.Controls--
	op.Qubits = op.Qubits[1:]
	l.addStep(toffoli, wires[0], wires[1], both)
	l.apply(&op, append([]*wire{both}, wires[2:]...))
	l.addStep(toffoli, wires[0], wires[1], both)
}

// test returns a bit, which is none of the operands, and the value that it has when
// the condition holds. It reads one bit at a time, so that no step is as wide as a register.
func (l *lowering) test(c *circuit.Condition, operands []*wire) (*wire, int) {
	wanted := func(c *circuit.Condition, value uint64) int {
		if c.Negate {
			return int(1 - value)
		}
		return int(value)
	}
	if c.And == nil && len(c.Bits) == 1 && c.Value <= 1 && !slices.Contains(operands, l.bit(c.Bits[0])) {
		return l.bit(c.Bits[0]), wanted(c, c.Value)
	}
	holds := l.constant(true)
	for ; c != nil; c = c.And {
		equal := l.constant(c.Value>>len(c.Bits) == 0)
		for i, b := range c.Bits {
			l.addStep(l.require[c.Value>>i&1], l.bit(b), equal)
		}
		l.addStep(l.require[wanted(c, 1)], equal, holds)
	}
	return holds, 1
}

func (l *lowering) constant(one bool) *wire {
	w := l.newWire(true)
	if one {
		w.pending = w.pending.then(l.table.of(new(circuit.X.On(0)), always))
	}
	return w
}

// prune drops the steps that no observable depends on, and marks where each wire dies.
func (p *program) prune() {
	needed, kept := make([]bool, len(p.classical)), len(p.steps)
	waiting := len(p.observables)
	for at := len(p.steps); ; at-- {
		for ; waiting > 0 && p.observables[waiting-1].steps == at; waiting-- {
			o := &p.observables[waiting-1]
			o.steps = kept
			for _, w := range o.wires {
				needed[w] = true
			}
		}
		if at == 0 {
			break
		}
		s := p.steps[at-1]
		// A bit that is only tested still starts here, and takes what was pending on it.
		matters := func(l leg) bool { return needed[l.wire] && (!l.tested || l.born || l.before != nil) }
		if !slices.ContainsFunc(s.legs, matters) {
			continue
		}
		for i := range s.legs {
			l := &s.legs[i]
			l.dies, needed[l.wire] = !needed[l.wire], true
		}
		kept--
		p.steps[kept] = s
	}
	p.steps = p.steps[kept:]
	for i := range p.observables {
		p.observables[i].steps -= kept
	}
}
