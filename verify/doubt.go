package verify

import (
	"slices"

	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/prepare"
)

// A witness is true of the circuit as it was read: with these inputs and outputs,
// and with the preparation ending here. Where hints settled that, a false hint
// could make a right circuit look wrong, so this file asks whether they may be false.

// layoutIsSure reports whether there is no sign that the inputs or outputs are not the circuit's.
func (r *prover) layoutIsSure() bool {
	if r.layoutDoubt == nil {
		doubt := r.doubtLayout()
		if r.layoutDoubt = &doubt; doubt != "" {
			r.note("%s; give the inputs and outputs to settle where the nodes are", doubt)
		}
	}
	return *r.layoutDoubt == ""
}

func (r *prover) doubtLayout() string {
	h, o := r.hints, r.options
	switch {
	case o.Inputs != nil && o.Outputs != nil:
		return ""
	case h.Err != nil:
		return "a hint cannot be read"
	case (h.Inputs == nil) != (h.Outputs == nil):
		return "only one of the inputs and the outputs is hinted"
	case h.Inputs != nil && (len(h.Inputs) != len(r.Inputs) || !h.Consistent()):
		return "the hints disagree on where the nodes end"
	case h.Inputs == nil && o.Outputs == nil && r.Results == nil && r.measuresElsewhere():
		return "the circuit measures other qubits than the nodes into c"
	case h.Inputs != nil && o.Inputs == nil && r.otherInputsFit():
		return "the blocks fit other inputs than those hinted"
	}
	return ""
}

// measuresElsewhere reports whether the circuit ends like one that has moved its nodes and measures them.
func (r *prover) measuresElsewhere() bool {
	c := r.Circuit
	return len(c.Registers) > 0 && c.Registers[0].Name == "c" && c.Registers[0].Size == len(r.Inputs) && len(c.FinalMeasurements()) >= len(r.Inputs)
}

// otherInputsFit reports whether every hinted block holds once a datum of the first wrong one starts elsewhere.
func (r *prover) otherInputsFit() bool {
	const maxTries = 64
	if len(r.hints.Sections) == 0 {
		return false
	}
	a := r.attempts[0]
	var data, wires []int
	for _, position := range a.ops[:min(len(a.ops), 1<<10)] {
		wires = append(wires, r.Circuit.Ops[position].Qubits...)
	}
	if a.step >= 0 {
		for _, node := range r.Steps[a.step].Nodes {
			data = append(data, ledger.Span(node*r.Width(), (node+1)*r.Width())...)
		}
	}
	for datum, w := range r.Inputs {
		if slices.Contains(wires, w) {
			data = append(data, datum)
		}
	}
	tries := 0
	for _, datum := range slices.Compact(slices.Sorted(slices.Values(data))) {
		for _, w := range r.hints.FirstQubits(r.Claim, datum) {
			if tries++; tries <= maxTries && w != r.Inputs[datum] && r.holdsWith(datum, w) {
				return true
			}
		}
	}
	return false
}

// holdsWith reports whether the hinted blocks all hold if the datum starts on the qubit.
func (r *prover) holdsWith(datum, qubit int) bool {
	claim := *r.Claim
	claim.Inputs = slices.Clone(r.Inputs)
	if other := slices.Index(claim.Inputs, qubit); other >= 0 {
		claim.Inputs[other] = claim.Inputs[datum]
	}
	claim.Inputs[datum] = qubit
	l, err := r.newLedger(&claim)
	for i := 0; i < len(r.sections) && err == nil && l.Bound <= r.Tolerance; i++ {
		err = r.sections[i].AddTo(r.ctx, l)
	}
	return err == nil && l.Bound <= r.Tolerance
}

// boundaryIsSure reports whether a proved preparation cannot have swallowed the
// first gates of the steps, which do nothing to some initial states.
func (r *prover) boundaryIsSure(a *attempt) bool {
	const maxTries, maxOps = 128, 1 << 16
	if !r.hints.Prepares || !a.hinted || r.stepsProved {
		return false
	}
	begun := make([]bool, r.Protocol.Network.Nodes)
	for i, step := range r.Steps {
		if !a.Done(i) && !slices.ContainsFunc(step.Nodes, func(node int) bool { return begun[node] }) {
			return false // it has lost its hint, and may lie in the preparation
		}
		for _, node := range step.Nodes {
			begun[node] = begun[node] || step.Alpha() > 0
		}
	}
	p, onData := r.preparation, false
	for end := len(p.Ops) - 1; end >= 0 && len(p.Ops)-end <= min(maxTries, maxOps/len(p.Ops)); end-- {
		onData = onData || slices.ContainsFunc(r.Circuit.Ops[end].Qubits, func(q int) bool { return slices.Contains(r.Inputs, q) })
		if onData && prepare.Check(r.ctx, r.Claim, p.Ops[:end], p.Owes, r.options.Initial).Bound <= r.Tolerance {
			return false
		}
	}
	return true
}
