// Package tensor applies steps to a vector that is indexed by one digit for each
// node, node 0 highest, and averages it over groups of permutations.
//
// A permutation of the nodes only reorders those digits. So the same code serves
// a packed density matrix (base d²) and a distribution of outcomes (base d).
// No result depends on the number of threads.
package tensor

import (
	"context"
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/schedule"
)

// Tensor is Base^Nodes numbers.
type Tensor struct {
	// Data is changed in place, but a wide step replaces the slice.
	Data        []float64
	Nodes, Base int
	Threads     int
	// Local says what a local operation does to its node's digit. It is nil if there is none.
	Local bloch.Table

	spare   []float64 // where a wide step writes
	scratch [][]float64
}

// Run does the steps in order, and holds only a few thousand at a time. After each
// pass over memory it tells progress, if not nil, how many that count are done.
func (t *Tensor) Run(ctx context.Context, steps iter.Seq[schedule.Step], progress func(done int)) error {
	const longestBatch = 1 << 14
	var batch []schedule.Step
	done := 0
	report := func(pass []schedule.Step) {
		if done += schedule.CountSteps(pass); progress != nil {
			progress(done)
		}
	}
	for step := range steps {
		if batch = append(batch, step); len(batch) < longestBatch {
			continue
		}
		if err := t.apply(ctx, batch, report); err != nil {
			return err
		}
		batch = batch[:0]
	}
	return t.apply(ctx, batch, report)
}

// Apply does a list of steps in order.
func (t *Tensor) Apply(ctx context.Context, steps []schedule.Step) error {
	return t.apply(ctx, steps, func([]schedule.Step) {})
}

func (t *Tensor) apply(ctx context.Context, steps []schedule.Step, after func(pass []schedule.Step)) error {
	queue := queue{later: steps}
	for done := 0; done < len(steps); {
		pass, active := queue.next(t.Nodes, t.tiling().active)
		var err error
		switch {
		case len(t.Data) <= tileSize:
			err = t.applyWhole(ctx, pass)
		case active == nil:
			err = t.applyWide(ctx, pass[0])
		default:
			err = t.applyTiled(ctx, pass, active)
		}
		if err != nil {
			return err
		}
		done += len(pass)
		after(pass)
	}
	return ctx.Err()
}

// Copies returns how many tensors of this shape Apply holds at once for the steps.
func Copies(nodes, base int, steps []schedule.Step) int {
	active := (&Tensor{Nodes: nodes, Base: base}).tiling().active
	for _, step := range steps {
		if len(step.Nodes) > active {
			return 2
		}
	}
	return 1
}

// applyWhole does steps on a tensor that is no larger than a tile.
func (t *Tensor) applyWhole(ctx context.Context, steps []schedule.Step) error {
	if t.spare == nil {
		t.spare = make([]float64, len(t.Data))
	}
	for _, k := range t.kernels(steps, t.strides(), len(t.Data)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		k.apply(t.Data, t.spare)
	}
	return nil
}

// applyWide does one step that has more nodes than a tile, into a second copy.
func (t *Tensor) applyWide(ctx context.Context, step schedule.Step) error {
	if t.spare == nil {
		if err := memory.Require(8*float64(len(t.Data)), "a second copy of the state, for a step on many nodes,", ""); err != nil {
			return err
		}
		t.spare = memory.Floats(len(t.Data))
	}
	err := t.Mixer(ctx, step)(t.spare, t.Data)
	t.Data, t.spare = t.spare, t.Data
	return err
}

// Norm returns the Euclidean norm.
func (t *Tensor) Norm(ctx context.Context) (float64, error) {
	const run = 1 << 12
	sums := make([]float64, (len(t.Data)+run-1)/run)
	err := parallel.For(ctx, t.Threads, len(sums), func(_, piece int) {
		x := t.Data[piece*run : min((piece+1)*run, len(t.Data))]
		sums[piece] = floats.Dot(x, x)
	})
	return math.Sqrt(floats.SumCompensated(sums)), err
}

// strides returns the weight of each node's digit in an index.
func (t *Tensor) strides() []int {
	strides := make([]int, t.Nodes)
	for node := range strides {
		strides[node] = Power(t.Base, t.Nodes-1-node)
	}
	return strides
}

// Power returns base^exponent, which must fit an int.
func Power(base, exponent int) int {
	result := 1
	for range exponent {
		result *= base
	}
	return result
}

// Offsets lists Σ digit·stride for every choice of digits below base, with the
// first stride's digit most significant.
func Offsets(strides []int, base int) []int {
	table := make([]int, 1, Power(base, len(strides)))
	for i := len(strides) - 1; i >= 0; i-- {
		lower := table
		for digit := 1; digit < base; digit++ {
			for _, offset := range lower {
				table = append(table, offset+digit*strides[i])
			}
		}
	}
	return table
}
