package driver

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/internal/linalg"
)

// A plan's cost takes every outcome to be possible. But many circuits reset or measure only
// qubits that they have returned to a known state, which no look at a few gates can show.

const (
	// A trial for certain outcomes is made where the cost is above worthTrial, and trialGain times that without branching.
	worthTrial, trialGain = 1e8, 8
	// certaintyWork is the most that the trial spends. If that is not enough to finish, it judges by what it saw.
	certaintyWork = 2e9
)

// costOf returns the plan's cost: without branching if a trial finds none, and otherwise the worst.
func (e *engine) costOf(ctx context.Context, job backend.Job, p *plan.Plan, mayTry bool) cost {
	estimate, follow := e.exactCost, e.staysPure
	if job.Shots > 0 {
		estimate, follow = e.sampledCost, e.staysTogether
	}
	worst, pure := estimate(job, p, true), estimate(job, p, false)
	if !mayTry || worst.work < max(worthTrial, trialGain*pure.work) || e.admit(job, p, pure) != nil {
		return worst
	}
	steps, work := 0, 0.0
	for i := range p.Steps {
		if work += operatorWork(&p.Steps[i]) * float64(p.Steps[i].Branching()); work > certaintyWork {
			break
		} else if p.Steps[i].Branching() > 1 {
			steps = i + 1
		}
	}
	if steps > 0 && follow(ctx, job, p, steps) {
		return pure
	}
	return worst
}

// allLeaveOneState reports whether every outcome records and leaves what outcome k does, as when a
// qubit in a pure state is discarded. The step's inputs are in the state rho. An outcome with a floor
// rules it out: a shot may take that one without a look at the state, and must do the same in any company.
func allLeaveOneState(s *plan.Step, outcomes []plan.Outcome, rho linalg.Matrix, weights []float64, k int) bool {
	const roundoff = 1e-14
	if slices.ContainsFunc(outcomes, func(o plan.Outcome) bool { return o.Sure > 0 }) {
		return false
	}
	born := linalg.Zero(1 << (len(s.Slots) - s.Inputs))
	born.Data[0] = 1
	left := linalg.Mul(outcomes[k].Matrix, linalg.Kron(rho, born))
	for i, o := range outcomes {
		apart := weights[i]
		if o.Values == outcomes[k].Values {
			apart -= ket.Abs2(ket.Dot(o.Matrix.Data, left.Data)) / weights[k]
		}
		if apart > roundoff*weights[k] {
			return false
		}
	}
	return true
}

// staysPure reports whether an exact run has one vector after each of the first steps.
func (e *engine) staysPure(ctx context.Context, job backend.Job, p *plan.Plan, steps int) bool {
	all := e.newEnsemble(ctx, job, p, 0)
	for i := range p.Steps[:steps] {
		if all.step(&p.Steps[i]) != nil || all.vectors() > 1 {
			return false
		}
	}
	return true
}

// staysTogether reports whether each of the first steps has one outcome for all shots.
func (e *engine) staysTogether(ctx context.Context, job backend.Job, p *plan.Plan, steps int) bool {
	const unseen = 1e-12 // no number of shots would part
	w := &walker{ctx: ctx, machine: e.config.Apply, threads: job.Threads, plan: p, allowance: 1}
	for at := newPath(p); at.step < steps; {
		var outcome *plan.Outcome
		weight := 1.0
		switch outcomes := p.Steps[at.step].Outcomes(at.cells); {
		case len(outcomes) == 1:
			outcome = &outcomes[0]
		case len(outcomes) > 1:
			if slices.ContainsFunc(outcomes, func(o plan.Outcome) bool { return o.Sure > unseen && o.Sure < certain }) {
				return false
			}
			weights, err := w.weights(at, outcomes)
			if err != nil || floats.Max(weights) < (1-unseen)*floats.Sum(weights) {
				return false
			}
			outcome, weight = &outcomes[floats.MaxIdx(weights)], floats.Max(weights)
		}
		if w.follow(at, outcome, weight) != nil {
			return false
		}
	}
	return true
}
