package infer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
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

// trial runs a cone's operations on every state of its data.
type trial struct {
	*cutter
	dilation *local.Dilation
	// inputs are the wires that hold data at the start, and done counts the operations that have run.
	inputs []int
	done   int
	// size counts the dilation's amplitudes.
	size float64
}

// run brings the trial to the cone's end. It numbers the wires as the cone does.
func (t *trial) run(ctx context.Context, c *cone) error {
	// Bits that are never read share the last number.
	number := func(w int) int { return (slices.Index(c.wires, w) + local.MaxWires) % local.MaxWires }
	var ops []circuit.Op
	if t.dilation == nil {
		var inputs []int
		for _, w := range t.inputs {
			inputs = append(inputs, number(w))
		}
		var err error
		if t.dilation, err = local.Identity(inputs, local.Budget{Amplitudes: t.maxAmplitudes, Work: 1 << 30, Plain: true, Threads: 1}); err != nil {
			return err
		}
		for i, w := range c.wires {
			ops = ledger.Pay(ops, i, t.debts[w], true)
		}
	}
	var space []int
	ops = slices.Grow(ops, len(c.ops)-t.done)
	for _, position := range c.ops[t.done:] {
		ops = append(ops, ledger.Renumber(t.Circuit.Ops[position], t.Circuit.Qubits, &space, number))
	}
	t.done = len(c.ops)
	for i := range ops {
		before := t.dilation.Work
		if err := t.dilation.Run(ctx, &ops[i]); err != nil {
			return err
		}
		t.size = t.dilation.Work - before
		t.work += t.size
	}
	return nil
}

// outlet is a wire at the end of a trial.
type outlet struct {
	wire     int
	transfer []matrix
	shift    vector
	live     bool
	// share is how much of a datum it holds.
	share float64
}

// impurity is how far the wire is from being free for another block, if it holds no datum.
func (o *outlet) impurity() float64 {
	if !o.live {
		return 0
	}
	return math.Abs(1 - o.shift.length())
}

// outlets reads the wires at the cone's end. Unless thorough, it returns nil once some datum is seen to be lost among them.
func (t *trial) outlets(c *cone, thorough bool) []outlet {
	outlets := make([]outlet, len(c.wires))
	for i, w := range c.wires {
		outlets[i].wire, outlets[i].live = w, t.live[w][c.taken[i]]
		if len(t.inputs) == 0 {
			_, outlets[i].shift = t.dilation.Transfer(i, -1)
		}
	}
	for input := range t.inputs {
		t.work += 2 * t.size * float64(len(c.wires))
		found := 0.0
		for i := range outlets {
			linear, shift := t.dilation.Transfer(i, input)
			o, share := &outlets[i], matrix(linear).size()
			o.transfer, o.shift, o.share, found = append(o.transfer, linear), shift, o.share+share, found+share
		}
		if !thorough && len(t.inputs) > 1 && math.Abs(1-found) > slight {
			return nil
		}
	}
	return outlets
}

// describe reads the block off a trial that has reached the cone's end. Unless thorough, it may only say that there is none.
func (t *trial) describe(c *cone, thorough bool) *block {
	outlets := t.outlets(c, thorough)
	if outlets == nil {
		return &block{from: t.inputs, misfit: 1}
	}
	claimToDatum := func(o outlet) float64 {
		if o.wire >= t.Circuit.Qubits {
			return -1
		}
		return o.share + 4*min(o.impurity(), 0.5) + 2*min(o.impurity()/slight, 1)
	}
	slices.SortStableFunc(outlets, func(a, b outlet) int { return cmp.Compare(claimToDatum(b), claimToDatum(a)) })
	b := &block{ops: slices.Clip(c.ops), from: t.inputs}
	for _, o := range outlets[:len(t.inputs)] {
		b.to, b.transfer, b.shift = append(b.to, o.wire), append(b.transfer, o.transfer), o.shift
		if len(t.inputs) > 1 || !t.mayBeLocal(b) {
			b.misfit += o.misfit()
		}
	}
	for _, o := range outlets[len(t.inputs):] {
		if b.misfit += o.impurity(); o.live && o.wire < t.Circuit.Qubits {
			b.spare = append(b.spare, hint.Debt{Qubit: o.wire, Angles: undoing(outer(o.shift, up))})
		} else if o.live {
			b.misfit++ // the ledger never relies on a bit
		}
	}
	return b
}

// mayBeLocal reports whether a block with one datum can be its preparation, or the whole of a step on one node.
func (t *trial) mayBeLocal(b *block) bool {
	_, isUnbegun := t.unbegun[b.from[0]]
	return isUnbegun || slices.ContainsFunc(t.locals, func(a affine) bool { return a.unlike(b.channel()) <= slight })
}

// misfit is how far the wire is from holding one of the data, each in some frame.
func (o *outlet) misfit() float64 {
	total := math.Abs(1 - o.share)
	for _, m := range o.transfer {
		size := m.size()
		total += m.times(m.transposed()).plus(-size*size, identity).size()
	}
	return total
}
