package device

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
)

// Check reports the first reason why the device would not accept the circuit: a gate that
// is not native, a dead or missing qubit or link, a reset, measurement or condition that
// it cannot perform, or a vendor's limit. Qubit numbers are the device's labels.
func (d *Device) Check(c *circuit.Circuit) error {
	if _, err := d.Costs(c); err != nil {
		return err
	}
	if err := d.checkControl(c); err != nil {
		return err
	}
	return d.checkLimits(c)
}

// checkControl checks the measurements within the circuit and what depends on them.
func (d *Device) checkControl(c *circuit.Circuit) error {
	final := c.FinalMeasurements()
	wiring := feedback{groups: d.FeedbackGroups, writer: map[int]int{}, source: map[int]int{}}
	for i := range c.Ops {
		op := &c.Ops[i]
		var err error
		switch {
		case len(final) > 0 && final[0] == i:
			final = final[1:]
		case op.Gate == circuit.Measure && !d.MidMeasure:
			err = errors.New("it measures only at the end of a circuit")
		case op.If == nil:
		case d.FeedForward:
			err = d.Limits.checkBranch(op)
		case d.Reset == FeedbackReset:
			err = wiring.connect(op)
		default:
			err = errors.New("it has no feed-forward, so nothing can depend on a measured bit")
		}
		if err != nil {
			return d.refuse(c, i, err)
		}
		if op.Gate == circuit.Measure {
			wiring.writer[op.Bit] = op.Qubits[0]
		}
	}
	return nil
}

func (l *Limits) checkBranch(op *circuit.Op) error {
	if l.GatesOnlyInBranches && (op.Gate == circuit.Measure || op.Gate == circuit.Reset) {
		return errors.New("only gates can stand under a condition")
	}
	if l.GatesOnlyInBranches && op.If.And != nil {
		return errors.New("conditions cannot be nested")
	}
	if bits := len(op.If.Reads()); l.ConditionBits > 0 && bits > l.ConditionBits {
		return fmt.Errorf("its condition tests %d bits, and the limit is %d", bits, l.ConditionBits)
	}
	return nil
}

// feedback follows IQM's rules: a prx may depend on one measurement, and each qubit
// listens to one qubit of its group for the whole circuit.
type feedback struct {
	groups [][]int
	writer map[int]int // for a bit, the qubit last measured into it
	source map[int]int // for a qubit, the one that it listens to
}

func (f *feedback) connect(op *circuit.Op) error {
	test := op.If
	if op.Gate != circuit.PRX || test.And != nil || len(test.Bits) != 1 || test.Value > 1 || (test.Value == 1) == test.Negate {
		return errors.New("only a prx can have a condition, and only that one measured bit is 1")
	}
	target := op.Qubits[0]
	source, measured := f.writer[test.Bits[0]]
	if !measured {
		return errors.New("its condition tests a bit that no measurement has written")
	}
	if earlier, listening := f.source[target]; listening && earlier != source {
		return fmt.Errorf("a qubit can depend on one qubit only, not on both %d and %d", earlier, source)
	}
	together := func(group []int) bool { return slices.Contains(group, source) && slices.Contains(group, target) }
	if source != target && !slices.ContainsFunc(f.groups, together) {
		return fmt.Errorf("it depends on qubit %d, and no feedback group holds the two", source)
	}
	f.source[target] = source
	return nil
}

// tally counts what vendors limit.
type tally struct {
	twoQubitGates, pulses, rzGates, broadcasts int
	instructions                               []int
}

func (d *Device) tally(c *circuit.Circuit) tally {
	t := tally{instructions: make([]int, len(d.Qubits))}
	basis, unsent := pulses[d.Basis], map[int]bool{}
	for i := range c.Ops {
		op := &c.Ops[i]
		if bits := op.If.Reads(); slices.ContainsFunc(bits, func(bit int) bool { return unsent[bit] }) {
			t.broadcasts++
			for _, bit := range bits {
				delete(unsent, bit)
			}
		}
		var weight int // IBM's count of control instructions
		switch {
		case op.Gate == circuit.Barrier:
			continue
		case op.Gate == circuit.Measure:
			weight, unsent[op.Bit] = 10, true
		case op.Gate == circuit.Reset:
			weight = 17
		case len(op.Qubits) == 2:
			weight = 5
			t.twoQubitGates++
		case basis[op.Gate] == 0:
			weight = 1
			t.rzGates++
		default:
			weight = 2 * basis[op.Gate]
			t.pulses += basis[op.Gate]
		}
		for _, q := range op.Qubits {
			t.instructions[q] += weight
		}
	}
	return t
}

func (d *Device) checkLimits(c *circuit.Circuit) error {
	if d.Limits == (Limits{}) {
		return nil
	}
	t := d.tally(c)
	const initialisation = 50
	busiest, widest := initialisation, 0
	for _, count := range t.instructions {
		busiest = max(busiest, initialisation+count)
	}
	for _, r := range c.Registers {
		widest = max(widest, r.Size)
	}
	for _, item := range []struct {
		count, limit int
		what         string
	}{
		{t.twoQubitGates, d.Limits.TwoQubitGates, "two-qubit gates"},
		{t.pulses, d.Limits.Pulses, "one-qubit pulses"},
		{t.rzGates, d.Limits.RZGates, "rz gates"},
		{busiest, d.Limits.Instructions, "control instructions on one qubit"},
		{t.broadcasts, d.Limits.Broadcasts, "conditions on newly measured bits"},
		{len(c.Registers), d.Limits.Registers, "classical registers"},
		{widest, d.Limits.RegisterBits, "bits in one register"},
	} {
		if item.limit > 0 && item.count > item.limit {
			return diag.TooLarge("", "the circuit has %d %s, and %s accepts at most %d", item.count, item.what, d.Name, item.limit)
		}
	}
	return nil
}
