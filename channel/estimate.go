package channel

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/partition"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

const (
	// probeWork bounds the operations that go into measuring one rate.
	probeWork    = 400_000_000
	nodeMoveWork = 10 // the moveWork of one node's values
	// The largest whole state, in numbers, and network of pairs whose rates are measured.
	wholeProbeSize = 1 << 16
	pairProbeNodes = 2048
)

// probe is a vector that the schedule's own steps shrink, as in the power method.
type probe struct {
	name  string
	x     []float64
	apply func(ctx context.Context, x []float64, steps []schedule.Step) error
	// centre removes what no step changes.
	centre func(ctx context.Context, x []float64) error
	// moveWork is the operations for each node of each move.
	moveWork int
}

// estimate measures the rate where no theorem gives it. One node's values can mix
// faster than correlations do, so it also tries the largest system that it can.
func (f *Forecast) estimate(ctx context.Context, p *schedule.Protocol, slowest []float64) error {
	g, n := groupOf(p), p.Network.Nodes
	measured := nodeProbe(g, slowest)
	rate, round, err := measured.rate(ctx, p)
	if err != nil {
		return err
	}
	var larger *probe
	// More than n kinds of digit would only repeat the eigenvalues.
	if base := min(p.Network.Dimension*p.Network.Dimension, n); math.Pow(float64(base), float64(n)) <= wholeProbeSize {
		larger = wholeProbe(g, n, base)
	} else if steps := probeWork / float64(2*n); n <= pairProbeNodes && steps*rate >= 1 && steps >= 2*float64(len(repertoire(p))) {
		larger = pairProbe(g, n)
	}
	if larger != nil {
		slower, _, err := larger.rate(ctx, p)
		if err != nil {
			return err
		}
		measured, rate = larger, min(rate, slower)
	}
	f.Guarantee = Estimate
	f.note("the steps are an estimate, from the rate at which this schedule mixes %s", measured.name)
	f.setSteps(rate, -math.Log(f.Epsilon), round)
	return nil
}

func noise(size int) []float64 {
	rng, x := rand.New(rand.NewPCG(7, 8)), make([]float64, size)
	for i := range x {
		x[i] = rng.NormFloat64() / math.Sqrt(float64(size))
	}
	return x
}

func systemProbe(name string, x []float64, s marginal.System, orbits [][]int, moveWork int) *probe {
	return &probe{
		name: name, x: x, moveWork: moveWork,
		apply: func(ctx context.Context, x []float64, steps []schedule.Step) error {
			return marginal.Run(ctx, s, x, slices.Values(steps), nil)
		},
		centre: func(_ context.Context, x []float64) error {
			for _, orbit := range orbits {
				tensor.ProjectOrbit(x, orbit, tensor.Deviation)
			}
			return nil
		},
	}
}

// nodeProbe starts near the Laplacian's slowest mode, which saves most of the wait on a large network.
func nodeProbe(g *group.Group, slowest []float64) *probe {
	const others = 1e-3
	x := slices.Clone(slowest)
	floats.AddScaled(x, others, noise(len(x)))
	return systemProbe("one node's values", x, &marginal.Nodes{Width: 1}, g.Orbits(), nodeMoveWork)
}

func pairProbe(g *group.Group, n int) *probe {
	orbits := partition.New(n * n)
	image := number.UpTo(n)
	for _, move := range g.Generators() {
		for i, from := range move.From {
			image[from] = move.To[i]
		}
		for _, a := range move.From {
			for b := range n {
				orbits.Join(a*n+b, image[a]*n+image[b])
				orbits.Join(b*n+a, image[b]*n+image[a])
			}
		}
		for _, from := range move.From {
			image[from] = from
		}
	}
	return systemProbe("the correlations of two nodes", noise(n*n), &marginal.Pairs{Nodes: n}, orbits.Sets(), 2*n)
}

func wholeProbe(g *group.Group, n, base int) *probe {
	t := &tensor.Tensor{Data: noise(tensor.Power(base, n)), Nodes: n, Base: base}
	return &probe{
		name: "the whole state", x: t.Data, moveWork: len(t.Data)/2 + 100,
		apply: func(ctx context.Context, _ []float64, steps []schedule.Step) error { return t.Apply(ctx, steps) },
		centre: func(ctx context.Context, _ []float64) error {
			_, err := t.Project(ctx, g, tensor.Deviation)
			return err
		},
	}
}

// rate returns the fall in the logarithm of the norm for each step, over the second
// half of a long run, and the length of the longest round.
func (b *probe) rate(ctx context.Context, p *schedule.Protocol) (rate float64, longest int, err error) {
	const (
		enoughFall, enoughRounds = 100, 32
		roundWork                = 4000
		fallBetweenCentrings     = 5
		vanished, stalled        = 1e-13, 1e-12
	)
	if err := b.centre(ctx, b.x); err != nil {
		return 0, 0, err
	}
	floats.Scale(1/floats.Norm(b.x, 2), b.x)
	type mark struct{ steps, fall float64 }
	marks, work, centred := []mark{{}}, 0, 0.0
	for round := range p.Rounds() {
		last := marks[len(marks)-1]
		if work > probeWork || last.fall > enoughFall && len(marks) > enoughRounds {
			break
		}
		length := schedule.CountSteps(round)
		longest, work = max(longest, length), work+roundWork+len(b.x)+b.moveWork*movedNodes(round)
		if err := b.apply(ctx, b.x, round); err != nil {
			return 0, 0, err
		}
		norm := math.Sqrt(floats.Dot(b.x, b.x))
		if fall := last.fall - math.Log(norm); fall > centred+fallBetweenCentrings {
			if err := b.centre(ctx, b.x); err != nil {
				return 0, 0, err
			}
			norm, centred = floats.Norm(b.x, 2), fall
		}
		if norm < vanished {
			return fastest / (last.steps + float64(length)), longest, nil
		}
		floats.Scale(1/norm, b.x)
		marks = append(marks, mark{last.steps + float64(length), last.fall - math.Log(norm)})
	}
	middle, last := marks[(len(marks)-1)/2], marks[len(marks)-1]
	if last.fall-middle.fall < stalled+1e-15*float64(len(marks)) {
		return 0, longest, nil
	}
	return (last.fall - middle.fall) / (last.steps - middle.steps), longest, nil
}

func movedNodes(steps []schedule.Step) int {
	count := 0
	for _, step := range steps {
		if step.Kind == schedule.OneNode {
			count++
		}
		for _, move := range step.Moves {
			count += len(move.From)
		}
	}
	return count
}
