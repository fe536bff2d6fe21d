// Package prepare checks that the first operations of a circuit make the initial
// state, and finds which other qubits they leave at 0.
package prepare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// Result is a checked preparation.
type Result struct {
	ledger.Start
	// Bound is the trace norm of the difference from the initial state with the
	// clean qubits at 0, or more. With Err it is 2.
	Bound float64
	// Leak bounds the distance between the preparation, and it followed by a reset of the clean qubits.
	Leak float64
	// Err says why the preparation could not be checked. Then no qubit is called dirty.
	Err error
	// Suspect is a datum near which the state first differs, if it does.
	Suspect int
}

// program is a preparation in which every reset starts a new wire, so that parts
// which only reuse a qubit fall apart.
type program struct {
	*ledger.Claim
	ops   []circuit.Op
	wires int
	// data gives the last wire of each datum, and spare that of each other qubit in use.
	data  []int
	spare []ancilla
	// rewriting bounds the distance between the program and the circuit.
	rewriting float64
	// drift bounds the error of the simulation.
	drift float64
	// suspects lists data near which the state is wrong.
	suspects []int
}

type ancilla struct{ qubit, wire int }

// Check runs the operations from |0…0>, pays the debts and compares. The density
// matrix is needed only for an initial state that is given as a circuit.
func Check(ctx context.Context, claim *ledger.Claim, ops []int, owes []hint.Debt, initial *state.Density) Result {
	r := Result{Start: ledger.Start{Ops: ops}, Bound: 2}
	seen := map[int]bool{}
	for _, debt := range owes {
		if debt.Qubit >= claim.Circuit.Qubits || seen[debt.Qubit] {
			r.Err = fmt.Errorf("qubit %d cannot owe that gate", debt.Qubit)
			return r
		}
		seen[debt.Qubit] = true
	}
	r.Owes = owes
	for _, position := range ops {
		if op := &claim.Circuit.Ops[position]; op.Gate == circuit.Measure {
			r.Dirty = append(r.Dirty, claim.Circuit.Qubits+op.Bit)
		}
	}
	p := newProgram(claim, ops, owes)
	var distance float64
	var leaks map[int]float64
	if kind := claim.Protocol.Initial.Kind; kind == schedule.GHZ || kind == schedule.W {
		distance, leaks, r.Err = p.checkChain(ctx)
	} else if distance, leaks, r.Err = p.checkParts(ctx, initial); errors.Is(r.Err, local.ErrTooLarge) && p.pureProduct() {
		distance, leaks, r.Err = p.checkChain(ctx)
	}
	if r.Err != nil {
		return r
	}
	if r.Bound, r.Leak = distance+p.rewriting, 2*(p.rewriting+p.drift); len(p.suspects) > 0 {
		r.Suspect = p.suspects[0]
	}
	for _, s := range p.spare {
		if leak := leaks[s.wire]; claim.IsClean(leak) {
			r.Bound, r.Leak = r.Bound+leak, r.Leak+leak
		} else {
			r.Dirty = append(r.Dirty, s.qubit)
		}
	}
	return r
}

func newProgram(claim *ledger.Claim, positions []int, owes []hint.Debt) *program {
	p := &program{Claim: claim}
	current := map[int]int{}
	var qubits, space []int
	renew := func(w int) {
		if _, known := current[w]; !known && w < claim.Circuit.Qubits {
			qubits = append(qubits, w)
		}
		current[w] = p.wires
		p.wires++
	}
	number := func(w int) int {
		if _, known := current[w]; !known {
			renew(w)
		}
		return current[w]
	}
	last := map[int]int{} // the last operation on each wire of the circuit, plus one
	for _, position := range positions {
		op, wires := &claim.Circuit.Ops[position], claim.WiresOf(nil, position)
		switch {
		case op.Gate == circuit.Barrier:
		case op.Gate == circuit.Reset && op.If == nil:
			renew(op.Qubits[0])
		case len(wires) == 2 && last[wires[0]] > 0 && last[wires[0]] == last[wires[1]] && local.IsFlip(&claim.Circuit.Ops[last[wires[0]]-1], op):
			renew(op.Qubits[0])
			p.rewriting += local.FlipError
		default:
			if op.Gate == circuit.Measure && op.If == nil {
				renew(claim.Circuit.Qubits + op.Bit)
			}
			p.ops = append(p.ops, ledger.Renumber(*op, claim.Circuit.Qubits, &space, number))
		}
		for _, w := range wires {
			last[w] = position + 1
		}
	}
	for _, debt := range owes {
		p.ops = ledger.Pay(p.ops, number(debt.Qubit), debt.Angles, false)
	}
	isInput := map[int]bool{}
	for _, q := range claim.Inputs {
		p.data, isInput[q] = append(p.data, number(q)), true
	}
	for _, q := range slices.DeleteFunc(qubits, func(q int) bool { return isInput[q] }) {
		p.spare = append(p.spare, ancilla{qubit: q, wire: current[q]})
	}
	return p
}

// wiresOf lists the wires of one of the program's operations.
func wiresOf(op *circuit.Op) []int {
	wires := slices.Concat(op.Qubits, op.If.Reads())
	if op.Gate == circuit.Measure {
		wires = append(wires, op.Bit)
	}
	return wires
}
