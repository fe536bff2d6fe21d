// Package engines holds the one rule that chooses among the engines:
//
//  1. An engine that is named is the only one allowed.
//  2. The first of the caller's own engines that takes the job as it is gets it.
//  3. Otherwise the cheapest gets it. Costs too small to notice count as equal,
//     and among equals the first in the list wins.
//
// An engine that gives states also gives expectation values, from small states.
package engines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/enginelist"
)

// Costs are in about nanoseconds of one core, as backend.Estimator has them.
const (
	unnoticed = 1e7
	// unnoticedForExactness is higher, since the cheaper values would have an error.
	unnoticedForExactness = 2e8
	// planningAnOp is what an engine spends on each operation just to state its cost.
	planningAnOp = 2000
	// worthExactness is spent on exact values, where others fell short of the accuracy.
	worthExactness = 2e10
	// unstated is the cost of an engine that is no Estimator.
	unstated = math.MaxFloat64
)

// ErrNoneFits marks the refusal of a valid job by every engine allowed.
var ErrNoneFits = errors.New("no engine takes the job")

// Rule chooses an engine for each job.
type Rule struct {
	// Name is an engine's, or else Auto or empty.
	Name string
	// Own are the caller's engines.
	Own []backend.Engine
}

// Choice is the engine for a job.
type Choice struct {
	backend.Engine
	// Cost is at least that which goes unnoticed, and huge if the engine states none.
	Cost float64
	// Picked says that the engine was named or is the caller's, so nothing was weighed against it.
	Picked bool
	// PassedOver has the refusals of the engines before it in the list, or of all if none fits.
	PassedOver []Refusal
}

// Refusal is why an engine did not take a job.
type Refusal struct {
	Engine string
	Reason error
}

// Automatic reports whether no engine is named.
func (r Rule) Automatic() bool { return r.Name == "" || r.Name == Auto }

// Allowed lists the engines that the rule may choose, the caller's first.
func (r Rule) Allowed() ([]backend.Engine, error) {
	all := slices.Concat(r.Own, enginelist.BuiltIn())
	if r.Automatic() {
		return all, nil
	}
	if at := slices.IndexFunc(all, func(e backend.Engine) bool { return e.Name() == r.Name }); at >= 0 {
		return all[at : at+1], nil
	}
	return nil, unknown(r.Name, all)
}

// Gives reports whether an engine gives a kind of result by itself.
func Gives(e backend.Engine, kind backend.Ability) bool { return backend.AbilitiesOf(e)&kind != 0 }

// Choose returns the engine for a job, without running it.
func (r Rule) Choose(job backend.Job) (Choice, error) {
	allowed, err := r.Allowed()
	if err = cmp.Or(err, validate(job)); err != nil {
		return Choice{}, err
	}
	return r.choose(job, allowed, math.Inf(1))
}

func validate(job backend.Job) (err error) {
	if job.Needs() == backend.Expectations {
		_, err = job.ResolveExpectations()
	} else {
		_, err = job.Resolve()
	}
	return err
}

// choose returns the best of the engines that cost no more than ceiling.
func (r Rule) choose(job backend.Job, engines []backend.Engine, ceiling float64) (Choice, error) {
	floor := unnoticed + planningAnOp*float64(len(job.Circuit.Ops))
	if job.Needs() == backend.Expectations {
		floor += unnoticedForExactness
	}
	best, place, refusals := Choice{Cost: ceiling}, len(engines), make([]error, len(engines))
	oneExactWillDo, askedExact := isThoroughlyMixed(job), false
	for _, i := range askingOrder(job, engines) {
		exact := Gives(engines[i], backend.States) && i >= len(r.Own)
		cannotWin := i > place && best.Cost <= floor
		if cannotWin || exact && askedExact && oneExactWillDo {
			continue
		}
		askedExact = askedExact || exact
		engine, direct := engines[i], Gives(engines[i], job.Needs())
		if !direct {
			engine = throughStates{engine}
		}
		var cost float64
		if cost, refusals[i] = costOf(engine, job, best.Cost); refusals[i] != nil {
			continue
		}
		cost = max(cost, floor)
		if picked := !r.Automatic() || direct && i < len(r.Own); picked {
			best, place = Choice{Engine: engine, Cost: cost, Picked: true}, i
			break
		} else if cost < best.Cost || cost == best.Cost && i < place {
			best, place = Choice{Engine: engine, Cost: cost}, i
		}
	}
	for i, refusal := range refusals[:place] {
		if refusal != nil {
			best.PassedOver = append(best.PassedOver, Refusal{engines[i].Name(), refusal})
		}
	}
	if best.Engine == nil {
		return best, r.refuse(best.PassedOver, job)
	}
	return best, nil
}

