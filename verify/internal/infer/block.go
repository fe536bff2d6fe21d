package infer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/internal/hint"
)

// slight is the misfit that the search takes for rounding.
const slight = 1e-6

// block is some operations, with what they do to the data that they meet.
type block struct {
	ops []int
	// from and to are the wires that hold data before and after, in no related order.
	from, to []int
	// transfer[o][i] says how the Bloch vector on to[o] follows that on from[i]. For a mixture of
	// permutations it is a rotation, times the probability that the one goes to the other.
	transfer [][]matrix
	// shift is the constant part, in a block with one datum.
	shift vector
	// spare has a debt that takes each other wire to 0, if it will be used again.
	spare []hint.Debt
	// misfit says how far the block is from leaving each datum on a wire of its own.
	misfit float64

	// steps are those that it is taken to do, and local is their map if they are on one node.
	steps []int
	local *affine
	// in and out number the legs on from and to, and data gives the datum on each of to.
	in, out, data []int
}

// channel returns the map of a block with one datum.
func (b *block) channel() affine { return affine{b.transfer[0][0], b.shift} }

// isIdle reports whether the block only turns and moves its data.
func (b *block) isIdle() bool {
	return !slices.ContainsFunc(b.transfer, func(row []matrix) bool {
		return !slices.ContainsFunc(row, func(m matrix) bool { return m.size() > 1-1e-12 })
	})
}

// outlet is a wire at the end of a trial.
type outlet struct {
	wire     int
	transfer []matrix
	shift    vector
	live     bool
	// share is how much of a datum it holds.
	share float64
	// misfit is how far it is from holding one of the data, each in some frame.
	misfit float64
}

// impurity is how far the wire is from being free for another block, if it holds no datum.
func (o *outlet) impurity() float64 {
	if !o.live {
		return 0
	}
	return math.Abs(1 - o.shift.length())
}

// describe reads the block off a trial of the cone. Unless thorough, it may only say that there is none.
func (t *trial) describe(ctx context.Context, c *cone, thorough bool) (*block, error) {
	outlets, err := t.outlets(ctx, c, thorough)
	if err != nil || outlets == nil {
		return &block{from: t.inputs, misfit: 1}, err
	}
	claimToDatum := func(o outlet) float64 {
		if o.wire >= t.Circuit.Qubits {
			return -1
		}
		return o.share + 4*min(o.impurity(), 0.5) + 2*min(o.impurity()/slight, 1)
	}
	slices.SortStableFunc(outlets, func(a, b outlet) int { return cmp.Compare(claimToDatum(b), claimToDatum(a)) })
	b := &block{ops: slices.Clip(c.ops), from: t.inputs, to: make([]int, 0, len(t.inputs)), transfer: make([][]matrix, 0, len(t.inputs))}
	for _, o := range outlets[:len(t.inputs)] {
		b.to, b.transfer, b.shift = append(b.to, o.wire), append(b.transfer, o.transfer), o.shift
		if len(t.inputs) > 1 || !t.mayBeLocal(b) {
			b.misfit += o.misfit
		}
	}
	for _, o := range outlets[len(t.inputs):] {
		if b.misfit += o.impurity(); o.live && o.wire < t.Circuit.Qubits {
			b.spare = append(b.spare, hint.Debt{Qubit: o.wire, Angles: undoing(outer(o.shift, up))})
		} else if o.live {
			b.misfit++ // the ledger never relies on a bit
		}
	}
	return b, nil
}

// mayBeLocal reports whether a block with one datum can be its preparation, or the whole of a step on one node.
func (t *trial) mayBeLocal(b *block) bool {
	_, isUnbegun := t.unbegun[b.from[0]]
	return isUnbegun || slices.ContainsFunc(t.locals, func(a affine) bool { return a.unlike(b.channel()) <= slight })
}

// measureMisfit fills in the misfit.
func (o *outlet) measureMisfit() {
	o.misfit = math.Abs(1 - o.share)
	for _, m := range o.transfer {
		size := m.size()
		o.misfit += m.times(m.transposed()).plus(-size*size, identity).size()
	}
}
