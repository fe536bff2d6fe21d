package blocks

import (
	"math"
	"slices"
)

// dense is a block's whole matrix.
type dense struct {
	// data has a run of outs numbers for each string on the slots, and in the end on the inputs.
	data, spare []float64
	outs        int
	slack       float64
	// slots holds the wire that each digit of a string stands for.
	slots []int32
}

const vacant = -1

// fuse takes every string on a run's outputs back through its steps.
func (d *dense) fuse(r *run) {
	d.outs, d.slack, d.slots = 1<<(2*len(r.out)), 0, append(d.slots[:0], r.out...)
	d.renew(d.outs * d.outs)
	for i := range d.outs {
		d.data[i*d.outs+i] = 1
	}
	for _, s := range slices.Backward(r.steps) {
		var space [WidestOperation]int
		slots := space[:0]
		for _, l := range s.legs {
			slots = append(slots, d.slotOf(l.wire))
		}
		for i, l := range s.legs {
			d.applySingle(l.after, slots[i])
		}
		if s.matrix != nil {
			d.apply(s.matrix, slots)
		}
		for i, l := range s.legs {
			if d.applySingle(l.before, slots[i]); l.born {
				d.apply(startInZero, slots[i:i+1])
				d.slots[slots[i]] = vacant
			}
		}
	}
	old := d.renew(d.outs << (2 * len(r.in)))
	for in := range len(d.data) / d.outs {
		from := 0
		for i, w := range r.in {
			from |= in >> (2 * i) & 3 << (2 * slices.Index(d.slots, w))
		}
		copy(d.column(in), old[from*d.outs:])
	}
}

// startInZero gives I and Z their values in the state 0.
var startInZero = &transfer{elements: []element{{0, 0, 1}, {3, 0, 1}}, slack: Unit}

func (d *dense) column(in int) []float64 { return d.data[in*d.outs:][:d.outs] }

// renew replaces the data by so many zeros, and returns the old, which last until the next call.
func (d *dense) renew(size int) []float64 {
	d.data, d.spare = slices.Grow(d.spare[:0], size)[:size], d.data
	clear(d.data)
	return d.spare
}

// slotOf finds a wire's slot, or gives one to a wire that is discarded, and so holds I.
func (d *dense) slotOf(wire int32) int {
	if slot := slices.Index(d.slots, wire); slot >= 0 {
		return slot
	}
	if slot := slices.Index(d.slots, vacant); slot >= 0 {
		d.slots[slot] = wire
		return slot
	}
	old := d.renew(4 * len(d.data))
	copy(d.data, old)
	d.slots = append(d.slots, wire)
	return len(d.slots) - 1
}

func (d *dense) applySingle(s *single, slot int) {
	if s != nil {
		var space [16]element
		t := s.transfer(space[:0])
		d.apply(&t, []int{slot})
	}
}

func (d *dense) apply(t *transfer, slots []int) {
	spread := func(index int) (place int) {
		for _, slot := range slices.Backward(slots) {
			place, index = place|index&3<<(2*slot), index>>2
		}
		return place
	}
	// The slots below the lowest one used lie together in memory.
	low := 1 << (2 * slices.Min(slots))
	length, others := low*d.outs, (len(d.data)/d.outs-1)&^spread(-1)&^(low-1)
	old := d.renew(len(d.data))
	for _, e := range t.elements {
		in, out := spread(e.in), spread(e.out)
		for rest := 0; ; {
			to := d.data[(rest|in)*d.outs:][:length]
			for i, v := range old[(rest|out)*d.outs:][:length] {
				to[i] += e.value * v
			}
			if rest = (rest - others) & others; rest == 0 {
				break
			}
		}
	}
	// On n wires the coefficients of an operator of norm 1 have sizes that sum to at
	// most 2^n, and no later channel raises the norm of the error.
	d.slack += math.Ldexp(t.slack, len(d.slots))
}
