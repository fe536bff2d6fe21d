package whole

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// Limits, by the data and the peak of live qubits together.
const (
	// promisedSize is the size up to which the comparison may go on for a minute or two.
	promisedSize = 14
	promisedWork = 1 << 35
	// maxSize is the size up to which it is tried for some seconds.
	maxSize       = 22
	trialWork     = 1 << 30
	maxAmplitudes = 1 << 24
)

// Options are those of the caller's that long work needs.
type Options struct {
	Threads  int
	Progress func(done, total int)
}

// Distance bounds the diamond distance between the protocol's steps and what the
// circuit does between its preparation, if it has one, and any final measurements.
// It covers the inputs that use only the nodes' levels.
func Distance(ctx context.Context, claim *ledger.Claim, start *ledger.Start, o Options) (float64, error) {
	if 2*len(claim.Inputs) > maxSize {
		return 0, local.ErrTooLarge
	}
	ops, rounding, err := body(claim, start)
	if err != nil {
		return 0, err
	}
	p, inputs := newPlan(withOps(claim, ops), claim.Inputs, claim.Outputs), slices.Clone(claim.Inputs)
	for w, needed := range p.needed {
		if needed && start != nil && slices.Contains(start.Dirty, w) {
			inputs = append(inputs, w)
		}
	}
	budget := local.Budget{Amplitudes: maxAmplitudes, Work: trialWork, Plain: true, Threads: o.Threads}
	if size := len(inputs) + p.peak; size > maxSize {
		return 0, local.ErrTooLarge
	} else if size <= promisedSize {
		budget.Work = promisedWork
	}
	target, slack, err := protocolChannel(ctx, claim, budget)
	if err != nil {
		return 0, err
	}
	d, outputs, err := p.dilate(ctx, inputs, budget, o)
	if err != nil {
		return 0, err
	}
	distance, err := d.Distance(ctx, outputs, target)
	return distance + slack + rounding, err
}

// body returns operations that should be the steps alone, and a bound on the rounding in those that it adds.
func body(claim *ledger.Claim, start *ledger.Start) ([]circuit.Op, float64, error) {
	c := claim.Circuit
	var ops []circuit.Op
	skip := make([]bool, len(c.Ops))
	if start != nil {
		if !claim.Leads(start.Ops) {
			return nil, 0, errors.New("its preparation does not come first")
		}
		for _, debt := range start.Owes {
			ops = ledger.Pay(ops, debt.Qubit, debt.Angles, true)
		}
		for _, position := range start.Ops {
			skip[position] = true
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(claim.Outputs)))) < len(claim.Outputs) {
		return nil, 0, errors.New("it measures one qubit for several nodes")
	}
	lastWrite, final := map[int]int{}, c.FinalMeasurements()
	for position := range c.Ops {
		if op := &c.Ops[position]; op.Gate == circuit.Measure {
			lastWrite[c.Qubits+op.Bit] = position
		}
	}
	for datum, w := range claim.Results {
		position, written := lastWrite[w]
		if _, isFinal := slices.BinarySearch(final, position); !written || !isFinal || skip[position] || c.Ops[position].Qubits[0] != claim.Outputs[datum] {
			return nil, 0, errors.New("it does not end by measuring each output into its bit")
		}
		skip[position] = true
	}
	for position, op := range c.Ops {
		if !skip[position] {
			ops = append(ops, op)
		}
	}
	if claim.Results == nil {
		return ops, 0, nil
	}
	back := linalg.Dagger(claim.Protocol.Observable.Rotation())
	for node := range slices.Chunk(claim.Outputs, claim.Width()) {
		ops = append(ops, ledger.Unitary(back, node...))
	}
	return ops, 3 * local.Defect(back) * float64(len(claim.Outputs)), nil
}

// begin returns the identity on the first wires, of which the data come first and use only the nodes' levels.
func begin(claim *ledger.Claim, wires int, budget local.Budget) (*local.Dilation, error) {
	d, err := local.Identity(ledger.Span(0, wires), budget)
	if err != nil {
		return nil, err
	}
	d.Restrict(func(column int) bool {
		for rest := column >> (wires - len(claim.Inputs)); rest > 0; rest >>= claim.Width() {
			if rest&(1<<claim.Width()-1) >= claim.Protocol.Network.Dimension {
				return false
			}
		}
		return true
	})
	return d, nil
}

// protocolChannel returns the steps as Kraus operators, and a bound on their error.
func protocolChannel(ctx context.Context, claim *ledger.Claim, budget local.Budget) (local.Channel, float64, error) {
	data, slack := len(claim.Inputs), 0.0
	d, err := begin(claim, data, budget)
	if err != nil {
		return local.Channel{}, 0, err
	}
	for i, step := range claim.Steps {
		choices, rounding := choicesOf(step, claim)
		slack += rounding
		if err := d.Mix(choices); err != nil {
			return local.Channel{}, 0, err
		}
		if err := cmp.Or(d.Compress(ctx), d.Pace(i+1, len(claim.Steps))); err != nil {
			return local.Channel{}, 0, err
		}
	}
	return d.Channel(ledger.Span(0, data)), slack + d.Slack(), nil
}

// choicesOf writes a step for Dilation.Mix, and bounds the error of that.
func choicesOf(step schedule.Step, claim *ledger.Claim) (choices []local.Choice, rounding float64) {
	if step.Kind == schedule.OneNode {
		for _, k := range step.Operation.Kraus() {
			choices = append(choices, local.Choice{Gates: []circuit.Op{ledger.Unitary(k, step.Nodes[0])}, P: 1})
		}
		return choices, ledger.KrausError(step.Operation) * math.Exp2(float64(len(claim.Inputs))/2)
	}
	choices = []local.Choice{{P: 1}}
	for _, move := range step.Moves {
		choices[0].P -= move.P
		choices = append(choices, local.Choice{Gates: swaps(move, claim.Width()), P: move.P})
	}
	return choices, float64(len(choices))*local.Unit + max(0, -choices[0].P)
}

// swaps writes a permutation of nodes as exchanges of data.
func swaps(move schedule.Move, width int) []circuit.Op {
	var ops []circuit.Op
	at := slices.Clone(move.From) // where each state that is to move is now
	for i, to := range move.To {
		if at[i] == to {
			continue
		}
		for k := range width {
			ops = append(ops, circuit.Swap.On(at[i]*width+k, to*width+k))
		}
		at[slices.Index(at, to)], at[i] = at[i], to
	}
	return ops
}

// dilate runs the plan, and returns the dilation with the numbers that it has for the outputs.
func (p *plan) dilate(ctx context.Context, inputs []int, budget local.Budget, o Options) (*local.Dilation, []int, error) {
	d, err := begin(p.Claim, len(inputs), budget)
	if err != nil {
		return nil, nil, err
	}
	var s local.Slots
	for _, w := range inputs {
		s.Number(w)
	}
	for i, position := range p.order {
		op := ledger.Renumber(p.Circuit.Ops[position], p.Circuit.Qubits, new([]int), s.Number)
		if err := cmp.Or(d.RunAndForget(ctx, op, &s, p.ends[position], len(p.Outputs)), d.Pace(i+1, len(p.order))); err != nil {
			return nil, nil, err
		}
		if o.Progress != nil {
			o.Progress(i+1, len(p.order))
		}
	}
	outputs := make([]int, len(p.Outputs))
	for datum, w := range p.Outputs {
		outputs[datum] = s.Number(w)
	}
	return d, outputs, nil
}
