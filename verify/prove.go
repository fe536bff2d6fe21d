package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/prepare"
	"github.com/qgossip/qgossip/verify/internal/propose"
	"github.com/qgossip/qgossip/verify/internal/whole"
)

// prover holds one question, and what has been learnt about it.
type prover struct {
	*ledger.Claim
	ctx     context.Context
	options Options
	hints   *propose.Hints
	// sections are the hinted blocks after the preparation.
	sections []propose.Section
	// preparation is nil for a bare circuit.
	preparation *prepare.Result
	// attempts are the local proofs that have failed, the likeliest first.
	attempts []*attempt
	// stepsProved says that only the preparation, or the sum of the errors, is in the way.
	stepsProved bool
	// layoutDoubt, once known, says why the inputs or outputs may be wrong, or is empty.
	layoutDoubt *string
	// notes say why nothing has been decided so far.
	notes []string
	proof *Proof
}

// Prove decides whether the circuit is the protocol's channel, for every input state.
//
// A circuit that measures its outputs, or whose hints mark a preparation, is asked
// for more: that it makes the initial state, then does the steps for every input,
// and then measures datum i into bit i of the register c in the observable's basis.
// An error means bad arguments, too little memory, or that ctx has ended.
func Prove(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o Options) (*Proof, error) {
	r := &prover{ctx: ctx, options: o, hints: propose.Read(c)}
	r.proof = &Proof{Verdict: Undecided, Method: ByNothing, DiamondBound: 2, FirstBadStep: -1}
	var err error
	if r.Claim, err = newClaim(p, c, r.hints, o); errors.Is(err, errLayout) {
		r.proof.Reason = err.Error()
		return r.proof, nil
	} else if err != nil {
		return nil, err
	}
	if r.hints.Err != nil {
		r.note("%v", r.hints.Err)
	}
	r.readPreparation()
	// The cheap stages come first. Each is sound alone, so the order decides no verdict.
	for _, stage := range []func() bool{r.byHints, r.byLifetimes, r.byLightCone, r.bySimulation, r.byChannel, r.byGates} {
		decided := stage()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if decided {
			return r.proof, nil
		}
	}
	r.locate()
	r.proof.Reason = r.explain()
	return r.proof, nil
}

// readPreparation settles whether the circuit has a preparation, and checks it.
func (r *prover) readPreparation() {
	r.sections, r.proof.Measured = r.hints.Sections, r.Results != nil
	var result prepare.Result
	switch {
	case r.hints.Prepares:
		first := r.sections[0]
		result = prepare.Check(r.ctx, r.Claim, ledger.Span(0, first.To), first.Owes, r.options.Initial)
		if !r.proof.Measured && startsAtZero(r.Protocol) {
			return // nothing needs preparing, so the hint could only hide a gate of a bare circuit
		}
		r.sections = r.sections[1:]
	case r.proof.Measured && len(r.sections) > 0:
		result = prepare.Check(r.ctx, r.Claim, ledger.Span(0, min(r.hints.Lead, r.sections[0].To)), nil, r.options.Initial)
		r.sections = slices.Clone(r.sections)
		r.sections[0].From = len(result.Ops)
	case r.proof.Measured:
		result = prepare.Check(r.ctx, r.Claim, propose.Preparation(r.Claim), nil, r.options.Initial)
	default:
		return
	}
	r.preparation, r.proof.Prepared = &result, true
}

func startsAtZero(p *schedule.Protocol) bool {
	return p.Initial.Kind == schedule.Product && !slices.ContainsFunc(p.Initial.Locals, func(l schedule.Local) bool {
		return l.Level >= 2 || l.Bloch != [3]float64{0, 0, 1}
	})
}

// prepared reports whether the preparation, if there is one, was proved.
func (r *prover) prepared() bool { return r.preparation == nil || r.preparation.Bound <= r.Tolerance }

func (r *prover) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// accept takes a bound for all but the preparation, and reports whether that proves the circuit.
func (r *prover) accept(bound float64, method Method, grounds string) bool {
	r.stepsProved = r.stepsProved || bound <= r.Tolerance
	if bound += r.Circuit.Rounding; r.preparation != nil {
		bound += r.preparation.Bound
	}
	if bound < r.proof.DiamondBound { // and not NaN
		r.proof.DiamondBound = bound
	}
	if !(bound <= r.Tolerance) || r.preparation != nil && r.preparation.Err != nil {
		return false
	}
	switch {
	case r.proof.Measured:
		grounds += ", and the preparation and the measurements are right"
	case r.proof.Prepared:
		grounds += ", and the preparation is right"
	}
	r.proof.Verdict, r.proof.Method, r.proof.Reason = Equal, method, grounds
	return true
}

func (r *prover) byChannel() bool {
	if !r.prepared() || r.stepsProved {
		return false
	}
	var start *ledger.Start
	if r.preparation != nil {
		start = &r.preparation.Start
	}
	bound, err := whole.Distance(r.ctx, r.Claim, start, whole.Options{Threads: r.options.Threads, Progress: r.options.Progress})
	if err != nil {
		r.note("the whole channel was not compared: %v", err)
		return false
	}
	if r.accept(bound, ByChannel, "the whole circuit equals the steps for every input") {
		return true
	}
	r.note("the whole channel is not within the tolerance as far as can be shown")
	return false
}
