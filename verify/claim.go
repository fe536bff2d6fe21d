package verify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
	"github.com/qgossip/qgossip/verify/internal/propose"
)

// What a local proof takes at most for each wire, operation and step.
const (
	bytesPerWire = 128
	bytesPerOp   = 64
	bytesPerStep = 512
)

// newClaim settles what the circuit is asked to be.
func newClaim(p *schedule.Protocol, c *circuit.Circuit, hints *propose.Hints, o Options) (*ledger.Claim, error) {
	if !(o.Tolerance >= 0) || math.IsInf(o.Tolerance, 0) {
		return nil, fmt.Errorf("the tolerance must be a positive number, not %g", o.Tolerance)
	}
	if !(c.Rounding >= 0) {
		return nil, fmt.Errorf("the circuit's rounding cannot be %g", c.Rounding)
	}
	if err := cmp.Or(p.RequireKinds("the proof", schedule.Permutations), p.Validate(), c.Validate(), noiseless(c), fitsNetwork(o, p.Network)); err != nil {
		return nil, err
	}
	steps, err := p.Steps()
	if err != nil {
		return nil, err
	}
	need := bytesPerWire*(float64(c.Qubits)+float64(c.Bits())) + bytesPerOp*float64(len(c.Ops)) + bytesPerStep*float64(len(steps))
	if err := memory.Require(need, "the proof", ""); err != nil {
		return nil, err
	}
	claim := &ledger.Claim{Protocol: p, Steps: steps, Circuit: c, Tolerance: cmp.Or(o.Tolerance, DefaultTolerance)}
	data := p.Network.Nodes * p.Network.Width()
	if claim.Inputs, err = layout("inputs", o.Inputs, hints.Inputs, data, c); err != nil {
		return nil, err
	}
	if claim.Outputs, err = layout("outputs", o.Outputs, hints.Outputs, data, c); err != nil {
		return nil, err
	}
	if top := max(slices.Max(claim.Inputs), slices.Max(claim.Outputs)); top >= c.Qubits {
		wider := *c
		wider.Qubits = top + 1
		claim.Circuit = &wider
	}
	claim.Results = results(claim, hints.Measures)
	return claim, nil
}

func noiseless(c *circuit.Circuit) error {
	for i := range c.Ops {
		op := &c.Ops[i]
		if op.Gate == circuit.Kraus || op.Gate == circuit.BitFlip {
			return errors.New("a circuit with noise cannot be proved; give the circuit without it")
		}
		if op.Gate == circuit.Unitary && !(local.GateError(op) < 1e-6) {
			return fmt.Errorf("the matrix of operation %d is not unitary", i)
		}
	}
	return nil
}

func fitsNetwork(o Options, n schedule.Network) error {
	rho := o.Initial
	if rho == nil || rho.Nodes == n.Nodes && rho.Levels == n.Dimension || rho.Nodes == n.Nodes*n.Width() && rho.Levels == 2 {
		return nil
	}
	return fmt.Errorf("the initial state has %d nodes of %d levels, and the network %d of %d", rho.Nodes, rho.Levels, n.Nodes, n.Dimension)
}

// errLayout marks a hinted layout that cannot be used. The caller can still give one.
var errLayout = errors.New("give the inputs and outputs to overrule the hints")

// layout returns the qubit of each datum: as given, or else as hinted, or else in order.
func layout(name string, given, hinted []int, data int, c *circuit.Circuit) ([]int, error) {
	switch {
	case given != nil:
		return given, checkLayout("the "+name, given, data, c)
	case hinted != nil:
		if err := checkLayout("the hinted "+name, hinted, data, c); err != nil {
			return nil, fmt.Errorf("%w; %w", err, errLayout)
		}
		return hinted, nil
	case data > c.Qubits && declares(c):
		return nil, fmt.Errorf("the protocol's nodes take %d qubits, and the circuit has only %d", data, c.Qubits)
	}
	return ledger.Span(0, data), nil
}

// declares reports whether the circuit says how many qubits it has. One on physical
// qubits does not, so a node that stays idle may lie beyond those in use.
func declares(c *circuit.Circuit) bool { return !c.Physical && c.Qubits > 0 }

func checkLayout(name string, qubits []int, data int, c *circuit.Circuit) error {
	const maxIdle = 1 << 20
	if len(qubits) != data {
		return fmt.Errorf("%s list %d qubits, and the protocol's nodes take %d", name, len(qubits), data)
	}
	seen := make(map[int]bool, data)
	for _, q := range qubits {
		if q < 0 || q >= c.Qubits && (declares(c) || q-c.Qubits > maxIdle) {
			return fmt.Errorf("%s list qubit %d, which is not among the circuit's %d", name, q, c.Qubits)
		}
		if seen[q] {
			return fmt.Errorf("%s list qubit %d twice", name, q)
		}
		seen[q] = true
	}
	return nil
}

// results returns the wires into which the circuit should measure the data, or nil
// if it is not a circuit that measures them. They are the register c, or failing
// that one into which an output is measured at the end.
func results(claim *ledger.Claim, hinted bool) []int {
	c, data := claim.Circuit, len(claim.Outputs)
	isOutput := make([]bool, c.Qubits)
	for _, q := range claim.Outputs {
		isOutput[q] = true
	}
	bit := -1
	for _, position := range c.FinalMeasurements() {
		if op := &c.Ops[position]; isOutput[op.Qubits[0]] {
			bit = op.Bit
		}
	}
	var wires []int
	first := 0
	for _, r := range c.Registers {
		own := ledger.Span(c.Qubits+first, c.Qubits+first+min(data, r.Size))
		if r.Size >= data && r.Name == "c" && (hinted || bit >= 0) {
			return own
		}
		// The reader calls Braket's feedback keys m, or m_ if that is taken. A device never reports them.
		if r.Size >= data && strings.TrimRight(r.Name, "_") != "m" && first <= bit && bit < first+r.Size {
			wires = own
		}
		first += r.Size
	}
	return wires
}
