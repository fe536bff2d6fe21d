package local

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// This file serves dilations of whole circuits, which must be plain.

// faint is the weight below which Compress drops a branch, and counts it as error.
const faint = 1e-15

// Restrict keeps only the basis states of the inputs that are wanted. Call it first.
func (d *Dilation) Restrict(wanted func(column int) bool) {
	for column := range 1 << d.inputs {
		if !wanted(column) {
			d.branches[0].amps[column<<d.inputs|column] = wide{}
		}
	}
}

// Pace returns ErrTooLarge if, at the rate so far, the work would not be within the budget.
func (d *Dilation) Pace(done, total int) error {
	if d.Work/float64(done)*float64(total) > 2*d.budget.Work {
		return ErrTooLarge
	}
	return nil
}

// Choice is some unitary gates, with the probability that they happen.
type Choice struct {
	Gates []circuit.Op
	P     float64
}

// Mix applies one of the choices at random. Their gates must be on live wires, and the
// caller answers for the rounding of any that is not exact. With P = 1 they may be Kraus operators.
func (d *Dilation) Mix(choices []Choice) error {
	if err := d.charge(d.sizeAfter(&circuit.Op{})*float64(len(choices)), 2); err != nil {
		return err
	}
	var next []*branch
	for _, choice := range choices {
		for i := 0; i < len(d.branches) && choice.P > 0; i++ {
			b := *d.branches[i]
			b.amps, b.live = slices.Clone(b.amps), slices.Clip(b.live)
			for k := range b.amps {
				b.amps[k].hi *= complex(math.Sqrt(choice.P), 0)
			}
			for k := range choice.Gates {
				g := newGate(&choice.Gates[k], true)
				b.apply(&g)
			}
			next = append(next, &b)
		}
	}
	d.branches = next
	d.round(2)
	return nil
}

// Channel returns the Kraus operators from the inputs to the outputs.
func (d *Dilation) Channel(outputs []int) Channel {
	c := Channel{Inputs: d.inputs}
	space := make([]wide, 1<<(len(outputs)+d.inputs))
	for _, b := range d.branches {
		b.operators(outputs, space, func(operator []wide) {
			kraus := make([]complex128, len(operator))
			for i := range operator {
				kraus[i] = operator[i].hi
			}
			c.Kraus = append(c.Kraus, kraus)
		})
	}
	return c
}

// Compress makes the branches as few as their rank. Records are traced out in the
// end, so a rotation among branches that agree on their wires changes no channel.
func (d *Dilation) Compress(ctx context.Context) error {
	var kept []*branch
	for rest := d.branches; len(rest) > 0; {
		var alike, others []*branch
		for _, b := range rest {
			if b.values == rest[0].values && slices.Equal(b.live, rest[0].live) {
				alike = append(alike, b)
			} else {
				others = append(others, b)
			}
		}
		fewer, err := d.triangulate(ctx, alike)
		if err != nil {
			return err
		}
		kept, rest = append(kept, fewer...), others
	}
	d.branches = kept
	return nil
}

// unweighed is the weight of a row that has changed since it was weighed.
const unweighed = -1

// row is a branch with its weight.
type row struct {
	*branch
	weight float64
}

func (r *row) weigh() {
	r.weight = 0
	for i := range r.amps {
		r.weight += square(r.amps[i].hi)
	}
}

// largest returns the place of the row's largest amplitude.
func (r *row) largest() int {
	at, top := 0, 0.0
	for i := range r.amps {
		if size := square(r.amps[i].hi); size > top {
			at, top = i, size
		}
	}
	return at
}

// triangulate is a QR factorisation by Givens rotations, which stops where the rest is faint.
func (d *Dilation) triangulate(ctx context.Context, branches []*branch) ([]*branch, error) {
	rows := make([]row, len(branches))
	for i, b := range branches {
		rows[i].branch = b
		rows[i].weigh()
	}
	var kept []*branch
	for {
		rows = slices.DeleteFunc(rows, func(r row) bool {
			if r.weight < faint {
				d.lost += r.weight
			}
			return r.weight < faint
		})
		if len(rows) == 0 {
			return kept, nil
		}
		size, threads := len(rows)*len(rows[0].amps), 1
		if size >= large {
			threads = d.budget.Threads
		}
		if err := d.charge(float64(size), 1); err != nil {
			return nil, err
		}
		heaviest := slices.MaxFunc(rows, func(a, b row) int { return cmp.Compare(a.weight, b.weight) })
		pivot := heaviest.largest()
		// The pairs of a stage are disjoint, so that their errors do not add up.
		for gap := 1; gap < len(rows); gap *= 2 {
			err := parallel.For(ctx, threads, (len(rows)+gap-1)/(2*gap), func(_, pair int) {
				rotate(&rows[2*gap*pair], &rows[2*gap*pair+gap], pivot)
			})
			if err != nil {
				return nil, err
			}
			d.round(16)
		}
		kept, rows = append(kept, rows[0].branch), rows[1:]
	}
}

// rotate moves b's amplitude at the pivot into a, and brings b's weight up to date.
func rotate(a, b *row, pivot int) {
	const tiny = 1e-100 // spares the squares from underflow
	x, y := a.amps[pivot].hi, b.amps[pivot].hi
	if square(y) < tiny {
		if b.weight == unweighed {
			b.weigh()
		}
		return
	}
	// A real cosine saves a quarter of the products.
	length := math.Sqrt(square(x) + square(y))
	cos, sin := cmplx.Abs(x)/length, cmplx.Rect(1/length, cmplx.Phase(x))*cmplx.Conj(y)
	sinBar, upper, lower, weight := cmplx.Conj(sin), a.amps, b.amps[:len(a.amps)], 0.0
	for i := range upper {
		p, q := upper[i].hi, lower[i].hi
		rest := complex(cos*real(q), cos*imag(q)) - sinBar*p
		upper[i].hi, lower[i].hi = complex(cos*real(p), cos*imag(p))+sin*q, rest
		weight += square(rest)
	}
	a.weight, b.weight = unweighed, weight
}
