// Package pauli is the engine for expectation values, at sizes where no state fits in memory.
//
// It fuses the circuit into channels on a few wires, and takes observables backwards
// through them as sums of Pauli strings, dropping the small ones. Every value has a
// bound on its error that covers what was dropped and all rounding. The engine keeps
// more strings until the bounds reach the job's accuracy or a counted budget is spent.
// That is soon where observables stay light or noise damps them, and may be never in
// a circuit that scrambles.
package pauli

import (
	"context"
	"fmt"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/display"
)

// uselessBound leaves open half of the range that a value can have.
const uselessBound = 0.5

// New returns the engine. It takes only jobs with Observables. It warns of bounds above
// the job's Accuracy, and fails if one of those is 0.5 or more.
func New() backend.Engine { return engine{budget{work: 150e6, workPerOp: 300, bytes: 600 << 20}} }

type engine struct{ budget budget }

// budget limits a job by counts, so that its result does not depend on the machine.
type budget struct {
	// work is the number of terms that a job may handle, with workPerOp more for each operation.
	work, workPerOp int
	// bytes is shared by the passes of two to four batches.
	bytes int
}

func (engine) Name() string { return "pauli" }

func (engine) Abilities() backend.Ability { return backend.Expectations }

func (engine) Check(job backend.Job) error {
	_, err := resolve(job)
	return err
}

// Cost is that of a circuit in which observables stay light, since only running shows otherwise.
func (engine) Cost(job backend.Job) (float64, error) {
	request, err := resolve(job)
	if err != nil {
		return 0, err
	}
	const perOp, perOpAndObservable = 3000, 20
	var largest int
	for _, together := range byPlace(request.Observables) {
		largest = max(largest, len(together))
	}
	return float64(len(request.Ops)) * (perOp + perOpAndObservable*float64(largest)), nil
}

func resolve(job backend.Job) (*backend.ExpectationRequest, error) {
	request, err := job.ResolveExpectations()
	if err != nil {
		return nil, err
	}
	return request, blocks.Check(request)
}

func (e engine) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	request, err := resolve(job)
	if err != nil {
		return nil, err
	}
	values, err := e.solve(ctx, job, request)
	if err != nil {
		return nil, err
	}
	short, worst := 0, 0.0
	for _, v := range values {
		if v.Bound > request.Accuracy {
			short, worst = short+1, max(worst, v.Bound)
		}
	}
	result := &backend.Result{Expectations: values}
	switch {
	case worst >= uselessBound:
		return nil, diag.TooLarge("use a shorter circuit, fewer observables, or shots",
			"the observables spread over too many Pauli strings: the engine cannot bound every error below %g within its budget", uselessBound)
	case short > 0:
		result.Warnings = []string{fmt.Sprintf("the pauli engine fell short of the accuracy %g for %d of %s: it reached a bound of %s",
			request.Accuracy, short, diag.Count(len(values), "value"), display.UpperBound(worst))}
	}
	return result, nil
}
