package compile

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/synth"
)

// Cost is what a circuit takes to run.
type Cost struct {
	// Qubits counts the qubits that hold a datum or that some operation acts on.
	Qubits int
	// TwoQubitGates counts a swap as 3 and a cswap as 7, the CX gates that they
	// stand for. A gate under a condition counts in full.
	TwoQubitGates int
	// TwoQubitDepth is the most of those gates on one chain of dependent operations.
	TwoQubitDepth int
	// Duration, in seconds, and Fidelity are the device's estimates, or 0 without a device.
	Duration, Fidelity float64
}

// cost prices the circuit, and refuses one that its device would not accept.
func (j *job) cost(r *Result) (Cost, error) {
	cost := count(r.Circuit, slices.Concat(r.Inputs, r.Outputs))
	if j.Device == nil {
		return cost, nil
	}
	if err := j.Device.Check(r.Circuit); err != nil {
		return cost, err
	}
	estimate, err := j.Device.Estimate(r.Circuit)
	cost.Duration, cost.Fidelity = estimate.Duration, estimate.Fidelity
	return cost, err
}

func count(c *circuit.Circuit, held []int) Cost {
	var cost Cost
	used, qubitDepth, bitDepth := make([]bool, c.Qubits), make([]int, c.Qubits), make([]int, c.Bits())
	for _, q := range held {
		used[q] = true
	}
	for i := range c.Ops {
		op := &c.Ops[i]
		depth, gates := 0, synth.TwoQubitGates(*op)
		for _, q := range op.Qubits {
			depth = max(depth, qubitDepth[q])
		}
		for _, bit := range op.If.Reads() {
			depth = max(depth, bitDepth[bit])
		}
		depth += gates
		for _, q := range op.Qubits {
			used[q], qubitDepth[q] = true, depth
		}
		if op.Gate == circuit.Measure {
			bitDepth[op.Bit] = depth
		}
		cost.TwoQubitGates += gates
		cost.TwoQubitDepth = max(cost.TwoQubitDepth, depth)
	}
	for _, isUsed := range used {
		if isUsed {
			cost.Qubits++
		}
	}
	return cost
}
