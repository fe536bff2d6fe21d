// Package local is the arithmetic of a proof: it turns a few operations into an
// isometry, and bounds the diamond distance from that to a given channel.
//
// Qubits and classical bits are both wires, numbered from 0 below MaxWires. In a
// list of wires the first is the most significant. Distances are in the full
// diamond norm, from 0 to 2, and include rounding.
package local

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// MaxWires is the number of wires that a dilation can have.
const MaxWires = 64

// Limits of one block.
const (
	maxAmplitudes = 1 << 22 // 128 MiB
	maxBranches   = 1 << 12
	maxWork       = 1 << 30
	// large is the number of amplitudes from which a pass is worth threads and a look at the context.
	large = 1 << 14
)

// Budget is what a dilation may take.
type Budget struct {
	// Amplitudes bounds those held at once, and Work their sum over the operations.
	Amplitudes, Work float64
	// Plain uses ordinary arithmetic, which is quicker and makes the error bound larger.
	Plain   bool
	Threads int
}

const (
	// negligible is the weight below which a branch is dropped, and counted as error.
	negligible = 1e-24
	// wideError bounds what one operation in wide arithmetic loses, within the limits.
	wideError = 1e-20
)

// ErrTooLarge says that a block is past the limits.
var ErrTooLarge = errors.New("it is too large to check")

// Dilation is a block as an isometry from its inputs to its wires and a record of
// every measurement and reset.
type Dilation struct {
	inputs   int
	branches []*branch
	budget   Budget
	// drift bounds the error of the isometry in the operator norm, and lost the weight that was dropped.
	drift, lost float64
	// Work counts the amplitudes that its operations and comparisons went over.
	Work float64
	// allowed is the size up to which memory need not be checked again.
	allowed float64
}

// Dilate runs the operations on every state of the inputs. Other wires start at 0.
func Dilate(ctx context.Context, ops []circuit.Op, inputs []int) (*Dilation, error) {
	budget := Budget{Amplitudes: maxAmplitudes, Work: maxWork, Plain: isHeavy(ops, len(inputs)), Threads: 1}
	d, err := Identity(inputs, budget)
	if err == nil && budget.Plain {
		ops, d.drift = fuse(ops)
	}
	for i := 0; i < len(ops) && err == nil; i++ {
		before := d.Work
		// A dilation hardly ever shrinks, so a block that will be too large is given up at once.
		if err = d.Run(ctx, &ops[i]); (d.Work-before)*float64(len(ops)-i) > maxWork {
			err = ErrTooLarge
		}
	}
	return d, err
}

// isHeavy reports whether a block may take too long in wide arithmetic. Few such
// blocks fit in a circuit, so their larger errors do not add up to much.
func isHeavy(ops []circuit.Op, inputs int) bool {
	const heavy = 1 << 22
	var qubits uint64
	for i := range ops {
		for _, q := range ops[i].Qubits {
			qubits |= 1 << q
		}
	}
	return math.Ldexp(float64(len(ops)), inputs+max(inputs, bits.OnesCount64(qubits))) > heavy
}

// Identity returns the dilation of no operations.
func Identity(inputs []int, budget Budget) (*Dilation, error) {
	n := len(inputs)
	d := &Dilation{inputs: n, budget: budget}
	if err := d.charge(math.Exp2(float64(2*n)), 1); err != nil {
		return nil, err
	}
	first := &branch{inputs: n, live: slices.Clone(inputs), amps: make([]wide, 1<<(2*n))}
	slices.Reverse(first.live)
	for i := range 1 << n {
		first.amps[i<<n|i].hi = 1
	}
	d.branches = []*branch{first}
	return d, nil
}

// Slack bounds the diamond distance from the dilation to what it stands for.
func (d *Dilation) Slack() float64 {
	// An isometry that is off by e gives a channel that is off by 2e + e².
	return math.Expm1(2*d.drift) + 2*d.lost
}

