package driver

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/cluster"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// method is a way to run a job, with its work in about nanoseconds of one core.
type method struct {
	work float64
	run  func(context.Context) (*backend.Result, error)
}

// Cost makes the engine a backend.Estimator.
func (e *engine) Cost(job backend.Job) (float64, error) {
	m, err := e.method(context.Background(), job)
	if err != nil {
		return 0, err
	}
	return m.work, nil
}

// method returns the cheaper way to run the job: on whole vectors, or for shots in clusters.
// Noise parts the shots that whole vectors would share, so with noise clusters are tried first.
func (e *engine) method(ctx context.Context, job backend.Job) (*method, error) {
	request, err := job.Resolve()
	if err != nil {
		return nil, err
	}
	if job.Shots == 0 || e.config.Literal {
		return e.onVectors(ctx, job, request)
	}
	var clusters *method
	var clusterErr error
	noisy := isNoisy(request)
	if noisy {
		clusters, clusterErr = inClusters(ctx, job, request, trialWork)
		if clusterErr == nil && clusters.work/float64(job.Shots) < stepWork*float64(len(request.Ops)) {
			return clusters, nil // planning for whole vectors would cost more than it could save
		}
	}
	vectors, err := e.onVectors(ctx, job, request)
	shotWork := math.Inf(1)
	if err == nil {
		shotWork = vectors.work / float64(job.Shots)
	}
	if untried := !noisy || errors.Is(clusterErr, errCostly); untried && shotWork > trialWork {
		clusters, clusterErr = inClusters(ctx, job, request, shotWork/trialShots)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case clusters != nil && clusters.work/float64(job.Shots) < shotWork:
		return clusters, nil
	case err == nil:
		return vectors, nil
	}
	if tooLarge, ok := errors.AsType[*memory.TooLarge](err); ok && !errors.Is(clusterErr, cluster.ErrUnsuited) {
		tooLarge.Instead += "; more fit in small or weakly entangled clusters, but here those grow too large: take a shorter circuit"
	}
	return nil, err
}

func isNoisy(r *backend.Request) bool {
	return slices.ContainsFunc(r.Ops, func(op circuit.Op) bool { return op.Gate == circuit.Kraus })
}

// onVectors is the method that holds all live qubits in one vector. A complex multiplication takes about a nanosecond.
func (e *engine) onVectors(ctx context.Context, job backend.Job, request *backend.Request) (*method, error) {
	p, work, err := e.choose(ctx, job, request)
	if err != nil {
		return nil, err
	}
	run := e.exact
	if job.Shots > 0 {
		run = e.sample
	}
	return &method{work, func(ctx context.Context) (*backend.Result, error) { return run(ctx, job, p) }}, nil
}
