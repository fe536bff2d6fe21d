package pauli

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
	"github.com/qgossip/qgossip/backend/pauli/internal/propagate"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/internal/text/number"
)

// solver shares a job's budget among its observables, and holds the best value so far for each.
type solver struct {
	accuracy float64
	values   []backend.Expectation
	// workers has a propagator for each thread, made when first needed.
	workers       []*propagate.Propagator
	newPropagator func() *propagate.Propagator

	progress    func(done, total int)
	progressing sync.Mutex
	done        int
}

func (e engine) solve(ctx context.Context, job backend.Job, request *backend.ExpectationRequest) ([]backend.Expectation, error) {
	net, err := blocks.Build(ctx, request, job.Threads)
	if err != nil {
		return nil, err
	}
	batches := batchesOf(request.Observables)
	bytes := e.budget.bytes / min(max(2, len(batches)), 4)
	// Memory that a pass has let go of is not free at once.
	const overhead = 1.5
	threads := min(parallel.Threads(job.Threads), memory.Jobs(overhead*float64(bytes)))
	s := &solver{
		accuracy: request.Accuracy, values: slices.Repeat([]backend.Expectation{{Bound: 1}}, len(net.Strings)),
		workers: make([]*propagate.Propagator, threads), progress: job.Progress,
		newPropagator: func() *propagate.Propagator { return propagate.New(net, bytes) },
	}
	work := e.budget.work + e.budget.workPerOp*len(request.Ops)
	err = s.forEach(ctx, len(batches), func(ctx context.Context, p *propagate.Propagator, i int) error {
		return s.together(ctx, p, batches[i], work/len(batches))
	})
	if err != nil {
		return nil, err
	}
	if err := s.aloneWhereBetter(ctx, work); err != nil {
		return nil, err
	}
	s.report(len(s.values) - s.done)
	return s.values, ctx.Err()
}

// byPlace lists the observables at each place in the circuit.
func byPlace(observables []backend.Observable) map[int][]int {
	places := map[int][]int{}
	for i, o := range observables {
		places[o.Omit] = append(places[o.Omit], i)
	}
	return places
}

// batchesOf cuts the observables into pieces for the threads. Neighbours in the list
// are likely to share strings, and so is an observable with itself at other places.
func batchesOf(observables []backend.Observable) [][]int {
	places, largest := byPlace(observables), 0
	for _, together := range places {
		largest = max(largest, len(together))
	}
	// Each further batch repeats some of the others' work, so their number grows slowly.
	batches := make([][]int, 1<<int(math.Log(float64(largest))/math.Log(32)))
	for _, place := range slices.Sorted(maps.Keys(places)) {
		for rank, i := range places[place] {
			batch := &batches[rank*len(batches)/len(places[place])]
			*batch = append(*batch, i)
		}
	}
	return batches
}

// forEach runs the pieces until one fails.
func (s *solver) forEach(ctx context.Context, count int, work func(ctx context.Context, p *propagate.Propagator, piece int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	_ = parallel.For(ctx, len(s.workers), count, func(worker, piece int) { // its error is the context's
		if s.workers[worker] == nil {
			s.workers[worker] = s.newPropagator()
		}
		if err := work(ctx, s.workers[worker], piece); err != nil {
			stop(err)
		}
	})
	return context.Cause(ctx)
}

// report counts observables as finished.
func (s *solver) report(finished int) {
	s.progressing.Lock()
	defer s.progressing.Unlock()
	if s.done += finished; s.progress != nil && finished > 0 {
		s.progress(s.done, len(s.values))
	}
}

// together refines a batch with shared strings.
func (s *solver) together(ctx context.Context, p *propagate.Propagator, batch []int, work int) error {
	err := s.refine(p, func(targets []propagate.Target, maxWork int) ([]backend.Expectation, error) {
		return p.Together(ctx, targets, maxWork)
	}, aimsAt(batch...), work)
	s.report(len(batch) - len(s.short(batch)))
	return err
}

// alone refines one observable with strings of its own.
func (s *solver) alone(ctx context.Context, p *propagate.Propagator, index, work int) error {
	err := s.refine(p, func(targets []propagate.Target, maxWork int) ([]backend.Expectation, error) {
		value, err := p.Alone(ctx, targets[0], maxWork)
		return []backend.Expectation{value}, err
	}, aimsAt(index), work)
	s.report(1)
	return err
}

// short returns those of the observables whose bounds are above the accuracy.
func (s *solver) short(among []int) []int {
	return slices.DeleteFunc(slices.Clone(among), func(i int) bool { return s.values[i].Bound <= s.accuracy })
}

// aloneWhereBetter gives each observable that is still short an equal share of the
// work. It tries the worst first, and spares the rest if that one gains nothing.
func (s *solver) aloneWhereBetter(ctx context.Context, work int) error {
	short := s.short(number.UpTo(len(s.values)))
	if len(short) == 0 {
		return nil
	}
	slices.SortStableFunc(short, func(a, b int) int { return cmp.Compare(s.values[b].Bound, s.values[a].Bound) })
	before := s.values[short[0]].Bound
	refine := func(some []int) error {
		return s.forEach(ctx, len(some), func(ctx context.Context, p *propagate.Propagator, i int) error {
			return s.alone(ctx, p, some[i], work/len(short))
		})
	}
	if err := refine(short[:1]); err != nil || s.values[short[0]].Bound >= min(before, uselessBound) {
		return err
	}
	return refine(short[1:])
}
