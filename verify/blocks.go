package verify

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
	"github.com/qgossip/qgossip/verify/internal/propose"
)

// attempt is a local proof that has failed.
type attempt struct {
	*ledger.Ledger
	// closed says that the ledger took the whole circuit.
	closed bool
	// hinted says that its blocks came from hints, and not from lifetimes.
	hinted bool
	// step, ops and reason describe the first fault.
	step   int
	ops    []int
	reason string
}

func (r *prover) newLedger(claim *ledger.Claim) (*ledger.Ledger, error) {
	var start ledger.Start
	if r.preparation != nil {
		start = r.preparation.Start
	}
	return ledger.New(claim, start)
}

func (r *prover) byHints() bool {
	if len(r.hints.Sections) == 0 {
		return false
	}
	l, err := r.newLedger(r.Claim)
	var stuck *propose.Section
	if err == nil {
		stuck, err = propose.Follow(r.ctx, l, r.sections, r.options.Progress)
	}
	return r.judge(l, ByHints, stuck, err)
}

func (r *prover) byLifetimes() bool {
	// Lifetimes cannot find blocks that are known to owe gates to one another, nor shrink a step.
	if r.stepsProved || len(r.attempts) > 0 && slices.ContainsFunc(r.attempts[0].Entries, func(e ledger.Entry) bool {
		return len(e.Owes) > 0 && e.Bound <= r.Tolerance || e.Err != nil && len(e.Steps) > 0 && len(r.Steps[e.Steps[0]].Nodes) > 2
	}) {
		return false
	}
	l, err := r.newLedger(r.Claim)
	if err == nil {
		err = propose.Lifetimes(r.ctx, l, r.options.Progress)
	}
	return r.judge(l, ByLifetimes, nil, err)
}

// judge accepts a ledger as a proof, or records how it failed. An error is what
// kept it from closing, perhaps at a known section.
func (r *prover) judge(l *ledger.Ledger, method Method, stuck *propose.Section, err error) bool {
	a, fault := &attempt{Ledger: l, closed: err == nil, hinted: method == ByHints, step: -1}, l.Fault()
	switch {
	case err == nil && fault == nil:
		if r.accept(l.Bound, method, "each block equals its steps for every input") {
			return true
		}
		if r.prepared() {
			a.reason = fmt.Sprintf("each block is within the tolerance, but their errors add up to %.3g", r.proof.DiamondBound)
		}
	case err == nil || fault != nil && fault.Entry != nil:
		if a.step, a.reason = fault.Step, fault.Reason; fault.Entry != nil {
			a.ops, err = fault.Entry.Ops, fault.Entry.Err
		}
	default:
		if a.reason = err.Error(); stuck != nil {
			a.step, a.ops = stuck.Step(l.Claim), ledger.Span(stuck.From, stuck.To)
		}
	}
	if errors.Is(err, local.ErrTooLarge) {
		a.step = -1 // a block that was not checked is not known to be bad
	}
	r.attempts = append(r.attempts, a)
	return false
}

// blame returns the attempt that best says where the circuit is wrong.
func (r *prover) blame() *attempt {
	if r.stepsProved {
		return r.attempts[len(r.attempts)-1]
	}
	return r.attempts[0]
}

// fits reports whether blocks that were found without hints can be taken for the
// circuit's own. Where gates were merged across steps, their failure points at nothing.
func (a *attempt) fits() bool {
	held, failed := 0, 0
	for _, e := range a.Entries {
		if len(e.Steps) > 0 && len(e.Ops) > 0 && a.Holds(e.Shape) {
			held++
		} else if !a.Holds(e.Shape) {
			failed++
		}
	}
	// An optimiser leaves no gate on three qubits, and no conditional swap.
	return held > failed || slices.ContainsFunc(a.Circuit.Ops, func(op circuit.Op) bool {
		return op.Gate.IsUnitary() && (len(op.Qubits) > 2 || op.If != nil && len(op.Qubits) > 1)
	})
}

// locate fills in where the local proof failed.
func (r *prover) locate() {
	a := r.blame()
	ops := a.ops
	if p := r.preparation; p != nil && p.Err == nil && !r.prepared() {
		if ops = p.Ops; !r.hints.Prepares && !r.stepsProved {
			return // where it ends was only a guess
		}
	} else if a.hinted || a.fits() {
		r.proof.FirstBadStep = a.step
	} else {
		return
	}
	if len(ops) > 0 {
		r.proof.FirstLine, r.proof.LastLine = int(r.Circuit.Ops[ops[0]].Line), int(r.Circuit.Ops[ops[len(ops)-1]].Line)
	}
}

// fault says what the local proof found wrong.
func (r *prover) fault() string {
	p, steps := r.preparation, r.blame().reason
	if a := r.blame(); !a.hinted && !r.stepsProved && !a.fits() {
		steps = "there are no hints, and the ancillas' lifetimes do not separate the steps"
	}
	if r.stepsProved && !r.prepared() {
		steps = "the steps were proved"
	}
	switch {
	case r.prepared():
		return steps
	case p.Err != nil:
		return fmt.Sprintf("%s; the preparation was not checked: %v", steps, p.Err)
	case !r.hints.Prepares:
		return steps + "; no preparation of the initial state was found"
	}
	return steps + "; the preparation fails its own check"
}

// explain says why nothing was decided.
func (r *prover) explain() string {
	parts := slices.Concat([]string{r.fault()}, r.notes)
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}
