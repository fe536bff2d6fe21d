package tensor

import (
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/channel/internal/group"
)

// Part is what Project leaves in the tensor.
type Part int

// The parts of a tensor.
const (
	Whole     Part = iota // all of it: nothing is written
	Average               // its average over the group
	Deviation             // the tensor less that average
)

// Project returns the distance from the tensor to its average over g, and keeps
// one part of it. The average replaces each entry by the mean of its orbit.
//
// Means are summed as differences from one entry of the orbit, and the distance
// as squared differences from the mean, so nothing cancels when it is near 0.
func (t *Tensor) Project(ctx context.Context, g *group.Group, keep Part) (float64, error) {
	if g.Full() {
		if c := t.classes(); c != nil {
			return c.project(ctx, t, keep)
		}
	}
	return t.projectByWalking(ctx, g, keep)
}

// projectByWalking finds each orbit by applying the generators until nothing is new.
func (t *Tensor) projectByWalking(ctx context.Context, g *group.Group, keep Part) (float64, error) {
	type halves struct{ high, low []int }
	var images []halves
	strides, split := t.strides(), t.Nodes/2
	for _, move := range g.Generators() {
		moved := slices.Clone(strides)
		for i, from := range move.From {
			moved[from] = strides[move.To[i]]
		}
		images = append(images, halves{Offsets(moved[:split], t.Base), Offsets(moved[split:], t.Base)})
	}
	const betweenChecks = 1 << 12
	width := Power(t.Base, t.Nodes-split)
	seen := make([]uint64, len(t.Data)/64+1)
	var orbit []int
	squares := 0.0
	for first := range t.Data {
		if first%betweenChecks == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		if seen[first>>6]>>(first&63)&1 == 1 {
			continue
		}
		seen[first>>6] |= 1 << (first & 63)
		orbit = append(orbit[:0], first)
		for i := 0; i < len(orbit); i++ {
			high, low := orbit[i]/width, orbit[i]%width
			for _, image := range images {
				if next := image.high[high] + image.low[low]; seen[next>>6]>>(next&63)&1 == 0 {
					seen[next>>6] |= 1 << (next & 63)
					orbit = append(orbit, next)
				}
			}
		}
		squares += ProjectOrbit(t.Data, orbit, keep)
	}
	return math.Sqrt(squares), nil
}

// ProjectOrbit keeps one part of the listed entries of x, and returns the sum of
// their squared differences from their mean.
func ProjectOrbit(x []float64, orbit []int, keep Part) float64 {
	first, shift, squares := x[orbit[0]], 0.0, 0.0
	for _, i := range orbit {
		shift += x[i] - first
	}
	mean := first + shift/float64(len(orbit))
	for _, i := range orbit {
		deviation := x[i] - mean
		squares += deviation * deviation
		switch keep {
		case Average:
			x[i] = mean
		case Deviation:
			x[i] = deviation
		}
	}
	return squares
}
