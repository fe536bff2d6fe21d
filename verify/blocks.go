package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/infer"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
	"github.com/qgossip/qgossip/verify/internal/prepare"
	"github.com/qgossip/qgossip/verify/internal/propose"
	"github.com/qgossip/qgossip/verify/internal/reading"
	"github.com/qgossip/qgossip/verify/internal/unroute"
)

// nearMiss is a bound up to which a looser tolerance is worth advising.
const nearMiss = 1e-3

// attempt is a local proof. One without hints is about the circuit with its routing taken out.
type attempt struct {
	*ledger.Ledger
	// preparation is nil for a bare circuit.
	preparation *prepare.Result
	// closed says that the ledger took the whole circuit.
	closed bool
	// hinted says that its blocks came from hints, and not from lifetimes.
	hinted bool
	// mixed is as in infer.Plan, or nil.
	mixed []bool
	// step, ops and reason describe the first fault.
	step   int
	ops    []int
	reason string
}

// newLedger returns a ledger that stands after the preparation, if there is one.
func newLedger(claim *ledger.Claim, preparation *prepare.Result) (*ledger.Ledger, error) {
	var start ledger.Start
	if preparation != nil {
		start = preparation.Start
	}
	return ledger.New(claim, start)
}

func (r *prover) newLedger(claim *ledger.Claim) (*ledger.Ledger, error) {
	return newLedger(claim, r.preparation)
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
	return r.judge(&attempt{Ledger: l, preparation: r.preparation, hinted: true}, stuck, err)
}

// byLifetimes finds the blocks, and the end of the preparation, from the gates alone.
func (r *prover) byLifetimes() bool {
	// Hinted blocks locate a fault better, and show a turn that the search would take for granted.
	hintsFit := len(r.attempts) > 0 && r.attempts[0].closed
	if r.stepsProved && r.prepared() || hintsFit && r.mayBeTurned() {
		return false
	}
	if r.hasOversizedStep() {
		return r.giveUp(r.Claim, fmt.Errorf("the widest step: %w", local.ErrTooLarge))
	}
	proofOnly := r.reading.Guess || hintsFit
	// A preparation that entangles may be routed, and the inputs given may be from before that or after.
	mayStartLate := r.preparation != nil && r.Protocol.Initial.Kind != schedule.Product
	if mayStartLate {
		if r.inferBlocks(true, true) {
			return true
		}
		r.attempts = slices.DeleteFunc(r.attempts, func(a *attempt) bool { return !a.hinted && !a.provesSteps() })
	}
	return r.inferBlocks(false, proofOnly)
}

// mayBeTurned reports whether blocks without hints fix the nodes only up to one turn of them all, since neither end is bare.
func (r *prover) mayBeTurned() bool { return r.proof.Prepared && r.proof.Measured }

// giveUp records an attempt that found no blocks.
func (r *prover) giveUp(claim *ledger.Claim, cause error) bool {
	l, _ := newLedger(claim, nil) // only a preparation can make that fail
	return r.judge(&attempt{Ledger: l}, nil, cause)
}

func (r *prover) inferBlocks(late, proofOnly bool) bool {
	claim, qubits, err := unroute.Rewrite(r.ctx, r.Claim, late)
	if err != nil {
		return false
	}
	o := infer.Options{ProofOnly: proofOnly}
	if r.preparation != nil {
		o.Preparer = func(claim *ledger.Claim, ops []int, owes []hint.Debt) prepare.Result {
			return prepare.Check(r.ctx, claim, ops, owes, r.options.Initial)
		}
	}
	plan, err := infer.Find(r.ctx, claim, o)
	if err != nil {
		return r.giveUp(claim, err)
	}
	a, limit := &attempt{preparation: plan.Preparation, mixed: plan.Mixed}, math.Inf(1)
	if o.ProofOnly {
		limit = max(r.Tolerance, nearMiss)
	}
	if a.Ledger, err = newLedger(plan.Claim, plan.Preparation); err == nil {
		err = propose.FollowBlocks(r.ctx, a.Ledger, plan.Blocks, plan.Rest, limit, r.options.Progress)
	}
	proved := r.judge(a, nil, err)
	if endsElsewhere := !proved && a.closed && a.step < 0 && a.Bound <= r.Tolerance && !a.provesSteps(); endsElsewhere && r.Results == nil {
		for datum, q := range plan.Ends {
			plan.Ends[datum] = qubits[q]
		}
		a.reason += "; the steps leave the nodes on the qubits " + reading.List(plan.Ends)
	}
	return proved
}

