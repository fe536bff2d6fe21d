package driver

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const (
	// wideQubits is the width from which threads share one vector. Below it each takes its own shots.
	wideQubits = 16
	// wideBatch and narrowBatch are the most shots that are followed together.
	wideBatch, narrowBatch = 1 << 20, 1 << 12
	// stages is how many units of progress one shot counts for.
	stages = 32
)

// group is some shots, and the stages that each has been counted for.
type group struct {
	shots   []shot
	counted int
}

// pathFollower follows paths, depth first, and counts where they end.
type pathFollower struct {
	ctx      context.Context
	machine  Machine
	threads  int
	plan     *plan.Plan
	progress *meter
	counts   map[string]int
	// spare holds unused vectors, and allowance is how many more may be made.
	spare     []*vector
	allowance int
	// postponed holds the groups of shots that found no vector to spare.
	postponed []group
	view      view
	routed    []qubit
}

func (e *engine) sample(ctx context.Context, job backend.Job, p *plan.Plan) (*backend.Result, error) {
	progress := &meter{total: job.Shots * stages, report: job.Progress}
	followers := make([]*pathFollower, 1)
	newFollower := func(threads, allowance int) *pathFollower {
		return &pathFollower{ctx: ctx, machine: e.config.Apply, threads: threads, plan: p, progress: progress, counts: map[string]int{}, allowance: allowance}
	}
	// Smaller groups go first, so the vectors in use are at most the logarithm of a batch.
	batch, allowance := wideBatch, bits.Len(wideBatch)+1
	start := func() *path { return newPath(p) }
	if p.Width >= wideQubits {
		fitting := memory.Available()/2/(size(p.Width)*amplitudeBytes) - e.config.Copies
		followers[0] = newFollower(job.Threads, max(1, int(min(float64(allowance), fitting))))
	} else {
		root, err := newFollower(job.Threads, 1).sharedStart()
		if err != nil {
			return nil, err
		}
		batch, start = min(narrowBatch, wideBatch>>p.Width), root.fork
		followers = make([]*pathFollower, min(parallel.Threads(job.Threads), (job.Shots-1)/batch+1))
		for i := range followers {
			followers[i] = newFollower(1, allowance)
		}
	}

	failures := make([]error, len(followers))
	err := parallel.For(ctx, len(followers), (job.Shots-1)/batch+1, func(worker, piece int) {
		shots := make([]shot, min(batch, job.Shots-piece*batch))
		for i := range shots {
			shots[i] = nthShot(job.Seed, piece*batch+i)
		}
		if failures[worker] == nil {
			failures[worker] = followers[worker].finish(start, shots)
		}
	})
	if err != nil {
		return nil, err
	}
	var counts []map[string]int
	for _, w := range followers {
		counts = append(counts, w.counts)
	}
	return &backend.Result{Counts: addCounts(counts)}, errors.Join(failures...)
}

// addCounts adds all the tables to the first.
func addCounts(tables []map[string]int) map[string]int {
	for _, table := range tables[1:] {
		for outcome, count := range table {
			tables[0][outcome] += count
		}
	}
	return tables[0]
}

// sharedStart follows the steps that come before the first random one.
func (w *pathFollower) sharedStart() (*path, error) {
	p := newPath(w.plan)
	for p.step < len(w.plan.Steps) && w.plan.Steps[p.step].Branching() == 1 {
		if _, err := w.advance(p, nil); err != nil {
			return nil, err
		}
	}
	return p, w.flush(p)
}

// finish follows the shots to their ends. A postponed group starts again with
// every vector free, and its random numbers lead it back to where it stopped.
func (w *pathFollower) finish(start func() *path, shots []shot) error {
	for w.postponed = append(w.postponed, group{shots: shots}); len(w.postponed) > 0; {
		last, p := len(w.postponed)-1, start()
		shots, p.counted, w.postponed = w.postponed[last].shots, w.postponed[last].counted, w.postponed[:last]
		if err := w.walk(p, shots, nil, 0); err != nil {
			return err
		}
	}
	return nil
}

// walk takes the shots from a path to the end, by way of an outcome of its next step if one is given.
func (w *pathFollower) walk(p *path, shots []shot, first *plan.Outcome, weight float64) (err error) {
	if first != nil {
		err = w.follow(p, first, weight)
	}
	for err == nil && p.step < len(w.plan.Steps) {
		if w.plan.Width >= wideQubits {
			w.count(p, shots, stages*p.step/len(w.plan.Steps))
		}
		shots, err = w.advance(p, shots)
	}
	if err == nil {
		err = w.read(p, shots)
	}
	if err == nil {
		w.count(p, shots, stages)
	}
	if p.owner {
		w.spare = append(w.spare, p.vector)
	}
	if errors.Is(err, errNoVector) {
		w.postponed = append(w.postponed, group{shots, p.counted})
		return nil
	}
	return err
}

func (w *pathFollower) count(p *path, shots []shot, stage int) {
	if stage > p.counted {
		w.progress.add((stage - p.counted) * len(shots))
		p.counted = stage
	}
}

// advance takes one step. Where the shots part ways it walks all but the largest
// group to the end, and returns that group.
func (w *pathFollower) advance(p *path, shots []shot) ([]shot, error) {
	if err := w.ctx.Err(); err != nil {
		return shots, err
	}
	outcomes := w.plan.Steps[p.step].Outcomes(p.cells)
	switch len(outcomes) {
	case 0:
		return shots, w.follow(p, nil, 1)
	case 1:
		return shots, w.follow(p, &outcomes[0], 1)
	}
	d := outcomePicker{outcomes: outcomes, step: p.step}
	if d.needsState(shots) {
		var err error
		if d.weights, err = w.weights(p, outcomes); err != nil {
			return shots, err
		}
	}
	largest := d.pick(shots[0])
	if slices.ContainsFunc(shots[1:], func(s shot) bool { return d.pick(s) != largest }) {
		if err := w.flush(p); err != nil {
			return shots, err
		}
		groups := make([][]shot, len(outcomes))
		for _, s := range shots {
			k := d.pick(s)
			if groups[k] = append(groups[k], s); len(groups[k]) > len(groups[largest]) {
				largest = k
			}
		}
		for k, others := range groups {
			if k == largest || len(others) == 0 {
				continue
			}
			if err := w.walk(p.fork(), others, &outcomes[k], d.weight(k)); err != nil {
				return shots, err
			}
		}
		shots = groups[largest]
	}
	return shots, w.follow(p, &outcomes[largest], d.weight(largest))
}