// charge accounts for some passes over so many amplitudes, before they are allocated.
func (d *Dilation) charge(amplitudes, passes float64) error {
	const bytesEach = 64 // with the copy that a split makes
	if d.Work += amplitudes * passes; amplitudes > d.budget.Amplitudes || d.Work > d.budget.Work || len(d.branches) > maxBranches {
		return ErrTooLarge
	}
	if amplitudes > d.allowed {
		if d.allowed = 2 * amplitudes; memory.Require(bytesEach*amplitudes, "the block", "") != nil {
			return ErrTooLarge
		}
	}
	return nil
}

// Run applies one more operation.
func (d *Dilation) Run(ctx context.Context, op *circuit.Op) error {
	size := d.sizeAfter(op)
	if err := d.charge(size, 1); err != nil {
		return err
	}
	for _, w := range op.If.Reads() {
		if d.branches = d.collapse(d.branches, w); len(d.branches) > maxBranches {
			return ErrTooLarge
		}
	}
	if !op.Gate.IsUnitary() {
		d.measureOrReset(op)
		return ctx.Err()
	}
	g := newGate(op, d.budget.Plain)
	if d.drift += GateError(op) + wideError; g.plain && !g.exact {
		dim := math.Exp2(float64(len(g.targets)))
		d.round((dim + 2) * math.Sqrt(dim))
	}
	apply := func(_, i int) {
		if b := d.branches[i]; op.If == nil || op.If.Holds(b.bit) {
			b.apply(&g)
		}
	}
	if size >= large {
		return parallel.For(ctx, d.budget.Threads, len(d.branches), apply)
	}
	for i := range d.branches {
		apply(0, i)
	}
	return nil
}

// round accounts for an error of so many units of roundoff, relative to the Frobenius norm.
func (d *Dilation) round(units float64) { d.drift += units * Unit * math.Exp2(float64(d.inputs)/2) }

// sizeAfter bounds the number of amplitudes once the operation has run.
func (d *Dilation) sizeAfter(op *circuit.Op) float64 {
	total := 0.0
	for _, b := range d.branches {
		size := float64(len(b.amps))
		for _, w := range op.Qubits {
			if op.Gate.IsUnitary() && !slices.Contains(b.live, w) {
				size *= 2
			}
		}
		total += size
	}
	return total
}

func (d *Dilation) measureOrReset(op *circuit.Op) {
	var next []*branch
	for _, b := range d.branches {
		parts := []*branch{b}
		switch {
		case op.If != nil && !op.If.Holds(b.bit):
		case op.Gate == circuit.Measure:
			parts = d.collapse(d.collapse(parts, op.Qubits[0]), op.Bit)
			for _, part := range parts {
				part.set(op.Bit, part.bit(op.Qubits[0]))
			}
		case op.Gate == circuit.Reset:
			parts = d.collapse(parts, op.Qubits[0])
			for _, part := range parts {
				part.set(op.Qubits[0], false)
			}
		}
		next = append(next, parts...)
	}
	d.branches = next
}

// collapse splits the branches so that the wire has one value in each.
func (d *Dilation) collapse(branches []*branch, wire int) []*branch {
	var parts []*branch
	for _, b := range branches {
		mask := b.mask(wire)
		if mask == 0 {
			parts = append(parts, b)
			continue
		}
		live := slices.DeleteFunc(slices.Clone(b.live), func(w int) bool { return w == wire })
		for _, value := range []int{0, mask} {
			part := &branch{inputs: b.inputs, live: slices.Clip(live), values: b.values, amps: make([]wide, len(b.amps)/2)}
			part.set(wire, value != 0)
			weight := 0.0
			for i := range part.amps {
				low := i & (mask - 1)
				part.amps[i] = b.amps[(i-low)<<1|value|low]
				weight += square(part.amps[i].value())
			}
			if weight < negligible {
				d.lost += weight
			} else {
				parts = append(parts, part)
			}
		}
	}
	return parts
}

// Leak bounds the distance between the block and the block followed by a reset of the wire.
func (d *Dilation) Leak(wire int) float64 {
	weight := 0.0
	for _, b := range d.branches {
		mask := b.mask(wire)
		for i, a := range b.amps {
			if i&mask != 0 || mask == 0 && b.bit(wire) {
				weight += square(a.value())
			}
		}
	}
	return (2*math.Sqrt(weight) + 2*weight) * (1 + 1e-6)
}