// hasOversizedStep reports whether a step on many nodes is too large to check, as its size
// or its hinted block shows. No other way of cutting the circuit can make it smaller.
func (r *prover) hasOversizedStep() bool {
	failedAsHinted := len(r.attempts) > 0 && slices.ContainsFunc(r.attempts[0].Entries, func(e ledger.Entry) bool {
		isWide := len(e.Steps) > 0 && len(r.Steps[e.Steps[0]].Nodes) > 2
		return isWide && e.Err != nil
	})
	return failedAsHinted || slices.ContainsFunc(r.Steps, r.isOversized)
}

func (r *prover) isOversized(step schedule.Step) bool {
	return len(step.Nodes)*r.Width() > ledger.MaxData
}

// isHopeless reports whether a step is too large for a proof, and has too many moves
// for a search to take an observable through its gates.
func (r *prover) isHopeless(step schedule.Step) bool {
	const maxMoves = 64
	return r.isOversized(step) && len(step.Moves) > maxMoves
}

// judge accepts an attempt as a proof, or records how it failed. An error is what
// kept its ledger from closing, perhaps at a known section.
func (r *prover) judge(a *attempt, stuck *propose.Section, err error) bool {
	a.closed, a.step = err == nil, -1
	fault, method := a.Fault(), ByLifetimes
	if a.hinted {
		method = ByHints
	}
	switch blamesBlock := fault != nil && fault.Entry != nil; {
	case a.closed && fault == nil:
		if r.accept(a.Bound, a.Circuit, a.preparation, method, "each block equals its steps for every input") {
			return true
		}
		if a.prepared() {
			a.reason = fmt.Sprintf("each block is within the tolerance, but their errors add up to %.3g", r.proof.DiamondBound)
		}
	case blamesBlock:
		a.step, a.reason, a.ops, err = fault.Step, fault.Reason, fault.Entry.Ops, fault.Entry.Err
	case a.closed:
		a.step, a.reason = fault.Step, fault.Reason
	default:
		if a.reason = err.Error(); stuck != nil {
			a.step, a.ops = stuck.Step(a.Claim), ledger.Span(stuck.From, stuck.To)
		}
	}
	if errors.Is(err, local.ErrTooLarge) {
		a.step = -1 // a block that was not checked is not known to be bad
	}
	r.attempts = append(r.attempts, a)
	return false
}

// prepared reports whether the preparation, if there is one, was proved.
func (a *attempt) prepared() bool { return a.preparation == nil || a.preparation.Bound <= a.Tolerance }

// blame returns the attempt that best says where the circuit is wrong: the first that proved the steps, or else the first.
func (r *prover) blame() *attempt {
	return r.attempts[max(0, slices.IndexFunc(r.attempts, (*attempt).provesSteps))]
}

func (a *attempt) provesSteps() bool { return a.closed && a.Fault() == nil }

// fits reports whether the blocks can be taken for the circuit's own. Where gates
// were merged across steps, the failure of blocks found without hints points at nothing.
func (a *attempt) fits() bool {
	held, failed := 0, 0
	for _, e := range a.Entries {
		if doesSteps := len(e.Steps) > 0 && len(e.Ops) > 0; doesSteps && a.Holds(e.Shape) {
			held++
		} else if doesSteps {
			failed++
		}
	}
	return a.hinted || held > failed || a.provesSteps() || slices.ContainsFunc(a.Circuit.Ops, isUnoptimised)
}

// isUnoptimised reports whether the operation is of a kind that no optimiser leaves.
func isUnoptimised(op circuit.Op) bool {
	isConditionalJoint := op.If != nil && len(op.Qubits) > 1
	return op.Gate.IsUnitary() && (len(op.Qubits) > 2 || isConditionalJoint)
}

// locate fills in where the local proof failed.
func (r *prover) locate() {
	a := r.blame()
	ops := a.ops
	preparationIsWrong := !a.prepared() && a.preparation.Err == nil
	preparationEndIsKnown := a.hinted && r.hints.Prepares || a.provesSteps()
	switch {
	case preparationIsWrong && preparationEndIsKnown:
		ops = a.preparation.Ops
	case preparationIsWrong || !a.fits():
		return
	default:
		r.proof.FirstBadStep = a.step
	}
	for i, position := range ops {
		line := int(a.Circuit.Ops[position].Line)
		if r.proof.LastLine = max(r.proof.LastLine, line); i == 0 || line < r.proof.FirstLine {
			r.proof.FirstLine = line
		}
	}
}

// fault says what the local proof found wrong.
func (r *prover) fault() string {
	a := r.blame()
	steps := a.reason
	switch {
	case !a.fits():
		steps = "there are no hints, and the ancillas' lifetimes do not separate the steps"
	case a.provesSteps() && !a.prepared():
		steps = "the steps were proved"
	}
	switch {
	case a.prepared():
		return steps
	case a.preparation.Err != nil:
		return fmt.Sprintf("%s; the preparation was not checked: %v", steps, a.preparation.Err)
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
