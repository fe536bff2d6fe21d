package driver

import (
	"context"
	"math"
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
	// fewBranches is how many the trial follows.
	fewBranches = 8
)

// costOf returns the plan's cost: with as many branches as a trial finds if they are few, and otherwise the worst.
func (e *engine) costOf(ctx context.Context, job backend.Job, p *plan.Plan, mayTry bool) cost {
	estimate, try := e.exactCost, e.countVectors
	if job.Shots > 0 {
		estimate, try = e.sampledCost, e.countPaths
	}
	worst, pure := estimate(job, p, math.Inf(1)), estimate(job, p, 1)
	if !mayTry || worst.work < max(worthTrial, trialGain*pure.work) || e.admit(job, p, pure) != nil {
		return worst
	}
	steps, work, most := 0, 0.0, fewBranches
	for i := range p.Steps {
		if work += operatorWork(&p.Steps[i]) * float64(p.Steps[i].Branching()); work > certaintyWork {
			most = 1 // branches at the start would have more to come
			break
		} else if p.Steps[i].Branching() > 1 {
			steps = i + 1
		}
	}
	if e.admit(job, p, estimate(job, p, float64(most))) != nil {
		most = 1
	}
	if steps == 0 {
		return worst
	}
	if branches := try(ctx, job, p, steps, most); branches <= most {
		return estimate(job, p, float64(branches))
	}
	return worst
}

// countVectors returns the most vectors that an exact run has in its first steps, or any number above most.
func (e *engine) countVectors(ctx context.Context, job backend.Job, p *plan.Plan, steps, most int) (vectors int) {
	all := e.newEnsemble(ctx, job, p, 0)
	for i := 0; i < steps && vectors <= most; i++ {
		if all.step(&p.Steps[i]) != nil {
			return most + 1
		}
		vectors = max(vectors, all.vectors())
	}
	return vectors
}

// countPaths returns into how many paths shots part in the first steps, if all part as those
// on the likeliest do, or any number above most.
func (e *engine) countPaths(ctx context.Context, job backend.Job, p *plan.Plan, steps, most int) int {
	const unseen = 1e-12 // no number of shots would show it
	w, paths := &pathFollower{ctx: ctx, machine: e.config.Apply, threads: job.Threads, plan: p, allowance: 1}, 1
	for at := newPath(p); at.step < steps && paths <= most; {
		var outcome *plan.Outcome
		weight := 1.0
		switch outcomes := p.Steps[at.step].Outcomes(at.cells); {
		case len(outcomes) == 1:
			outcome = &outcomes[0]
		case len(outcomes) > 1 && p.Steps[at.step].IsLocal():
			outcome, paths = &outcomes[0], paths*len(outcomes)
		case len(outcomes) > 1:
			weights, err := w.weights(at, outcomes)
			if err != nil {
				return most + 1
			}
			outcome, weight = &outcomes[floats.MaxIdx(weights)], floats.Max(weights)
			paths *= floats.Count(func(w float64) bool { return w > unseen*weight }, weights)
		}
		if w.follow(at, outcome, weight) != nil {
			return most + 1
		}
	}
	return paths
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
