package infer

import (
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// maxOutcomes bounds those that are remembered, since an optimised circuit may repeat no block.
const maxOutcomes = 1 << 12

// outcome is what a trial showed, on wires numbered as in its cone.
type outcome struct {
	// outlets is nil if some datum was seen to be lost among the wires.
	outlets []outlet
	// running and reading are the work that it took. A remembered outcome is charged
	// the same, so that the search gives up at the same point.
	running, reading float64
}

// memory holds the outcomes of recent trials, and space that each trial uses in turn.
type memory struct {
	outcomes map[string]outcome
	gates    []circuit.Op
	qubits   []int
	key      []byte
}

// trial runs a growing cone's operations on every state of its data. Only the latest trial is of use.
type trial struct {
	*cutter
	// inputs are the wires that hold data at the start, and numbered is those in the cone.
	inputs, numbered []int
	// listed counts the cone's operations that are among the gates.
	listed int
	// dilation has been through the first ran gates, and size counts its amplitudes.
	dilation *local.Dilation
	ran      int
	size     float64
	// running is the work of those gates, and charged that which the search has counted.
	running, charged float64
}

func (t *cutter) newTrial(c *cone) *trial {
	run := &trial{cutter: t}
	t.gates, t.qubits = t.gates[:0], t.qubits[:0]
	for i, w := range c.wires {
		if t.gates = ledger.Pay(t.gates, i, t.debts[w], true); t.holds[w] {
			run.inputs, run.numbered = append(run.inputs, w), append(run.numbered, i)
		}
	}
	return run
}

// outlets reads the wires at the cone's end. Unless thorough, it returns nil once some datum is seen to be lost among them.
func (t *trial) outlets(ctx context.Context, c *cone, thorough bool) ([]outlet, error) {
	// Bits that are never read share the last number.
	number := func(w int) int { return (slices.Index(c.wires, w) + local.MaxWires) % local.MaxWires }
	for _, position := range c.ops[t.listed:] {
		t.gates = append(t.gates, ledger.Renumber(t.Circuit.Ops[position], t.Circuit.Qubits, &t.qubits, number))
	}
	t.listed = len(c.ops)
	seen, err := t.recall(ctx, len(c.wires), thorough)
	t.work += max(0, seen.running-t.charged) + seen.reading
	t.charged = seen.running
	outlets := slices.Clone(seen.outlets)
	for i := range outlets {
		outlets[i].wire, outlets[i].live = c.wires[i], t.live[c.wires[i]][c.taken[i]]
	}
	return outlets, err
}

// recall returns the outcome of the gates so far, and runs them only if it is not remembered.
// After an error it holds just the work that was spent.
func (t *trial) recall(ctx context.Context, wires int, thorough bool) (outcome, error) {
	t.key = ledger.AppendGates(ledger.AppendWires(append(t.key[:0], byte(wires)), t.numbered), t.gates)
	if thorough {
		t.key = append(t.key, '!')
	}
	if seen, isKnown := t.outcomes[string(t.key)]; isKnown || ctx.Err() != nil {
		return seen, ctx.Err()
	}
	if err := t.run(ctx); err != nil {
		return outcome{running: t.running}, err
	}
	if len(t.outcomes) == maxOutcomes {
		clear(t.outcomes)
	}
	seen := t.read(wires, thorough)
	t.outcomes[string(t.key)] = seen
	return seen, nil
}

// run takes the dilation through the rest of the gates.
func (t *trial) run(ctx context.Context) (err error) {
	if t.dilation == nil {
		if t.dilation, err = local.Identity(t.numbered, local.Budget{Amplitudes: t.maxAmplitudes, Work: 1 << 30, Plain: true, Threads: 1}); err != nil {
			return err
		}
	}
	for ; t.ran < len(t.gates); t.ran++ {
		before := t.dilation.Work
		if err := t.dilation.Run(ctx, &t.gates[t.ran]); err != nil {
			return err
		}
		t.size = t.dilation.Work - before
		t.running += t.size
	}
	return nil
}

func (t *trial) read(wires int, thorough bool) outcome {
	outlets, work := make([]outlet, wires), 0.0
	for i := 0; i < wires && len(t.inputs) == 0; i++ {
		_, outlets[i].shift = t.dilation.Transfer(i, -1)
	}
	for input := range t.inputs {
		work += 2 * t.size * float64(wires)
		found := 0.0
		for i := range outlets {
			linear, shift := t.dilation.Transfer(i, input)
			o, share := &outlets[i], matrix(linear).size()
			o.transfer, o.shift, o.share, found = append(o.transfer, linear), shift, o.share+share, found+share
		}
		if !thorough && len(t.inputs) > 1 && math.Abs(1-found) > slight {
			return outcome{nil, t.running, work}
		}
	}
	for i := range outlets {
		outlets[i].measureMisfit()
	}
	return outcome{outlets, t.running, work}
}
