package cluster

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// action is what an operation does. Equal actions are shared, and compared by address.
type action struct {
	// matrices are Kraus operators. If records is set, the number of the one that acts goes into a bit.
	matrices []linalg.Matrix
	records  bool
	// rewrite, in an action without matrices, gives a bit's new value for each old one.
	rewrite *[2]byte
	// id tells the actions of a circuit's own operations apart in the key of a shape.
	id uint32
}

var (
	measure = &action{matrices: []linalg.Matrix{linalg.Diagonal(1, 0), linalg.Diagonal(0, 1)}, records: true, id: 1}
	reset   = &action{matrices: []linalg.Matrix{linalg.Of(1, 0, 0, 0), linalg.Of(0, 1, 0, 0)}, id: 2}
)

// guard is a condition on one bit's line. The line -1 always passes.
type guard struct {
	line  int
	value byte
}

var unguarded = guard{line: -1}

// op is an operation on lines. It has an action, or noise, or a test.
type op struct {
	// lines holds the qubits, and then the bits that are written or read.
	lines  []int
	qubits int
	// bit is the line that is written, or -1.
	bit   int
	guard guard

	action *action
	noise  mixture
	// test is a condition on several bits, whose truth goes into bit.
	test *circuit.Condition

	order int
	done  bool
}

// plain reports whether the operation concerns one qubit and nothing else.
func (o *op) plain() bool { return o.qubits == 1 && len(o.lines) == 1 }

// gateKey identifies a gate's matrix.
type gateKey struct {
	gate      circuit.Gate
	controls  uint8
	params    [4]float64
	operators *circuit.Operators
}

// translator turns a circuit's operations into ops, and its noise into mixtures.
type translator struct {
	ops      []*op
	lines    int
	gates    map[gateKey]*action
	mixtures map[*circuit.Operators]mixture
	// waiting holds, by line, relaxation that more may join before it becomes a mixture.
	waiting []waiting
	// lastTest stands until a bit is written.
	lastTest *op
}

type waiting struct {
	op         *op
	relaxation relaxation
	// lender is the noise on two qubits that came just before, if any.
	lender *op
}

func translate(lines *plan.Lines) (ops []*op, count int, err error) {
	t := translator{
		lines: lines.Count, waiting: make([]waiting, lines.Count),
		gates: map[gateKey]*action{}, mixtures: map[*circuit.Operators]mixture{},
	}
	for i := range lines.Ops {
		if n := len(lines.Ops[i].Qubits); n > maxQubits {
			return nil, 0, fmt.Errorf("%w: an operation acts on %d qubits", ErrUnsuited, n)
		}
		t.take(&lines.Ops[i])
	}
	for line := range t.waiting {
		t.settle(line)
	}
	return t.ops, t.lines, nil
}

func (t *translator) take(source *circuit.Op) {
	g := t.guardOf(source.If)
	if source.Gate == circuit.Kraus {
		if r, ok := relaxationOf(source.Operators.Matrices); ok {
			t.relax(source.Qubits[0], r, g)
			return
		}
	}
	if source.Gate != circuit.RZ || source.Controls > 0 { // relaxation commutes with rz
		for _, line := range source.Qubits {
			t.settle(line)
		}
	}
	switch source.Gate {
	case circuit.Measure:
		t.add(source.Qubits, source.Bit, g).action = measure
	case circuit.BitFlip:
		t.add(nil, source.Bit, g).noise = misreading(source.Params)
	case circuit.Reset:
		t.add(source.Qubits, -1, g).action = reset
	case circuit.Kraus:
		m, known := t.mixtures[source.Operators]
		if !known {
			m = mixtureOf(source.Operators.Matrices, len(source.Qubits))
			t.mixtures[source.Operators] = m
		}
		o := t.add(source.Qubits, -1, g)
		o.noise = m
		for _, line := range source.Qubits {
			t.waiting[line].lender = o
		}
	default:
		t.add(source.Qubits, -1, g).action = t.gate(source)
	}
}

func (t *translator) add(qubits []int, bit int, g guard) *op {
	o := &op{lines: slices.Clip(qubits), qubits: len(qubits), bit: bit, guard: g, order: len(t.ops)}
	o.touch(bit)
	o.touch(g.line)
	if t.ops = append(t.ops, o); bit >= 0 {
		t.lastTest = nil
	}
	return o
}

func (o *op) touch(line int) {
	if line >= 0 && !slices.Contains(o.lines, line) {
		o.lines = append(o.lines, line)
	}
}

func (t *translator) gate(source *circuit.Op) *action {
	key := gateKey{gate: source.Gate, controls: source.Controls, operators: source.Operators}
	copy(key.params[:], source.Params)
	if t.gates[key] == nil {
		t.gates[key] = &action{matrices: []linalg.Matrix{source.Matrix()}, id: reset.id + 1 + uint32(len(t.gates))}
	}
	return t.gates[key]
}

// guardOf gives a condition on several bits a line of its own.
func (t *translator) guardOf(c *circuit.Condition) guard {
	if c == nil {
		return unguarded
	}
	if len(c.Bits) == 1 && c.And == nil && c.Value <= 1 && !c.Negate {
		return guard{c.Bits[0], byte(c.Value)}
	}
	if t.lastTest == nil || !reflect.DeepEqual(t.lastTest.test, c) {
		o := t.add(nil, t.lines, unguarded)
		o.test, t.lastTest = c, o
		t.lines++
		for _, line := range c.Reads() {
			o.touch(line)
		}
	}
	return guard{t.lastTest.bit, 1}
}

// relax joins relaxation to any that is waiting, since the loss of coherence
// in one part may let the decay in another be rare.
func (t *translator) relax(line int, r relaxation, g guard) {
	w := &t.waiting[line]
	if w.op != nil && (g != unguarded || w.op.guard != unguarded) {
		t.settle(line)
	}
	if w.op == nil {
		w.op, w.relaxation = t.add([]int{line}, -1, g), relaxation{coherence: 1}
	}
	w.relaxation = w.relaxation.then(r)
}

func (t *translator) settle(line int) {
	w := t.waiting[line]
	t.waiting[line] = waiting{}
	if w.op == nil {
		return
	}
	r := w.relaxation
	if w.lender != nil && w.lender.guard == unguarded && w.op.guard == unguarded && r.spare() < r.lean() {
		r.coherence *= w.lender.noise.lendDephasing(slices.Index(w.lender.lines, line))
	}
	w.op.noise = r.mixture()
}
