// Package timeline lays a circuit out in time, so that a device's estimates and its
// noise model agree on when each qubit waits. Times are in seconds.
package timeline

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// Timeline is a circuit laid out in time, with each operation as late as it can be.
type Timeline struct {
	// Waits are in the order of the operations that end them.
	Waits    []Wait
	Duration float64
}

// Wait is a time in which a qubit holds a state that can decay, and no gate acts on it.
// That leaves out the time before its first operation, before a reset, and from its
// final measurement on. It includes the time of any other measurement.
type Wait struct {
	// Before is the position of the operation that ends the wait, or the number of
	// operations for a wait that lasts until the circuit ends.
	Before int
	Qubit  int
	Time   float64
}

// Of schedules a valid circuit on a chip with so many qubits. It asks for the
// duration of each operation by its position.
func Of(c *circuit.Circuit, qubits int, duration func(op int) float64) *Timeline {
	t := &Timeline{}
	t.findWaits(c, qubits, duration, t.placeLate(c, qubits, duration))
	return t
}

// placeLate sets the duration, and returns how long before the end each operation starts.
func (t *Timeline) placeLate(c *circuit.Circuit, qubits int, duration func(int) float64) []float64 {
	leads := make([]float64, len(c.Ops))
	qubitLead, readLead := make([]float64, qubits), map[int]float64{}
	for i := len(c.Ops) - 1; i >= 0; i-- {
		op := &c.Ops[i]
		operands := op.Qubits
		if op.Gate == circuit.Barrier { // it may span a register that is wider than the chip
			operands = slices.DeleteFunc(slices.Clone(operands), func(q int) bool { return q >= qubits })
		}
		var end float64
		for _, q := range operands {
			end = max(end, qubitLead[q])
		}
		// A condition waits for the measurement that it tests. Using the bit again
		// delays nothing, since a controller is free to store the result elsewhere.
		if op.Gate == circuit.Measure {
			end = max(end, readLead[op.Bit])
			if op.If == nil {
				delete(readLead, op.Bit)
			}
		}
		leads[i] = end + duration(i)
		for _, q := range operands {
			qubitLead[q] = leads[i]
		}
		for _, bit := range op.If.Reads() {
			readLead[bit] = max(readLead[bit], leads[i])
		}
		t.Duration = max(t.Duration, leads[i])
	}
	return leads
}

func (t *Timeline) findWaits(c *circuit.Circuit, qubits int, duration func(int) float64, leads []float64) {
	// since holds how long before the end each qubit began to wait, or 0 if it has no state.
	since := make([]float64, qubits)
	final := c.FinalMeasurements()
	for i := range c.Ops {
		op := &c.Ops[i]
		if op.Gate == circuit.Barrier {
			continue
		}
		for _, q := range op.Qubits {
			if since[q] > leads[i] && (op.Gate != circuit.Reset || op.If != nil) {
				t.addWait(i, q, since[q]-leads[i])
			}
			switch {
			case len(final) > 0 && final[0] == i:
				final = final[1:]
				since[q] = 0
			case op.Gate == circuit.Measure:
				since[q] = leads[i]
			default:
				since[q] = leads[i] - duration(i)
			}
		}
	}
	for q, time := range since {
		t.addWait(len(c.Ops), q, time)
	}
}

// addWait rounds to a femtosecond, so that waits which differ by rounding error are equal.
func (t *Timeline) addWait(before, qubit int, time float64) {
	const shortest, perSecond = 1e-12, 1e15
	if time >= shortest {
		t.Waits = append(t.Waits, Wait{before, qubit, math.Round(time*perSecond) / perSecond})
	}
}
