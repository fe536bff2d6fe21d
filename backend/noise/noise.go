// Package noise adds a device's errors to a circuit, as operations that any engine runs.
//
// Each gate is followed by depolarising noise and then by relaxation for its duration,
// with the strength that gives the pair the gate's calibrated error. A reset may leave
// a 1, a measurement may be misrecorded, and a qubit relaxes while it waits. The model
// is at zero temperature, and has no crosstalk, leakage or coherent error.
package noise

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/timeline"
)

// Options choose what Apply adds. The zero value adds everything.
type Options struct {
	// NoIdle leaves out relaxation between operations, and during measurements and delays.
	NoIdle bool
	// ResetByReadout gives a reset for which the device states no error the mean error of
	// the qubit's readout. IBM states none, though its reset is a measurement and a flip.
	ResetByReadout bool
	// Keep is the Keep of the backend.Job that will run the circuit. When it is not nil
	// the result is a state: final measurements get no readout error, and a kept qubit
	// that has none relaxes until the circuit ends. A circuit that measures nothing
	// keeps all its qubits by default.
	Keep []int
}

// Apply returns the circuit with the device's noise. The circuit must consist of the
// device's native gates on its live qubits and links, and is not changed.
func Apply(c *circuit.Circuit, d *device.Device, opts Options) (*circuit.Circuit, error) {
	costs, err := d.Costs(c)
	if err != nil {
		return nil, err
	}
	b := builder{device: d, idle: !opts.NoIdle, resetByReadout: opts.ResetByReadout, ops: make([]circuit.Op, 0, 2*len(c.Ops)), channels: newChannels()}
	var waits []timeline.Wait
	if !opts.NoIdle {
		waits = timeline.Of(c, len(d.Qubits), func(op int) float64 { return costs[op].Duration }).Waits
	}
	var ignored []int
	if opts.Keep != nil {
		ignored = c.FinalMeasurements()
	}
	positions := make([]int, len(c.Ops), len(c.Ops)+1)
	for i := range c.Ops {
		op := &c.Ops[i]
		positions[i] = len(b.ops)
		for ; len(waits) > 0 && waits[0].Before == i; waits = waits[1:] {
			b.relax(waits[0].Qubit, waits[0].Time)
		}
		b.ops = append(b.ops, *op)
		if len(ignored) > 0 && ignored[0] == i {
			ignored = ignored[1:]
		} else if err := b.follow(op, costs[i]); err != nil {
			return nil, err
		}
	}
	kept := keptQubits(c, opts.Keep)
	for _, w := range waits {
		if kept[w.Qubit] {
			b.relax(w.Qubit, w.Time)
		}
	}
	noisy := *c
	noisy.Ops, noisy.Comments = b.ops, moveComments(c.Comments, append(positions, len(b.ops)))
	return &noisy, nil
}

func keptQubits(c *circuit.Circuit, keep []int) map[int]bool {
	if keep == nil && !slices.ContainsFunc(c.Ops, func(op circuit.Op) bool { return op.Gate == circuit.Measure }) {
		keep = c.UsedQubits()
	}
	kept := map[int]bool{}
	for _, q := range keep {
		kept[q] = true
	}
	return kept
}

func moveComments(comments []circuit.Comment, positions []int) []circuit.Comment {
	moved := slices.Clone(comments)
	for i := range moved {
		moved[i].Before = positions[min(moved[i].Before, len(positions)-1)]
	}
	return moved
}

// builder collects the noisy circuit's operations.
type builder struct {
	device               *device.Device
	idle, resetByReadout bool
	ops                  []circuit.Op
	channels             *channels
}

// follow adds the noise that comes after an operation.
func (b *builder) follow(op *circuit.Op, cost device.Cost) error {
	switch op.Gate {
	case circuit.Barrier:
	case circuit.Measure:
		return b.misread(op)
	case circuit.Reset:
		if misread := b.device.Qubits[op.Qubits[0]].Misread; b.resetByReadout && cost.Error == 0 {
			cost.Error = (misread[0] + misread[1]) / 2
		}
		b.damp(op.Qubits[0], flip(cost.Error), op.If)
		if b.idle && op.If != nil {
			b.relax(op.Qubits[0], cost.Duration)
		}
	default:
		b.followGate(op, cost)
	}
	return nil
}

func (b *builder) misread(op *circuit.Op) error {
	misread := b.device.Qubits[op.Qubits[0]].Misread
	if misread == [2]float64{} {
		return nil
	}
	if slices.Contains(op.If.Reads(), op.Bit) {
		return fmt.Errorf("cannot add readout error to the measurement of qubit %d, which overwrites a bit of its own condition", op.Qubits[0])
	}
	b.ops = append(b.ops, circuit.Op{Gate: circuit.BitFlip, Bit: op.Bit, Params: misread[:], If: op.If})
	return nil
}

func (b *builder) followGate(op *circuit.Op, cost device.Cost) {
	if cost == (device.Cost{}) {
		return
	}
	var decays [2]damping
	fidelity := 1.0
	for i, q := range op.Qubits {
		decays[i] = b.relaxation(q, cost.Duration)
		fidelity *= decays[i].processFidelity()
	}
	strength := depolarisingStrength(len(op.Qubits), cost.Error, fidelity)
	// The time passes whether or not the condition holds.
	decayIf := op.If
	if b.idle {
		decayIf = nil
	}
	switch {
	case len(op.Qubits) == 1 && decayIf == op.If:
		decays[0] = depolarising(strength).then(decays[0])
	case len(op.Qubits) == 1:
		b.damp(op.Qubits[0], depolarising(strength), op.If)
	case strength > 0:
		b.ops = append(b.ops, circuit.Op{Gate: circuit.Kraus, Qubits: op.Qubits, Operators: b.channels.ofPair(strength), If: op.If})
	}
	for i, q := range op.Qubits {
		b.damp(q, decays[i], decayIf)
	}
}

func (b *builder) relaxation(qubit int, time float64) damping {
	population, coherence := b.device.Qubits[qubit].Decay(time)
	return damping{down: 1 - population, coherence: coherence}
}

func (b *builder) relax(qubit int, time float64) { b.damp(qubit, b.relaxation(qubit, time), nil) }

func (b *builder) damp(qubit int, d damping, condition *circuit.Condition) {
	if d != (damping{coherence: 1}) {
		b.ops = append(b.ops, circuit.Op{Gate: circuit.Kraus, Qubits: []int{qubit}, Operators: b.channels.ofQubit(d), If: condition})
	}
}
