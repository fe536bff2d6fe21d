package parallel

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
)

func TestEachPieceIsDoneOnceAtAnyThreadCount(t *testing.T) {
	for _, threads := range []int{0, 1, 3, math.MaxInt} {
		done, byWorker := make([]int, 100), make([]int, Threads(threads))
		err := For(t.Context(), threads, len(done), func(worker, piece int) {
			done[piece]++
			byWorker[worker]++
		})
		if err != nil || slices.Min(done) != 1 || slices.Max(done) != 1 {
			t.Errorf("%d threads: %v after %v", threads, err, done)
		}
	}
}

func TestWorkStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	done := 0
	err := For(ctx, 1, 100, func(int, int) {
		done++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || done != 1 {
		t.Errorf("%v after %d pieces", err, done)
	}
}
