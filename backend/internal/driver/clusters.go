package driver

import (
	"context"
	"fmt"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/cluster"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const (
	// maxClusterBytes is the most that one shot's tensors may take. Factoring larger ones would take hours.
	maxClusterBytes = 64 << 20
	// clusterCopies covers the working copies of a tensor, and their garbage.
	clusterCopies = 6
	// A trial draws so many shots, or fewer if their work passes trialWork.
	trialShots, trialWork = 16, 2e7
	// maxTrialShotWork is the most work for one shot of a trial.
	maxTrialShotWork = 1 << 30
	// shotsInPiece is how many shots a thread takes at a time.
	shotsInPiece = 32
)

const clusterAdvice = "noise and gates entangle more qubits as a circuit goes on: take a shorter circuit or fewer qubits"

// inClusters is the method that keeps each shot a product of clusters. How they grow is
// known only by trying, so its work is that of a few trial shots, which have a seed of their
// own and are not counted. It fails if one of them takes more than the given work.
func inClusters(ctx context.Context, job backend.Job, request *backend.Request, most float64) (*method, error) {
	program, err := cluster.Compile(ctx, request)
	if err != nil {
		return nil, err
	}
	digits := program.Digits()
	table := tableBytes(min(float64(job.Shots), size(digits)), digits)
	if err := memory.Require(withHeadroom(table), "a table of "+diag.Count(job.Shots, "shot"), "take fewer shots"); err != nil {
		return nil, err
	}
	fits := clusterLimit(ctx, 1)
	limit := func(amplitudes, work int) error {
		if float64(work) > min(most, maxTrialShotWork) {
			return errCostly
		}
		return fits(amplitudes, work)
	}
	sampler, text := program.NewSampler(), make([]byte, digits)
	work, tried := 0.0, 0
	for ; tried < trialShots && work < trialWork; tried++ {
		if err := sampler.Draw(shot(tried).key(), limit, text); err != nil {
			return nil, err
		}
		work += float64(sampler.Work())
	}
	return &method{
		work: work / float64(tried) * float64(job.Shots),
		run:  func(ctx context.Context) (*backend.Result, error) { return drawClusters(ctx, job, program) },
	}, nil
}

var errCostly = diag.TooLarge("", "the clusters of a shot grow too large to follow")

// clusterLimit ends a shot with the context, or when so many like it do not fit side by side.
func clusterLimit(ctx context.Context, shots int) func(amplitudes, work int) error {
	const what = "following the clusters of entangled qubits in one shot"
	return func(amplitudes, _ int) error {
		const few = 1 << 20
		switch bytes := float64(amplitudes) * amplitudeBytes; {
		case ctx.Err() != nil || bytes < few:
			return ctx.Err()
		case bytes > maxClusterBytes:
			return &memory.TooLarge{What: what, Need: clusterCopies * bytes, Have: clusterCopies * maxClusterBytes, Instead: clusterAdvice}
		case shots > 1:
			return memory.Require(clusterCopies*bytes*float64(shots), fmt.Sprintf("%s on each of %d threads", what, shots), "take fewer threads")
		default:
			return memory.Require(clusterCopies*bytes, what, clusterAdvice)
		}
	}
}

// drawClusters fails as a whole if one shot does: leaving that shot out would bias the rest.
func drawClusters(ctx context.Context, job backend.Job, program *cluster.Program) (*backend.Result, error) {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	pieces := (job.Shots-1)/shotsInPiece + 1
	threads := min(parallel.Threads(job.Threads), pieces)
	samplers, counts := make([]*cluster.Sampler, threads), make([]map[string]int, threads)
	for i := range samplers {
		samplers[i], counts[i] = program.NewSampler(), map[string]int{}
	}
	limit, progress := clusterLimit(ctx, threads), meter{total: job.Shots, report: job.Progress}
	_ = parallel.For(ctx, threads, pieces, func(worker, piece int) { // its error is the context's
		text := make([]byte, program.Digits())
		first, end := piece*shotsInPiece, min(job.Shots, (piece+1)*shotsInPiece)
		for i := first; i < end && ctx.Err() == nil; i++ {
			if err := samplers[worker].Draw(nthShot(job.Seed, i).key(), limit, text); err != nil {
				fail(err)
			}
			counts[worker][string(text)]++
		}
		progress.add(end - first)
	})
	if err := context.Cause(ctx); err != nil {
		return nil, err
	}
	return &backend.Result{Counts: addCounts(counts)}, nil
}