// isThoroughlyMixed reports whether an exact job has so many channels that its state has
// full rank. No exact engine then beats the list's first, and others take seconds to say so.
func isThoroughlyMixed(job backend.Job) bool {
	const many = 100
	channels := 0
	for i := range job.Circuit.Ops {
		if job.Circuit.Ops[i].Gate == circuit.Kraus {
			channels++
		}
	}
	return job.Shots == 0 && channels > many
}

// askingOrder lists the places of the engines that can serve a job. Those that go
// through states come last, so that they can stop counting once they are dearer.
func askingOrder(job backend.Job, engines []backend.Engine) []int {
	var direct, indirect []int
	for i, engine := range engines {
		if Gives(engine, job.Needs()) {
			direct = append(direct, i)
		} else if job.Needs() == backend.Expectations && Gives(engine, backend.States) {
			indirect = append(indirect, i)
		}
	}
	return append(direct, indirect...)
}

// costOf returns a job's cost, or any number above ceiling if it is above that.
func costOf(engine backend.Engine, job backend.Job, ceiling float64) (float64, error) {
	switch e := engine.(type) {
	case throughStates:
		return e.cost(job, ceiling)
	case backend.Estimator:
		return e.Cost(job)
	}
	return unstated, engine.Check(job)
}

var resultNames = map[backend.Ability]string{
	backend.Probabilities: "probabilities", backend.States: "state", backend.Shots: "shots", backend.Expectations: "expectation values",
}

// NoneFits marks a reason with ErrNoneFits, and leaves its words and its kind as they are.
func NoneFits(reason error) error { return noneFits{reason} }

type noneFits struct{ error }

func (e noneFits) Unwrap() error      { return e.error }
func (noneFits) Is(target error) bool { return target == ErrNoneFits }

func (r Rule) refuse(refusals []Refusal, job backend.Job) error {
	if len(refusals) == 0 {
		const hint = "leave out --backend, or ask for what it gives; simulate takes --expect for expectation values"
		return NoneFits(diag.Hinted(hint, "the %s backend gives no %s", r.Name, resultNames[job.Needs()]))
	}
	reasons := make([]error, len(refusals))
	for i, refusal := range refusals {
		reasons[i] = fmt.Errorf("%s: %w", refusal.Engine, refusal.Reason)
	}
	return NoneFits(fmt.Errorf("the job is too large for %w", errors.Join(reasons...)))
}

// Run runs a job on the engine that Choose gives. An engine learns only by trying
// whether it can bound expectation values, so if it fails or falls short of the
// accuracy, an exact engine takes over where that is affordable.
func (r Rule) Run(ctx context.Context, job backend.Job) (*backend.Result, Choice, error) {
	choice, err := r.Choose(job)
	if err != nil {
		return nil, choice, err
	}
	result, err := choice.Run(ctx, job)
	if job.Needs() != backend.Expectations || ctx.Err() != nil {
		return result, choice, cmp.Or(err, ctx.Err())
	}
	if err == nil {
		err = checkValues(result, job)
	}
	if r.Automatic() && !choice.Picked && (err != nil || fallsShort(result, job)) {
		exact := slices.DeleteFunc(enginelist.BuiltIn(), givesValues)
		if second, refusal := (Rule{}).choose(job, exact, worthExactness); refusal == nil {
			result, err = second.Run(ctx, job)
			return result, second, err
		}
	}
	if err != nil {
		return nil, choice, r.refuse([]Refusal{{choice.Name(), err}}, job)
	}
	return result, choice, nil
}

// checkValues keeps a faulty engine's result from passing as a prediction.
func checkValues(result *backend.Result, job backend.Job) error {
	if len(result.Expectations) != len(job.Observables) {
		return fmt.Errorf("it gave %d values for %d observables", len(result.Expectations), len(job.Observables))
	}
	for _, e := range result.Expectations {
		if sum := e.Value + e.Bound; !(e.Bound >= 0) || math.IsNaN(sum) || math.IsInf(sum, 0) {
			return fmt.Errorf("it gave the value %g with the bound %g", e.Value, e.Bound)
		}
	}
	return nil
}

func fallsShort(result *backend.Result, job backend.Job) bool {
	accuracy := cmp.Or(job.Accuracy, backend.DefaultAccuracy)
	return slices.ContainsFunc(result.Expectations, func(e backend.Expectation) bool { return e.Bound > accuracy })
}
