// Package whole compares a small circuit with a protocol in one piece: as two
// channels for a proof, or on a few inputs for a counterexample.
package whole

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// plan is a circuit without the operations that cannot reach its outputs, in an
// order that keeps few qubits live.
type plan struct {
	*ledger.Claim
	order []int
	// ends lists, for each operation, the wires whose state is not needed after it.
	ends [][]int
	// needed marks the wires whose first state matters.
	needed []bool
	// peak is the most qubits that are live at once, and joints counts the operations on several.
	peak, joints int
}

// newPlan plans the claim's circuit, whose inputs are live from the start.
func newPlan(claim *ledger.Claim, inputs, outputs []int) *plan {
	p := &plan{Claim: claim, ends: make([][]int, len(claim.Circuit.Ops)), needed: make([]bool, claim.Wires())}
	for _, w := range outputs {
		p.needed[w] = true
	}
	var useful []int
	for position := range slices.Backward(claim.Circuit.Ops) {
		if p.keep(position) {
			useful = append(useful, position)
		}
	}
	slices.Reverse(useful)
	p.arrange(useful)
	live := map[int]bool{}
	for _, q := range inputs {
		live[q] = true
	}
	p.peak = len(live)
	for _, position := range p.order {
		qubits := claim.Circuit.Ops[position].Qubits
		for _, q := range qubits {
			live[q] = true
		}
		p.peak, p.joints = max(p.peak, len(live)), p.joints+min(len(qubits)-1, 1)
		for _, w := range p.ends[position] {
			delete(live, w)
		}
	}
	return p
}

// keep reports whether the operation changes a wire that is needed after it, and
// updates which are needed before it.
func (p *plan) keep(position int) bool {
	op, wires := &p.Circuit.Ops[position], p.WiresOf(nil, position)
	written := wires[:len(wires)-min(len(wires), len(op.If.Reads()))]
	if !slices.ContainsFunc(written, func(w int) bool { return p.needed[w] }) {
		return false
	}
	for _, w := range wires {
		if !p.needed[w] {
			p.ends[position] = append(p.ends[position], w)
		}
		p.needed[w] = true
	}
	if w := p.Overwrites(position); w >= 0 {
		p.needed[w] = false
	}
	return true
}

// arrange puts each operation off until the end of some qubit's life depends on it.
func (p *plan) arrange(useful []int) {
	waiting, taken := make([][]int, p.Wires()), make([]bool, len(p.ends))
	for _, position := range useful {
		for _, w := range p.WiresOf(nil, position) {
			waiting[w] = append(waiting[w], position)
		}
	}
	for _, last := range useful {
		if !slices.ContainsFunc(p.ends[last], func(w int) bool { return w < p.Circuit.Qubits }) {
			continue
		}
		start := len(p.order)
		for stack := []int{last}; len(stack) > 0; {
			position := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; taken[position] {
				continue
			}
			taken[position], p.order = true, append(p.order, position)
			for _, w := range p.WiresOf(nil, position) {
				for len(waiting[w]) > 0 && waiting[w][0] <= position {
					stack, waiting[w] = append(stack, waiting[w][0]), waiting[w][1:]
				}
			}
		}
		slices.Sort(p.order[start:])
	}
	p.order = append(p.order, slices.DeleteFunc(useful, func(position int) bool { return taken[position] })...)
}

// withOps returns the claim about other operations on the same wires.
func withOps(claim *ledger.Claim, ops []circuit.Op) *ledger.Claim {
	changed := *claim
	changed.Circuit = &circuit.Circuit{Qubits: claim.Circuit.Qubits, Physical: claim.Circuit.Physical, Registers: claim.Circuit.Registers, Ops: ops}
	return &changed
}
