package sweep

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// Machine is what this process lends to a sweep. None of it changes a result, but
// for an engine that takes the place of the built-in ones.
type Machine struct {
	// Threads is the most threads to use, or 0 for all cores.
	Threads int
	Engines []backend.Engine
	// Progress, when not nil, is told the runs that are done, by one goroutine at a time.
	Progress func(done, total int)
	// Warn, when not nil, is told each warning once, in the same way.
	Warn func(warnings ...string)
}

// crowded stops the runs in progress when one needs more than its share of memory.
// It holds the number of such runs that fit.
type crowded int

func (crowded) Error() string { return "the runs do not fit side by side" }

// Run does the given runs and stores each result. A run that is refused is a result too.
//
// Runs start side by side, the smallest networks first, each held to a share of the
// memory. When one asks for more, those in progress are dropped and fewer start
// again. So no run falls back, or is refused, because of its neighbours.
func (f *Folder) Run(ctx context.Context, runs []int, m Machine) error {
	if len(runs) == 0 {
		return nil
	}
	if err := f.Settings.CheckBackend(ctx, m.Engines); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(f.Dir, resultsName), 0o777); err != nil {
		return err
	}
	b := &batch{Folder: f, Machine: m, total: len(runs), stored: map[int]bool{}, warned: map[string]bool{}}
	runs = slices.Clone(runs)
	slices.SortStableFunc(runs, func(i, j int) int { return cmp.Compare(f.point(i).Nodes, f.point(j).Nodes) })
	workers := min(parallel.Threads(m.Threads), memory.Jobs(0))
	for {
		err := b.sideBySide(ctx, runs, min(workers, len(runs)))
		fewer, again := errors.AsType[crowded](err)
		if !again {
			return err
		}
		workers, runs = int(fewer), slices.DeleteFunc(runs, func(run int) bool { return b.stored[run] })
		debug.FreeOSMemory()
	}
}

// batch is the state of one call of Run.
type batch struct {
	*Folder
	Machine
	total int

	lock   sync.Mutex
	stored map[int]bool
	warned map[string]bool
}

func (b *batch) sideBySide(outer context.Context, runs []int, workers int) error {
	ctx, stop := context.WithCancelCause(outer)
	defer stop(nil)
	defer memory.Share(workers, func(jobs int) { stop(crowded(jobs)) })()
	_ = parallel.For(ctx, workers, len(runs), func(_, i int) { // its error is the context's
		// The last runs take the threads that the others are about to leave.
		threads := parallel.Threads(b.Threads) / min(workers, len(runs)-i)
		r, warnings := b.perform(ctx, runs[i], threads, b.Engines)
		if ctx.Err() != nil {
			return
		}
		// A finished run is worth the moment that it takes to save, even after Ctrl-C.
		if err := b.store(context.WithoutCancel(ctx), r); err != nil {
			stop(err)
			return
		}
		b.finished(r.Run, warnings)
	})
	return context.Cause(ctx)
}

func (b *batch) finished(run int, warnings []string) {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.stored[run] = true
	for _, warning := range warnings {
		if !b.warned[warning] && b.Warn != nil {
			b.Warn(warning)
		}
		b.warned[warning] = true
	}
	if b.Progress != nil {
		b.Progress(len(b.stored), b.total)
	}
}
