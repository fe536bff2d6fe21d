package logical

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/synth"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// Abilities are what a preparation may use beyond gates.
type Abilities struct {
	Reset bool
	// Branch allows measuring, and gates that depend on a measured bit.
	Branch bool
}

// replayer copies a user's circuit. What the target cannot do, it does with more
// scratch wires: a measurement becomes a copy that is thrown away, a condition a
// control by that copy, and a reset an exchange with a new wire.
type replayer struct {
	*synth.Builder
	data     int
	can      Abilities
	extra    map[int]int  // the wire of each qubit beyond the data
	outcomes map[int]int  // the bit, or without Branch the wire, that holds each written bit
	tested   map[int]bool // an outcome that nothing tests is not worth a bit of the result
}

// replay returns the operations of a preparation circuit. Its final measurements
// are left out, as they are when it is simulated for its state.
func (l Layout) replay(initial schedule.Initial, can Abilities) ([]circuit.Op, error) {
	c := initial.Circuit
	fail := func(line int32, format string, args ...any) error {
		return &diag.Error{File: initial.File, Line: int(line), Msg: fmt.Sprintf(format, args...)}
	}
	if c == nil {
		return nil, fail(0, "the preparation circuit has not been read; experiment.Load does that")
	}
	if err := c.Validate(); err != nil {
		return nil, fail(0, "%v", err)
	}
	if c.Qubits < l.Data() {
		return nil, fail(0, "the preparation has %d qubits, and the nodes need %d", c.Qubits, l.Data())
	}
	final := c.FinalMeasurements()
	var ops []circuit.Op
	for i, op := range c.Ops {
		if op.Gate == circuit.Kraus || op.Gate == circuit.BitFlip {
			return nil, fail(op.Line, "a preparation cannot hold noise (%s)", op.Gate)
		}
		if _, isFinal := slices.BinarySearch(final, i); !isFinal && op.Gate != circuit.Barrier && len(op.Qubits) > 0 {
			ops = append(ops, op)
		}
	}
	can.Branch = can.Branch && !slices.ContainsFunc(ops, needsControls)
	r := replayer{l.builder(), l.Data(), can, map[int]int{}, map[int]int{}, map[int]bool{}}
	for _, op := range ops {
		for _, bit := range op.If.Reads() {
			r.tested[bit] = true
		}
	}
	for _, op := range ops {
		r.add(op)
	}
	return r.Ops, nil
}

// needsControls reports a branch that not every device can take: they agree only
// on gates under a test of one bit.
func needsControls(op circuit.Op) bool {
	return op.If != nil && (!op.Gate.IsUnitary() || len(op.If.Reads()) != 1)
}

func (r *replayer) add(op circuit.Op) {
	op.Qubits = slices.Clone(op.Qubits)
	for i, q := range op.Qubits {
		if q >= r.data {
			if _, known := r.extra[q]; !known {
				r.extra[q] = r.Scratch()
			}
			op.Qubits[i] = r.extra[q]
		}
	}
	switch {
	case op.If != nil && r.can.Branch:
		r.branch(op)
	case op.If != nil:
		r.underControls(op, op.If, nil)
	case op.Gate == circuit.Measure && !r.tested[op.Bit]:
		r.Do(circuit.CX, op.Qubits[0], r.Scratch())
	case op.Gate == circuit.Measure && r.can.Branch:
		if _, known := r.outcomes[op.Bit]; !known {
			next := r.data + len(r.outcomes)
			r.outcomes[op.Bit] = next
		}
		r.Add(op.Into(r.outcomes[op.Bit]))
	case op.Gate == circuit.Measure:
		r.outcomes[op.Bit] = r.Scratch()
		r.Do(circuit.CX, op.Qubits[0], r.outcomes[op.Bit])
	case op.Gate == circuit.Reset && r.can.Reset:
		r.Add(op)
	case op.Gate == circuit.Reset:
		r.drain(nil, op.Qubits[0])
	default:
		r.Expand(op)
	}
}

// branch adds a gate under a test of one bit.
func (r *replayer) branch(op circuit.Op) {
	onZero, onOne := op.If.Holds(func(int) bool { return false }), op.If.Holds(func(int) bool { return true })
	bit, written := r.outcomes[op.If.Reads()[0]]
	if written && onZero != onOne {
		r.If = &circuit.Condition{Bits: []int{bit}}
		if onOne {
			r.If.Value = 1
		}
	}
	if r.If != nil || onZero {
		r.Expand(op)
	}
	r.If = nil
}

// underControls adds op where the controls are 1 and the condition holds.
func (r *replayer) underControls(op circuit.Op, condition *circuit.Condition, controls []int) {
	if condition == nil {
		r.controlled(op, controls)
		return
	}
	wires, zeros, possible := r.pattern(condition)
	switch {
	case !possible && !condition.Negate, possible && condition.Negate && len(wires) == 0:
		return
	case !possible:
	case len(wires) == 1 && len(zeros) == 0 && !condition.Negate && len(controls) == 0 && op.Gate != circuit.Measure:
		controls = wires
	default:
		// The wires of outcomes are as good as dephased, so the flag needs no undoing.
		flag := r.Scratch()
		r.flip(nil, zeros...)
		r.flip(wires, flag)
		r.flip(nil, zeros...)
		if condition.Negate {
			r.flip(nil, flag)
		}
		controls = append(slices.Clone(controls), flag)
	}
	r.underControls(op, condition.And, controls)
}

// pattern returns the wires that a test of equality reads, those among them that
// must be 0, and whether the test can hold at all: a bit never written is 0.
func (r *replayer) pattern(condition *circuit.Condition) (wires, zeros []int, possible bool) {
	possible = condition.Value>>len(condition.Bits) == 0
	for i, bit := range condition.Bits {
		wire, written := r.outcomes[bit]
		one := condition.Value>>i&1 == 1
		switch {
		case !written:
			possible = possible && !one
		case one:
			wires = append(wires, wire)
		default:
			wires, zeros = append(wires, wire), append(zeros, wire)
		}
	}
	return wires, zeros, possible
}

func (r *replayer) controlled(op circuit.Op, controls []int) {
	switch op.Gate {
	case circuit.Reset:
		r.drain(controls, op.Qubits[0])
	case circuit.Measure:
		outcome := r.Scratch()
		if old, written := r.outcomes[op.Bit]; written {
			r.flip([]int{old}, outcome)
			r.flip(append(slices.Clone(controls), old), outcome)
		}
		r.flip(slices.Concat(controls, op.Qubits), outcome)
		r.outcomes[op.Bit] = outcome
	default:
		own, targets, m := op.Split()
		r.Unitary(slices.Concat(controls, own), targets, m)
	}
}

// drain moves the wire's state to a new scratch wire where the controls are 1.
func (r *replayer) drain(controls []int, wire int) {
	bin := r.Scratch()
	r.flip(append(slices.Clone(controls), wire), bin)
	r.flip([]int{bin}, wire)
}

// flip applies x to each target where the controls are 1.
func (r *replayer) flip(controls []int, targets ...int) {
	for _, target := range targets {
		if len(controls) == 1 {
			r.Do(circuit.CX, controls[0], target)
		} else {
			r.Unitary(controls, []int{target}, circuit.X.On(target).Matrix())
		}
	}
}
