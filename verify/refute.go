package verify

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/whole"
	"github.com/qgossip/qgossip/verify/internal/witness"
)

func (r *prover) byLightCone() bool {
	i := slices.IndexFunc(r.attempts, func(a *attempt) bool { return a.closed && a.fits() })
	if i < 0 || r.reading.Guess {
		return false
	}
	a := r.attempts[i]
	return slices.ContainsFunc(r.experiments(a), func(o witness.Options) bool {
		// Without hints, the state just before the measurements is known only up to a phase.
		o.Preparation, o.OnlyBits = a.preparation, !a.hinted && r.proof.Measured
		return r.refute(witness.Find(r.ctx, a.Ledger, o), a.Circuit, ByLightCone)
	})
}

// byGates is byLightCone for a circuit that could not be cut into blocks.
func (r *prover) byGates() bool {
	cutIntoBlocks := slices.ContainsFunc(r.attempts, func(a *attempt) bool { return a.closed && a.fits() })
	preparationUnchecked := r.preparation != nil && r.preparation.Err != nil
	if r.reading.Guess || cutIntoBlocks && !preparationUnchecked {
		return false
	}
	return (r.mayRunAsWritten() || r.mayStartAnyhow()) && r.refute(witness.FindInGates(r.ctx, r.Claim, !r.reading.Prepared), r.Circuit, ByLightCone)
}

// experiments lists the kinds of witness that would settle the question.
func (r *prover) experiments(a *attempt) []witness.Options {
	var all []witness.Options
	if r.mayStartAnyhow() || r.mayReplacePreparation(a) {
		all = append(all, witness.Options{AnyInput: true})
	}
	if r.mayRunAsWritten() {
		all = append(all, witness.Options{})
	}
	return all
}

// mayRunAsWritten reports whether a run from |0…0> must give the protocol's result, and it is known where.
func (r *prover) mayRunAsWritten() bool {
	if r.proof.Measured {
		return r.reading.Prepared && r.bitsAreSure()
	}
	return r.reading.Prepared && r.layoutIsSure()
}

// mayStartAnyhow reports whether any state may be put on the inputs before the first gate.
func (r *prover) mayStartAnyhow() bool {
	return !r.reading.Prepared && r.layoutIsSure() && r.bitsAreSure()
}

// mayReplacePreparation reports whether any state may be put on the inputs where the preparation ends.
func (r *prover) mayReplacePreparation(a *attempt) bool {
	return r.reading.Prepared && r.prepared() && r.boundaryIsSure(a) && r.layoutIsSure() && r.bitsAreSure()
}

// isWorthSimulating keeps the stages that take seconds from the guesses at a larger circuit.
func (r *prover) isWorthSimulating() bool {
	const quickData = 6
	return !r.reading.Guess || len(r.Inputs) <= quickData
}

func (r *prover) bySimulation() bool {
	o := whole.Options{Threads: r.options.Threads, Progress: r.options.Progress}
	var found *witness.Witness
	// An error only says that the circuit is too large for this stage.
	switch {
	case !r.isWorthSimulating():
	case r.mayRunAsWritten():
		found, _ = whole.RunAsWritten(r.ctx, r.Claim, r.options.Initial, o)
	case r.mayStartAnyhow() && !r.proof.Measured:
		found, _ = whole.Probe(r.ctx, r.Claim, o)
	}
	return r.refute(found, r.Circuit, BySimulation)
}

// refute takes a witness for the claim's circuit, or for one that it was rewritten as.
func (r *prover) refute(found *witness.Witness, c *circuit.Circuit, method Method) bool {
	if found == nil {
		return false
	}
	if found.Error += c.Rounding; !(found.Margin() > r.Tolerance) {
		return false
	}
	r.locate()
	r.proof.Verdict, r.proof.Method, r.proof.Witness = Different, method, (*Witness)(found)
	r.proof.Reason = "the circuit and the protocol give different results"
	if fault := r.inquiry.MeasurementFault(r.reading); fault != "" {
		r.proof.Reason = fault
	} else if r.blame().fits() {
		r.proof.Reason = r.fault()
	}
	return true
}
