package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/prepare"
	"github.com/qgossip/qgossip/verify/internal/propose"
	"github.com/qgossip/qgossip/verify/internal/reading"
	"github.com/qgossip/qgossip/verify/internal/whole"
)

// prover holds one reading of a circuit, and what has been learnt about it.
type prover struct {
	*ledger.Claim
	inquiry *inquiry
	reading reading.Reading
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
	// layoutObjection, once known, says why the inputs or outputs may be wrong, or is empty.
	layoutObjection *string
	// notes say why nothing has been decided so far.
	notes []string
	proof *Proof
}

func (in *inquiry) newProver(ctx context.Context, read reading.Reading) *prover {
	r := &prover{Claim: in.claim(read), inquiry: in, reading: read, ctx: ctx, options: in.options, hints: &propose.Hints{}}
	if read.Hinted {
		r.hints = in.hints
	}
	r.proof = &Proof{Verdict: Undecided, Method: ByNothing, DiamondBound: 2, FirstBadStep: -1, Prepared: read.Prepared, Measured: read.Bits != nil}
	return r
}

// run proves or refutes the reading, as far as it can.
func (r *prover) run() error {
	if err := cmp.Or(r.inquiry.hints.Err, r.inquiry.BadHint); err != nil {
		r.note("%v", err)
	}
	if i := slices.IndexFunc(r.Steps, r.isHopeless); i >= 0 {
		r.proof.Reason = fmt.Sprintf("step %d has %d moves on %d nodes: it is too large to check", i, len(r.Steps[i].Moves), len(r.Steps[i].Nodes))
		return nil
	}
	r.readPreparation()
	r.reading.Guess = r.reading.Guess || r.preparednessIsRuledOut()
	// The cheap stages come first. Each is sound alone, so the order decides no verdict.
	for _, stage := range []func() bool{r.byHints, r.byLifetimes, r.byLightCone, r.bySimulation, r.byChannel, r.byGates} {
		decided := stage()
		if decided || r.ctx.Err() != nil {
			return r.ctx.Err()
		}
	}
	r.locate()
	r.proof.Reason = r.explain()
	return nil
}

// readPreparation checks the preparation, if the reading has one.
func (r *prover) readPreparation() {
	r.sections = r.hints.Sections
	var result prepare.Result
	switch {
	case !r.reading.Prepared:
		return
	case r.hints.Prepares:
		first := r.sections[0]
		result = prepare.Check(r.ctx, r.Claim, ledger.Span(0, first.To), first.Owes, r.options.Initial)
		r.sections = r.sections[1:]
	case len(r.sections) > 0:
		result = prepare.Check(r.ctx, r.Claim, ledger.Span(0, min(r.hints.Lead, r.sections[0].To)), nil, r.options.Initial)
		r.sections = slices.Clone(r.sections)
		r.sections[0].From = len(result.Ops)
	default:
		result = prepare.Check(r.ctx, r.Claim, propose.Preparation(r.Claim), nil, r.options.Initial)
	}
	r.preparation = &result
}

// prepared reports whether the preparation, if there is one, was proved.
func (r *prover) prepared() bool { return r.preparation == nil || r.preparation.Bound <= r.Tolerance }

func (r *prover) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// accept takes a bound for all but the preparation, and reports whether that proves the circuit.
// The circuit is the claim's own, or one that it was rewritten as.
func (r *prover) accept(bound float64, c *circuit.Circuit, preparation *prepare.Result, method Method, grounds string) bool {
	r.stepsProved = r.stepsProved || bound <= r.Tolerance
	if bound += c.Rounding; preparation != nil {
		bound += preparation.Bound
	}
	if bound < r.proof.DiamondBound { // and not NaN
		r.proof.DiamondBound = bound
	}
	if !(bound <= r.Tolerance) || preparation != nil && preparation.Err != nil {
		return false
	}
	switch {
	case method == ByLifetimes && r.mayBeTurned():
		grounds += ", and the bits are right: so are the preparation and the measurements, up to a turn of all the nodes that cancels"
	case r.proof.Measured && r.proof.Prepared:
		grounds += ", and the preparation and the measurements are right"
	case r.proof.Measured:
		grounds += ", and the measurements are right"
	case r.proof.Prepared:
		grounds += ", and the preparation is right"
	}
	r.proof.Verdict, r.proof.Method, r.proof.Reason = Equal, method, grounds
	return true
}

func (r *prover) byChannel() bool {
	if !r.prepared() || r.stepsProved || !r.isWorthSimulating() {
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
	if r.accept(bound, r.Circuit, r.preparation, ByChannel, "the whole circuit equals the steps for every input") {
		return true
	}
	r.note("the whole channel is not within the tolerance as far as can be shown")
	return false
}
