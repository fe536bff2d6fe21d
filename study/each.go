package study

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// eachCircuit works on the circuits side by side, and returns the error of the first that has one.
func eachCircuit(ctx context.Context, circuits []Circuit, o experiment.Options, work func(i, threads int) error) error {
	var lock sync.Mutex
	done, firstFailed := 0, len(circuits)
	var failure error
	threads := parallel.Threads(o.Threads)
	err := parallel.For(ctx, threads, len(circuits), func(_, i int) {
		lock.Lock()
		needed := i < firstFailed
		lock.Unlock()
		if !needed {
			return
		}
		err := work(i, max(1, threads/len(circuits)))
		lock.Lock()
		defer lock.Unlock()
		if err != nil && i < firstFailed {
			firstFailed, failure = i, fmt.Errorf("the circuit %s: %w", circuits[i].Name, err)
		}
		if done++; o.Progress != nil {
			o.Progress(done, len(circuits))
		}
	})
	return cmp.Or(err, failure)
}
