// Package parallel spreads numbered pieces of work over threads.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// mostThreads bounds the scratch space that callers make for a request such as math.MaxInt.
const mostThreads = 1024

// Threads returns the number of threads to use: all cores when requested is 0.
func Threads(requested int) int {
	if requested > 0 {
		return min(requested, mostThreads)
	}
	return runtime.GOMAXPROCS(0)
}

// For calls work for each piece below count, and stops early if ctx ends. The
// worker number is below Threads(threads), for indexing scratch space. To keep
// results independent of the thread count, cut the pieces without regard to it.
func For(ctx context.Context, threads, count int, work func(worker, piece int)) error {
	var next atomic.Int64
	drain := func(worker int) {
		for piece := int(next.Add(1)) - 1; piece < count && ctx.Err() == nil; piece = int(next.Add(1)) - 1 {
			work(worker, piece)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(Threads(threads), count); worker++ {
		group.Go(func() { drain(worker) })
	}
	drain(0)
	group.Wait()
	return ctx.Err()
}
