package tiling

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// strides holds the distance between the halves of a tile along each slot. The
// long ones have three extra lines, or their numbers would share a set of the cache.
var strides = func() (s [MaxAxes]int) {
	const unpadded = 8
	for slot := range s {
		if s[slot] = 1 << slot; slot > unpadded {
			s[slot] = 2*s[slot-1] + 3*kernel.Lanes
		}
	}
	return s
}()

// sweep holds the tables of one pass. Their memory serves the next.
type sweep struct {
	in, out routing
	// calls follows the steps of all stages, and starts holds the offset of each slice of each stage.
	calls  []call
	starts [][]int32
}

func (r *runner) tiles(ctx context.Context, p *pass) error {
	size, inputs := strides[p.slots], r.prepare(p)
	// A worker takes a batch of tiles, so that it knows which comes next.
	const longestBatch, batchesEach = 16, 8
	tiles := 1 << count(p.outer)
	batch := min(max(tiles/(batchesEach*r.threads), 1), longestBatch)
	return parallel.For(ctx, r.threads, (tiles+batch-1)/batch, func(worker, piece int) {
		if need := size + inputs*kernel.Lanes; len(r.buffers[worker]) < need {
			r.buffers[worker] = make([]float64, need+need/8)
		}
		first, end := piece*batch, min((piece+1)*batch, tiles)
		for number := first; number < end && ctx.Err() == nil; number++ {
			r.tile(p, r.buffers[worker], deposit(number, p.outer), deposit(min(number+1, end-1), p.outer))
		}
	})
}

// prepare fills the tables, and returns the most inputs that a matrix of rows has.
func (r *runner) prepare(p *pass) (inputs int) {
	r.in.fill(p.gather, p.before, p.stages[0].split)
	r.out.fill(p.scatter, p.after, p.stages[len(p.stages)-1].split)
	r.calls, r.starts = slices.Grow(r.calls[:0], p.steps())[:p.steps()], slices.Grow(r.starts[:0], len(p.stages))[:len(p.stages)]
	calls := r.calls
	for i, stage := range p.stages {
		r.starts[i] = offsetsOf(r.starts[i], stage.split)
		for j, s := range stage.steps {
			r.fill(&calls[j], s, stage.split)
			inputs = max(inputs, len(calls[j].rows.Inputs))
		}
		calls = calls[len(stage.steps):]
	}
	return inputs
}

// tile takes the tile at one index through the pass. The worker's next tile is at the other.
func (r *runner) tile(p *pass, buffer []float64, here, next int) {
	from, to := p.before.place(here), p.after.place(here)
	calls, spare := r.calls, buffer[strides[p.slots]:]
	for i, stage := range p.stages {
		for n, start := range r.starts[i] {
			slice := buffer[start:]
			if i == 0 {
				var ahead int
				if n+1 < len(r.in.starts) {
					ahead = from ^ r.in.starts[n+1]
				} else {
					ahead = p.before.place(next)
				}
				r.Gather(slice, r.state, from^r.in.starts[n], &r.in.Routing, ahead)
			}
			for j := range stage.steps {
				switch c, s := &calls[j], stage.steps[j].signs; {
				case s != nil:
					shared := tagOf(&s.ofPosition, uint64(here)) | tagOf(&s.ofSlot, uint64(deposit(n, stage.split)))
					r.Signs(slice, c.bases, &c.signs, shared)
				case len(c.pairs) > 0:
					r.Pairs(slice, c.bases, c.pairs)
				case len(c.rows.Counts) > 0:
					r.Rows(slice, c.bases, &c.rows, spare)
				}
			}
			if i == len(p.stages)-1 {
				r.Scatter(slice, r.state, to^r.out.starts[n], &r.out.Routing)
			}
		}
		calls = calls[len(stage.steps):]
	}
}

// offsetsOf overwrites a table with the offsets in a tile of all indices on a set of slots.
func offsetsOf(table []int32, slots uint64) []int32 {
	table = append(table[:0], 0)
	for slot := range members(slots) {
		table = double(table, int32(strides[slot]))
	}
	return table
}

// call is a step with its offsets in a slice worked out.
type call struct {
	pairs          []kernel.Pair
	rows           kernel.Rows
	bases, offsets []int32
	signs          kernel.Signs
}

func (r *runner) fill(c *call, s step, split uint64) {
	c.bases = offsetsOf(c.bases, s.others&^split)
	if s.signs != nil {
		c.signs = kernel.Signs{Tags: []uint64{0}, Factors: &s.signs.factors}
		for slot := range members(s.others &^ split) {
			c.signs.Tags = double(c.signs.Tags, s.signs.ofSlot[slot])
		}
		return
	}
	c.offsets = append(c.offsets[:0], 0)
	for _, slot := range s.slots {
		c.offsets = double(c.offsets, int32(strides[slot]))
	}
	translate := func(to, locals []int32) []int32 {
		for _, local := range locals {
			to = append(to, c.offsets[local])
		}
		return to
	}
	p := r.program(s)
	inputs, outputs := translate(c.rows.Inputs[:0], p.rows.Inputs), translate(c.rows.Outputs[:0], p.rows.Outputs)
	c.rows = p.rows
	c.rows.Inputs, c.rows.Outputs = inputs, outputs
	c.pairs = c.pairs[:0]
	for _, pair := range p.pairs {
		c.pairs = append(c.pairs, kernel.Pair{A: c.offsets[pair.A], B: c.offsets[pair.B], Matrix: pair.Matrix})
	}
}

// routing ties the lines of a slice to the state. Lanes that hold no axis repeat the others.
type routing struct {
	kernel.Routing
	// starts holds the place of each slice of the first tile, and lines that of each line of the first slice.
	starts, lines []int
}

// fill lists the routes in the order of the state's index.
func (t *routing) fill(placements []placement, s skew, split uint64) {
	t.Routes, t.starts = append(t.Routes[:0], kernel.Route{}), append(t.starts[:0], 0)
	var flips [MaxAxes]int
	t.lines = append(t.lines[:0], 0)
	for _, p := range placements {
		flips[p.slot] = s.of(int(p.position))
		if split>>p.slot&1 == 0 && p.position >= kernel.LaneBits {
			t.lines = flipped(t.lines, flips[p.slot])
		}
		if (split|laneSlots)>>p.slot&1 == 0 {
			for _, route := range t.Routes {
				t.Routes = append(t.Routes, kernel.Route{Tile: route.Tile + strides[p.slot], State: route.State ^ flips[p.slot]})
			}
		}
	}
	copy(t.Lanes[:], flips[:])
	for i := range t.Routes {
		t.Routes[i].Ahead = t.lines[i%len(t.lines)]
	}
	for slot := range members(split) {
		t.starts = flipped(t.starts, flips[slot])
	}
}
