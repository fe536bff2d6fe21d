// Package density is the exact engine: it evolves the density matrix.
//
// The state is held as real Pauli coefficients, of only those qubits and classical
// bits that are live. Gates are fused over each qubit's lifetime, so an ancilla that
// is prepared, used and discarded is never stored. A job takes 8·4^q·2^b bytes at
// its peak of q live qubits and b live bits, however many qubits it names. A qubit
// that the gates show to be classical counts as a bit.
//
// Shots are drawn from the exact distribution.
package density

import (
	"context"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/density/internal/tiling"
)

// New returns the engine.
func New() backend.Engine { return engine{kernel.Best(), tiling.DefaultShape} }

type engine struct {
	kernels kernel.Kernels
	shape   tiling.Shape
}

func (engine) Name() string { return "density" }

func (e engine) Check(job backend.Job) error {
	_, err := e.prepare(context.Background(), job)
	return err
}

func (e engine) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	w, err := e.prepare(ctx, job)
	if err != nil {
		return nil, err
	}
	total := w.plan.Passes() + 1
	report := func(done int) {
		if job.Progress != nil {
			job.Progress(done, total)
		}
	}
	numbers, err := w.plan.Run(ctx, e.kernels, job.Threads, report)
	if err != nil {
		return nil, err
	}
	result, err := w.result(ctx, job, numbers)
	if err != nil {
		return nil, err
	}
	report(total)
	return result, ctx.Err()
}

// work is a job that is planned and known to fit.
type work struct {
	plan *tiling.Plan
	outcomes
}

func (e engine) prepare(ctx context.Context, job backend.Job) (*work, error) {
	request, err := job.Resolve()
	if err != nil {
		return nil, err
	}
	if err := checkResult(job, request); err != nil {
		return nil, err
	}
	net, err := fuse.Build(ctx, request, job.State)
	if err != nil {
		return nil, err
	}
	if net.Peak > tiling.MaxAxes {
		return nil, require(job, math.Ldexp(8, net.Peak), describe(net.Peak))
	}
	plan, err := tiling.New(ctx, net, e.shape)
	if err != nil {
		return nil, err
	}
	w := &work{plan, newOutcomes(net, len(request.Ops))}
	return w, w.checkMemory(job)
}
