package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/backend/noise"
	"github.com/qgossip/qgossip/backend/statevector"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// Simulation is a job's result, and how it was reached.
type Simulation struct {
	*backend.Result
	// Backend names the engine.
	Backend string
	// Notes say why the engines that come before it were passed over.
	Notes []string
}

// Simulate runs any circuit on the backend that o names, with the device's noise
// if o asks for it. The job's Threads and Progress are taken from o.
func Simulate(ctx context.Context, job backend.Job, o Options) (*Simulation, error) {
	job, err := o.withNoise(job)
	if err != nil {
		return nil, err
	}
	engine, notes, err := o.engineFor(job)
	if err != nil {
		return nil, err
	}
	result, err := o.runOn(ctx, engine, job)
	if err != nil {
		return nil, err
	}
	return &Simulation{Result: result, Backend: engine.Name(), Notes: notes}, nil
}

func (o Options) runOn(ctx context.Context, engine backend.Engine, job backend.Job) (*backend.Result, error) {
	job.Threads, job.Progress = o.Threads, o.Progress
	return engine.Run(ctx, job)
}

var errNoiseNeedsDevice = &diag.Error{Msg: "noise comes from a device's calibration", Hint: "add --device; qgossip devices lists the built-in ones"}

func (o Options) withNoise(job backend.Job) (backend.Job, error) {
	if !o.Noise {
		return job, nil
	}
	if o.Compile.Device == nil {
		return job, errNoiseNeedsDevice
	}
	request, err := job.Resolve()
	if err != nil {
		return job, err
	}
	job.Keep = request.Keep
	job.Circuit, err = noise.Apply(job.Circuit, o.Compile.Device, noise.Options{NoIdle: o.NoIdleNoise, Keep: job.Keep})
	return job, err
}

func (o Options) automatic() bool { return o.Backend == "" || o.Backend == "auto" }

// candidates lists the engines that o allows, the preferred one first.
func (o Options) candidates(vectorFirst bool) ([]backend.Engine, error) {
	builtin := []backend.Engine{density.New(), statevector.New()}
	if vectorFirst {
		slices.Reverse(builtin)
	}
	engines := slices.Concat(o.Engines, builtin)
	if o.automatic() {
		return engines, nil
	}
	names := []string{"auto"}
	for _, engine := range engines {
		if engine.Name() == o.Backend {
			return []backend.Engine{engine}, nil
		}
		names = append(names, engine.Name())
	}
	if o.Backend == "itsubaki" {
		return nil, &diag.Error{
			Msg:  "the itsubaki backend is in a binary of its own, qgossip-itsubaki",
			Hint: "in a clone of qgossip, install it with: go -C backend/itsubaki install ./cmd/qgossip-itsubaki",
		}
	}
	return nil, &diag.Error{Msg: fmt.Sprintf("unknown backend %q", o.Backend), Hint: diag.Choices(o.Backend, names)}
}

// errNoEngineFits marks the refusal of a valid job by every engine allowed.
var errNoEngineFits = errors.New("the job is too large")

// engineFor returns the first engine that takes the job, and why those before it did not.
func (o Options) engineFor(job backend.Job) (backend.Engine, []string, error) {
	request, err := job.Resolve()
	if err != nil {
		return nil, nil, err
	}
	// The density engine samples from a table of every outcome, which soon costs more than the shots.
	const widestTable = 24
	wideShots := job.Shots > 0 && len(request.Keep)+len(request.Bits) > widestTable
	engines, err := o.candidates(wideShots || !job.State && isLargeAndPure(job.Circuit, request))
	if err != nil {
		return nil, nil, err
	}
	job.Threads = o.Threads
	var refusals []error
	var notes []string
	for _, engine := range engines {
		refusal := engine.Check(job)
		if refusal == nil {
			return engine, notes, nil
		}
		refusals = append(refusals, fmt.Errorf("%s: %w", engine.Name(), refusal))
		notes = append(notes, fmt.Sprintf("passed over the %s backend: %s", engine.Name(), reasonOf(refusal)))
	}
	return nil, notes, fmt.Errorf("%w for %w", errNoEngineFits, errors.Join(refusals...))
}

// isLargeAndPure reports whether a circuit is unitary and discards no qubit, and is
// of a size where 2ⁿ amplitudes are much quicker than a density matrix.
func isLargeAndPure(c *circuit.Circuit, request *backend.Request) bool {
	const smallest = 10
	read := map[int]bool{}
	for _, q := range request.Keep {
		read[q] = true
	}
	if !request.OfQubits {
		for _, at := range c.FinalMeasurements() {
			read[c.Ops[at].Qubits[0]] = true
		}
	}
	mixes := func(op circuit.Op) bool { return op.If != nil || !op.Gate.IsUnitary() && op.Gate != circuit.Barrier }
	used := c.UsedQubits()
	return len(used) >= smallest && !slices.ContainsFunc(used, func(q int) bool { return !read[q] }) &&
		!slices.ContainsFunc(withoutFinalMeasurements(c).Ops, mixes)
}

// reasonOf returns an error for a note: without its hint, and without the memory
// that happened to be free, which would differ from run to run.
func reasonOf(err error) string {
	if refusal, large := tooLarge(err); large {
		return refusal.What + " needs " + memory.Format(refusal.Need)
	}
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
