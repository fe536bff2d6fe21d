package verify

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/prepare"
	"github.com/qgossip/qgossip/verify/internal/reading"
)

// A witness is true of the circuit as it was read: with these inputs, outputs and bits,
// and with the preparation ending here. Where a hint or a default settled that, a right
// circuit could look wrong, so this file asks whether what was assumed may be false.

// layoutIsSure reports whether there is no sign that the inputs or outputs are not the circuit's.
func (r *prover) layoutIsSure() bool {
	if r.layoutObjection == nil {
		objection := r.objectToLayout()
		if r.layoutObjection = &objection; objection != "" {
			r.note("%s; give --inputs and --outputs to settle where the nodes are", objection)
		}
	}
	return *r.layoutObjection == ""
}

func (r *prover) objectToLayout() string {
	h, o := r.inquiry.hints, r.options
	outputsAreKnown := o.Outputs != nil || r.proof.Measured
	noHintSpeaks := h.Inputs == nil && h.Outputs == nil && h.Err == nil
	switch {
	case r.reading.Guess, o.Inputs != nil && (outputsAreKnown || noHintSpeaks):
		return ""
	case noHintSpeaks:
		return r.objectToDefaultInputs()
	case h.Err != nil || r.inquiry.BadHint != nil:
		return "a hint cannot be used"
	case (h.Inputs == nil) != (h.Outputs == nil):
		return "only one of the inputs and the outputs is hinted"
	case len(h.Inputs) != len(r.Inputs) || !h.Consistent():
		return "the hints disagree on where the nodes end"
	case o.Inputs == nil && r.otherInputsFit():
		return "the blocks fit other inputs than those hinted"
	}
	return ""
}

// objectToDefaultInputs looks for a sign that the nodes were placed on other qubits than those assumed.
func (r *prover) objectToDefaultInputs() string {
	used := r.Circuit.UsedQubits()
	moved := r.movedInputs()
	roomElsewhere := len(used) > len(moved)
	rivals, unseen := r.inquiry.Rivals(moved), r.unseenInputs(moved)
	idle := slices.DeleteFunc(moved, func(q int) bool {
		_, isUsed := slices.BinarySearch(used, q)
		return isUsed
	})
	// On few qubits the other placements are tried in turn, which proves a circuit whose steps stand apart.
	othersAreTried := len(used) <= reading.FewQubits && r.blocksFit()
	// They are tried in rising order, which leaves out none only for two nodes that just exchange.
	allAreTried := len(used) <= reading.FewQubits && len(r.Inputs) == 2 && r.Protocol.OnlyPermutes()
	switch {
	case len(idle) > 0 && roomElsewhere:
		return fmt.Sprintf("the qubits %s are never used", reading.List(idle))
	case r.Circuit.Physical:
		return "the circuit is on a device's qubits"
	case !othersAreTried && !r.gatesFollowNetwork():
		return "the circuit seems to be routed"
	case !allAreTried && len(rivals) > 0 && len(unseen) > 0:
		return fmt.Sprintf("no exchange was found on the qubits %s, and nodes may be on the qubits %s instead", reading.List(unseen), reading.List(rivals))
	}
	return ""
}

// unseenInputs lists those of some inputs that no block was seen to treat as a node's.
func (r *prover) unseenInputs(inputs []int) []int {
	seen := map[int]bool{}
	for _, a := range r.attempts {
		for datum, isMixed := range a.mixed {
			seen[r.Inputs[datum]] = seen[r.Inputs[datum]] || isMixed
		}
		for _, e := range a.Entries {
			exchanges := len(e.Mixture) > 1 && a.Holds(e.Shape)
			for _, datum := range e.Data {
				seen[r.Inputs[datum]] = seen[r.Inputs[datum]] || exchanges
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(inputs), func(q int) bool { return seen[q] })
}

// movedInputs lists the inputs of the nodes that some step may move.
func (r *prover) movedInputs() []int {
	var qubits []int
	moved := make([]bool, r.Protocol.Network.Nodes)
	for _, step := range r.Steps {
		for _, node := range step.Nodes {
			moved[node] = moved[node] || step.Alpha() > 0
		}
	}
	for datum, q := range r.Inputs {
		if moved[datum/r.Width()] {
			qubits = append(qubits, q)
		}
	}
	return qubits
}

// gatesFollowNetwork reports whether the inputs are used as nodes are: reset or joined only
// where a step does so. Where the steps stand apart, a few faults are allowed.
func (r *prover) gatesFollowNetwork() bool {
	nodeOn, neighbours := map[int]int{}, map[[2]int]bool{}
	for datum, q := range r.Inputs {
		nodeOn[q] = datum / r.Width()
	}
	stubborn := map[int]bool{}
	for _, step := range r.Steps {
		if step.IsExchange() {
			neighbours[[2]int(step.Nodes)], neighbours[[2]int{step.Nodes[1], step.Nodes[0]}] = true, true
		} else if step.Kind == schedule.OneNode && step.Operation.Action == schedule.Reset {
			stubborn[step.Nodes[0]] = true
		}
	}
	fitting, strange := 0, 0
	for _, op := range r.Circuit.Ops {
		var nodes []int
		for _, q := range op.Qubits {
			if node, isInput := nodeOn[q]; isInput && op.Gate != circuit.Barrier && !slices.Contains(nodes, node) {
				nodes = append(nodes, node)
			}
		}
		switch {
		case len(nodes) == 2 && neighbours[[2]int(nodes)]:
			fitting++
		case len(nodes) > 1, len(nodes) == 1 && op.Gate == circuit.Reset && !stubborn[nodes[0]]:
			strange++
		}
	}
	return strange == 0 || r.blocksFit() && 2*strange <= fitting
}

func (r *prover) blocksFit() bool {
	return slices.ContainsFunc(r.attempts, func(a *attempt) bool { return a.fits() })
}

// bitsAreSure reports whether the nodes are unlikely to have been measured into other bits.
func (r *prover) bitsAreSure() bool {
	const note = "the circuit measures more bits than the nodes take; give --bits to settle which are theirs"
	sure := !r.reading.BitsOpen || r.reading.Guess || r.blocksFit() && r.objectToDefaultInputs() == ""
	if !sure && !slices.Contains(r.notes, note) {
		r.note(note)
	}
	return sure
}

// showsPreparation reports whether some first gates were shown to make the initial state.
func (r *prover) showsPreparation() bool {
	return r.preparation != nil && r.prepared() && len(r.preparation.Ops) > 0
}

// preparednessIsRuledOut reports whether a reading that differs from the likeliest in
// whether it prepares is belied by the circuit's first gates.
func (r *prover) preparednessIsRuledOut() bool {
	if len(r.inquiry.tried) == 0 || r.inquiry.tried[0].reading.Prepared == r.reading.Prepared {
		return false
	}
	likeliest := r.inquiry.tried[0]
	if !r.reading.Prepared {
		return likeliest.showsPreparation()
	}
	// The inputs that are traced back from measurements may be the wrong ones.
	sameStart := slices.Equal(r.Inputs, likeliest.Inputs)
	firstGatesAreKnown := r.reading.Hinted || likeliest.blocksFit() && sameStart
	return firstGatesAreKnown && r.preparation.Err == nil && !r.prepared()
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
