package verify

import (
	"slices"

	"github.com/qgossip/qgossip/verify/internal/whole"
	"github.com/qgossip/qgossip/verify/internal/witness"
)

func (r *prover) byLightCone() bool {
	i := slices.IndexFunc(r.attempts, func(a *attempt) bool { return a.closed && (a.hinted || a.fits()) })
	return i >= 0 && slices.ContainsFunc(r.experiments(r.attempts[i]), func(o witness.Options) bool {
		return r.refute(witness.Find(r.ctx, r.attempts[i].Ledger, o), ByLightCone)
	})
}

// byGates is byLightCone for a circuit that could not be cut into blocks.
func (r *prover) byGates() bool {
	if slices.ContainsFunc(r.attempts, func(a *attempt) bool { return a.closed && a.fits() }) && (r.preparation == nil || r.preparation.Err == nil) {
		return false
	}
	return (r.mayRunAsWritten() || r.preparation == nil && r.layoutIsSure()) && r.refute(witness.FindInGates(r.ctx, r.Claim), ByLightCone)
}

// experiments lists the kinds of witness that would settle the question.
func (r *prover) experiments(a *attempt) []witness.Options {
	var all []witness.Options
	if r.layoutIsSure() && (r.preparation == nil || r.prepared() && r.boundaryIsSure(a)) {
		all = append(all, witness.Options{Preparation: r.preparation, AnyInput: true})
	}
	if r.mayRunAsWritten() || r.preparation != nil && r.prepared() && r.layoutIsSure() {
		all = append(all, witness.Options{Preparation: r.preparation})
	}
	return all
}

// mayRunAsWritten reports whether the circuit is a whole experiment, which no hint can change.
func (r *prover) mayRunAsWritten() bool {
	// One that does the steps and measures, but never claimed to prepare, may be meant to follow another.
	return r.proof.Measured && (!r.stepsProved || r.hints.Prepares || len(r.preparation.Ops) > 0)
}

func (r *prover) bySimulation() bool {
	o := whole.Options{Threads: r.options.Threads, Progress: r.options.Progress}
	var found *witness.Witness
	// An error only says that the circuit is too large for this stage.
	if r.mayRunAsWritten() {
		found, _ = whole.RunAsWritten(r.ctx, r.Claim, r.options.Initial, o)
	} else if r.preparation == nil && r.layoutIsSure() {
		found, _ = whole.Probe(r.ctx, r.Claim, o)
	}
	return r.refute(found, BySimulation)
}

func (r *prover) refute(found *witness.Witness, method Method) bool {
	if found == nil {
		return false
	}
	if found.Error += r.Circuit.Rounding; !(found.Margin() > r.Tolerance) {
		return false
	}
	r.locate()
	r.proof.Verdict, r.proof.Method, r.proof.Witness = Different, method, (*Witness)(found)
	r.proof.Reason = "the circuit and the protocol give different results"
	if a := r.blame(); a.hinted || a.fits() {
		r.proof.Reason = r.fault()
	}
	return true
}
