package tensor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/schedule"
)

func random(rng *rand.Rand, nodes, base int) *Tensor {
	t := &Tensor{Data: make([]float64, Power(base, nodes)), Nodes: nodes, Base: base}
	for i := range t.Data {
		t.Data[i] = rng.Float64()
	}
	return t
}

func (t *Tensor) clone(threads int) *Tensor {
	return &Tensor{Data: slices.Clone(t.Data), Nodes: t.Nodes, Base: t.Base, Threads: threads}
}

// plainStep moves every entry by its digits.
func (t *Tensor) plainStep(step schedule.Step) {
	out, strides := slices.Clone(t.Data), t.strides()
	for _, move := range step.Moves {
		for index, v := range t.Data {
			image := index
			for k, from := range move.From {
				image += index / strides[from] % t.Base * (strides[move.To[k]] - strides[from])
			}
			out[image] += move.P * v
			out[index] -= move.P * v
		}
	}
	t.Data = out
}

func randomSteps(rng *rand.Rand, nodes, count int) []schedule.Step {
	var steps []schedule.Step
	for i := range count {
		order := rng.Perm(nodes)
		step := schedule.Exchange(order[0], order[1], rng.Float64())
		if size := min(nodes, 3+i%10*2); i%5 == 0 {
			step.Nodes = order[:size]
			step.Moves[0].P /= 2
			step.Moves = append(step.Moves, schedule.Move{From: step.Nodes, To: slices.Concat(order[1:size], order[:1]), P: 0.3})
		}
		steps = append(steps, step)
	}
	return steps
}

// All but the first shapes are larger than a tile.
func TestApplyMatchesMovingEachEntry(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shapes := [][2]int{{5, 4}, {7, 3}, {9, 4}, {17, 2}, {11, 3}, {6, 9}, {4, 25}, {3, 49}}
	if testing.Short() {
		shapes = shapes[:4]
	}
	for _, shape := range shapes {
		want, steps := random(rng, shape[0], shape[1]), randomSteps(rng, shape[0], 16)
		one, three := want.clone(1), want.clone(3)
		for _, step := range steps {
			want.plainStep(step)
		}
		if one.Apply(t.Context(), steps) != nil || three.Apply(t.Context(), steps) != nil {
			t.Fatal("Apply failed")
		}
		if miss := floats.Distance(one.Data, want.Data, math.Inf(1)); !(miss < 1e-14) || !slices.Equal(one.Data, three.Data) {
			t.Errorf("%v: off by %g, or different with more threads", shape, miss)
		}
	}
}

func TestProjectByClassesMatchesWalking(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, shape := range [][2]int{{9, 4}, {15, 2}, {10, 3}} {
		start, all := random(rng, shape[0], shape[1]), group.All(shape[0])
		if start.classes() == nil {
			t.Fatalf("%v does not use classes", shape)
		}
		for _, keep := range []Part{Whole, Average, Deviation} {
			fast, slow := start.clone(2), start.clone(1)
			got, _ := fast.Project(t.Context(), all, keep)
			want, _ := slow.projectByWalking(t.Context(), all, keep)
			if !(math.Abs(got/want-1) < 1e-12) || !(floats.Distance(fast.Data, slow.Data, math.Inf(1)) <= 1e-13) {
				t.Errorf("%v, part %d: distance %g, want %g, or entries differ", shape, keep, got, want)
			}
		}
	}
}

func TestProjectIsAccurateNearZero(t *testing.T) {
	const nudge = 1e-13
	x, all := random(rand.New(rand.NewPCG(3, 3)), 9, 4), group.All(9)
	if _, err := x.Project(t.Context(), all, Average); err != nil {
		t.Fatal(err)
	}
	x.Data[1] += nudge // one of an orbit of 9
	for _, project := range []func() (float64, error){
		func() (float64, error) { return x.Project(t.Context(), all, Whole) },
		func() (float64, error) { return x.projectByWalking(t.Context(), all, Whole) },
	} {
		if got, _ := project(); !(math.Abs(got-nudge*math.Sqrt(8.0/9)) < 1e-15) {
			t.Errorf("distance %g after a nudge of %g", got, nudge)
		}
	}
}
