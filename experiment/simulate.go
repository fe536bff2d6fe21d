package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/noise"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/internal/diag"
)

// Backends lists the values of Options.Backend that the project knows.
func Backends() []string { return engines.Names() }

// Simulation is a job's result, and how it was reached.
type Simulation struct {
	*backend.Result
	// Backend names the engine.
	Backend string
	// Notes say why the engines that come before it were passed over.
	Notes []string

	work float64
}

// Simulate runs any circuit on the backend that o names, with the device's noise
// if o asks for it. The job's Threads and Progress are taken from o, and so is
// its Accuracy if it has none.
func Simulate(ctx context.Context, job backend.Job, o Options) (*Simulation, error) {
	noisy, err := o.withNoise(job)
	if err != nil {
		return nil, err
	}
	simulated, err := o.simulate(ctx, noisy)
	if err == nil {
		simulated.Warnings = append(o.noiseWarnings(job.Circuit), simulated.Warnings...)
	}
	return simulated, err
}

// simulate runs a job that has its noise already.
func (o Options) simulate(ctx context.Context, job backend.Job) (*Simulation, error) {
	result, choice, err := o.rule().Run(ctx, o.complete(job))
	if err != nil {
		return nil, err
	}
	return &Simulation{Result: result, Backend: choice.Name(), Notes: passedOver(choice), work: choice.Cost}, nil
}

// Amounts of work, as backend.Estimator counts it.
const (
	aMoment     = 3e8
	someSeconds = 1e10
	aMinute     = 6e10
)

// simulateWithin is simulate for a result that can be done without. It returns nil
// if no engine takes the job, or if it is more work and the caller did not pick the engine.
func (o Options) simulateWithin(ctx context.Context, job backend.Job, work float64) (*Simulation, error) {
	job = o.complete(job)
	choice, err := o.rule().Choose(job)
	if errors.Is(err, engines.ErrNoneFits) || err == nil && !choice.Picked && choice.Cost > work {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	result, err := choice.Run(ctx, job)
	if err != nil {
		return nil, err
	}
	return &Simulation{Result: result, Backend: choice.Name(), work: choice.Cost}, nil
}

func (o Options) rule() engines.Rule { return engines.Rule{Name: o.Backend, Own: o.Engines} }

func (o Options) complete(job backend.Job) backend.Job {
	job.Threads, job.Progress = o.Threads, o.Progress
	if job.Accuracy == 0 {
		job.Accuracy = o.Accuracy
	}
	return job
}

func passedOver(choice engines.Choice) (notes []string) {
	for _, refusal := range choice.PassedOver {
		notes = append(notes, fmt.Sprintf("passed over the %s backend: %s", refusal.Engine, diag.Brief(refusal.Reason)))
	}
	return notes
}

var errNoiseNeedsDevice = &diag.Error{Msg: "noise comes from a device's calibration", Hint: "add --device; qgossip devices lists the built-in ones"}

func (o Options) withNoise(job backend.Job) (backend.Job, error) {
	switch {
	case !o.Noise:
		return job, nil
	case o.Compile.Device == nil:
		return job, errNoiseNeedsDevice
	case job.Needs() == backend.Expectations:
		return o.observablesWithNoise(job)
	}
	request, err := job.Resolve()
	if err != nil {
		return job, err
	}
	job.Keep = request.Keep
	job.Circuit, err = o.addNoise(job.Circuit, job.Keep)
	return job, err
}

func (o Options) addNoise(c *circuit.Circuit, keep []int) (*circuit.Circuit, error) {
	return noise.Apply(c, o.Compile.Device, noise.Options{NoIdle: o.NoIdleNoise, ResetByReadout: o.ResetNoise, Keep: keep})
}

// noiseWarnings says what addNoise has to leave out of a user's circuit.
func (o Options) noiseWarnings(c *circuit.Circuit) []string {
	if !o.Noise {
		return nil
	}
	return noise.Warnings(c, o.Compile.Device, noise.Options{NoIdle: o.NoIdleNoise})
}

// observablesWithNoise adds the noise, and keeps each observable at its point of the circuit.
func (o Options) observablesWithNoise(job backend.Job) (backend.Job, error) {
	if _, err := job.ResolveExpectations(); err != nil {
		return job, err
	}
	// Comments move with their operations, so they can mark the points.
	marked, keep, points := *job.Circuit, []int{}, []int{}
	for _, observable := range job.Observables {
		keep, points = append(keep, observable.Qubits...), append(points, len(marked.Ops)-observable.Omit)
	}
	slices.Sort(keep)
	slices.Sort(points)
	points, marked.Comments = slices.Compact(points), nil
	for _, point := range points {
		marked.Comments = append(marked.Comments, circuit.Comment{Before: point})
	}
	noisy, err := o.addNoise(&marked, slices.Compact(keep))
	if err != nil {
		return job, err
	}
	job.Circuit, job.Observables = noisy, slices.Clone(job.Observables)
	for i, observable := range job.Observables {
		at, _ := slices.BinarySearch(points, len(marked.Ops)-observable.Omit)
		job.Observables[i].Omit = len(noisy.Ops) - noisy.Comments[at].Before
	}
	return job, nil
}
