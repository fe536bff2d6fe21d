package density

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/state"
)

// checkEvery is the number of outcomes between looks at the context.
const checkEvery = 1 << 16

// outcomes turns the numbers that a network ends with into a result.
type outcomes struct {
	// template is an outcome with its certain bits filled in, and open lists the places of the others.
	template []byte
	open     []int
	// floor is the probability below which an outcome is rounding error.
	floor float64
}

func newOutcomes(net *fuse.Network, operations int) outcomes {
	// Rounding errors add up like a random walk.
	o := outcomes{template: net.Outcome, floor: backend.Negligible * max(1, math.Sqrt(float64(operations))/8)}
	for place, letter := range net.Outcome {
		if letter == fuse.Open {
			o.open = append(o.open, place)
		}
	}
	return o
}

// tableBytes bounds the memory of the map of probabilities or counts.
func (o *outcomes) tableBytes(shots int) float64 {
	const bytesPerEntry = 56
	entries := math.Ldexp(1, len(o.open))
	if shots > 0 {
		entries = min(entries, float64(shots))
	}
	return entries * float64(bytesPerEntry+len(o.template))
}

// spell returns the outcome with the given index. The next call overwrites it.
func (o *outcomes) spell(index int) []byte {
	for _, place := range slices.Backward(o.open) {
		o.template[place], index = '0'+byte(index&1), index>>1
	}
	return o.template
}

func (o *outcomes) result(ctx context.Context, job backend.Job, numbers []float64) (*backend.Result, error) {
	result := &backend.Result{}
	if job.State {
		result.State = &state.Density{Nodes: len(o.open), Levels: 2, Packed: numbers}
		numbers = result.State.Diagonal()
	}
	if job.Shots > 0 {
		result.Counts = o.sample(ctx, numbers, job.Shots, job.Seed)
	} else {
		result.Probabilities = o.table(ctx, numbers)
	}
	return result, ctx.Err()
}

func (o *outcomes) table(ctx context.Context, probabilities []float64) map[string]float64 {
	possible := 0
	for _, p := range probabilities {
		if p >= o.floor {
			possible++
		}
	}
	table := make(map[string]float64, possible)
	// The keys share one allocation.
	var keys strings.Builder
	keys.Grow(possible * len(o.template))
	for i, p := range probabilities {
		if i%checkEvery == 0 && ctx.Err() != nil {
			break
		}
		if p >= o.floor {
			keys.Write(o.spell(i))
			table[keys.String()[keys.Len()-len(o.template):]] = min(p, 1)
		}
	}
	return table
}

// sample shares out the shots by halving the outcomes again and again, so that its
// time does not grow with their number. It overwrites the probabilities.
func (o *outcomes) sample(ctx context.Context, probabilities []float64, shots int, seed uint64) map[string]int {
	// Each place comes to hold the total of the largest aligned run that ends there.
	totals := probabilities
	for i, p := range totals {
		if p < o.floor {
			p = 0
		}
		for run := 1; i&run != 0; run *= 2 {
			p += totals[i-run]
		}
		totals[i] = p
	}
	counts, source := map[string]int{}, rand.NewPCG(seed, 0)
	var share func(start, size, shots int, total float64)
	share = func(start, size, shots int, total float64) {
		switch {
		case shots == 0 || ctx.Err() != nil:
		case size == 1:
			counts[string(o.spell(start))] = shots
		default:
			size /= 2
			left, taken := totals[start+size-1], 0
			if total-left < o.floor/2 {
				taken = shots
			} else if left > 0 {
				taken = int(distuv.Binomial{N: float64(shots), P: left / total, Src: source}.Rand())
			}
			share(start, size, taken, left)
			share(start+size, size, shots-taken, total-left)
		}
	}
	share(0, len(totals), shots, totals[len(totals)-1])
	return counts
}
