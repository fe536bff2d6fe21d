package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
	"github.com/qgossip/qgossip/verify/internal/propose"
	"github.com/qgossip/qgossip/verify/internal/reading"
)

// What a local proof takes at most for each wire, operation and step.
const (
	bytesPerWire = 128
	bytesPerOp   = 64
	bytesPerStep = 512
)

// inquiry holds a circuit and a protocol, and what has come of each reading of the circuit.
type inquiry struct {
	*reading.Question
	protocol *schedule.Protocol
	steps    []schedule.Step
	options  Options
	hints    *propose.Hints
	// tried has a prover for each reading so far, the likeliest first. Of those, proved
	// is one that is equal, and open the first that is plausible and was not decided.
	tried        []*prover
	proved, open *prover
}

func newInquiry(p *schedule.Protocol, c *circuit.Circuit, o Options) (*inquiry, error) {
	if !(o.Tolerance >= 0) || math.IsInf(o.Tolerance, 0) {
		return nil, fmt.Errorf("the tolerance must be a positive number, not %g", o.Tolerance)
	}
	if !(c.Rounding >= 0) {
		return nil, fmt.Errorf("the circuit's rounding cannot be %g", c.Rounding)
	}
	if err := cmp.Or(p.RequireKinds("the proof", schedule.Permutations, schedule.OneNode), p.Validate(), c.Validate(), noiseless(c), fitsNetwork(o, p.Network)); err != nil {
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
	in := &inquiry{protocol: p, steps: steps, options: o, hints: propose.Read(c)}
	in.Question, err = reading.New(p, c, in.hints, reading.Given{Inputs: o.Inputs, Outputs: o.Outputs, Bits: o.Bits, Prepared: o.Prepared})
	return in, err
}

// claim returns the statement that a reading makes.
func (in *inquiry) claim(read reading.Reading) *ledger.Claim {
	claim := &ledger.Claim{
		Protocol: in.protocol, Steps: in.steps, Circuit: in.Circuit, Inputs: read.Inputs, Outputs: read.Outputs,
		Tolerance: cmp.Or(in.options.Tolerance, DefaultTolerance),
	}
	if top := max(slices.Max(read.Inputs), slices.Max(read.Outputs)); top >= in.Qubits {
		wider := *in.Circuit
		wider.Qubits = top + 1
		claim.Circuit = &wider
	}
	for _, bit := range read.Bits {
		claim.Results = append(claim.Results, claim.Circuit.Qubits+bit)
	}
	if claim.Results != nil {
		reading.Trim(claim)
	}
	return claim
}

func noiseless(c *circuit.Circuit) error {
	for i := range c.Ops {
		op := &c.Ops[i]
		if op.Gate == circuit.Kraus || op.Gate == circuit.BitFlip {
			return diag.Hinted("give the circuit without it", "a circuit with noise cannot be proved")
		}
		if op.Gate == circuit.Unitary && !(local.GateError(op) < 1e-6) {
			return fmt.Errorf("the matrix of operation %d is not unitary", i)
		}
	}
	return nil
}

func fitsNetwork(o Options, n schedule.Network) error {
	rho := o.Initial
	if rho == nil {
		return nil
	}
	ofNodes := rho.Nodes == n.Nodes && rho.Levels == n.Dimension
	ofTheirQubits := rho.Nodes == n.Nodes*n.Width() && rho.Levels == 2
	if ofNodes || ofTheirQubits {
		return nil
	}
	return fmt.Errorf("the initial state has %d nodes of %d levels, and the network %d of %d", rho.Nodes, rho.Levels, n.Nodes, n.Dimension)
}
