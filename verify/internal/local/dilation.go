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
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// Limits of one block.
const (
	MaxWires      = 64
	maxAmplitudes = 1 << 22 // 128 MiB
	maxBranches   = 1 << 12
	maxWork       = 1 << 30 // amplitudes times operations
)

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
	// Error bounds the diamond distance from this to the block itself.
	Error float64
}

// branch is the part of the isometry that has one record.
type branch struct {
	inputs int
	// live lists the wires in superposition, lowest bit of the row first.
	live []int
	// values holds the other wires.
	values uint64
	// amps is indexed by row<<inputs | column.
	amps []wide
}

// Dilate runs the operations on every state of the inputs. Other wires start at 0.
func Dilate(ctx context.Context, ops []circuit.Op, inputs []int) (*Dilation, error) {
	n := len(inputs)
	if math.Exp2(float64(2*n)) > maxAmplitudes {
		return nil, ErrTooLarge
	}
	first := &branch{inputs: n, live: slices.Clone(inputs), amps: make([]wide, 1<<(2*n))}
	slices.Reverse(first.live)
	for i := range 1 << n {
		first.amps[i<<n|i].hi = 1
	}
	d := &Dilation{inputs: n, branches: []*branch{first}}
	drift, work := 0.0, 0.0
	for i := range ops {
		op := &ops[i]
		size := d.sizeAfter(op)
		if work += size; size > maxAmplitudes || work > maxWork || len(d.branches) > maxBranches {
			return nil, ErrTooLarge
		}
		if size > 1<<12 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if op.Gate.IsUnitary() {
			drift += GateError(op) + wideError
		}
		d.run(op)
	}
	// An isometry that is off by e gives a channel that is off by 2e + e².
	d.Error += math.Expm1(2 * drift)
	return d, nil
}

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

func (d *Dilation) run(op *circuit.Op) {
	for _, w := range op.If.Reads() {
		d.branches = d.collapse(d.branches, w)
	}
	var g gate
	if op.Gate.IsUnitary() {
		g = newGate(op)
	}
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
		default:
			b.apply(&g)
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
				d.Error += 2 * weight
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

// mask returns the wire's bit in an index of amps, or 0 if the wire is not live.
func (b *branch) mask(wire int) int {
	if i := slices.Index(b.live, wire); i >= 0 {
		return 1 << (b.inputs + i)
	}
	return 0
}

func (b *branch) bit(wire int) bool { return b.values>>wire&1 == 1 }

func (b *branch) set(wire int, value bool) {
	b.values &^= 1 << wire
	if value {
		b.values |= 1 << wire
	}
}

// wake makes the wire live.
func (b *branch) wake(wire int) {
	if b.mask(wire) != 0 {
		return
	}
	amps := make([]wide, 2*len(b.amps))
	if b.bit(wire) {
		copy(amps[len(b.amps):], b.amps)
	} else {
		copy(amps, b.amps)
	}
	b.amps, b.live = amps, append(b.live, wire)
}
