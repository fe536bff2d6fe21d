package tiling

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const (
	// mostThreads bounds the tiles in memory at one time.
	mostThreads = 256
	// copyBelow is the ratio of sizes, in index bits, from which results are copied so that the state can be freed.
	copyBelow = 4
)

// Passes returns the number of sweeps over the state.
func (p *Plan) Passes() int { return len(p.passes) }

// Bytes returns the memory that Run takes, apart from a few tiles.
func (p *Plan) Bytes(threads int) float64 {
	scratch := 0.0
	for i := range p.passes {
		if s := &p.passes[i]; s.block != nil && s.block.Kind == fuse.Wide {
			scratch = max(scratch, s.wideBytes(threads))
		}
	}
	if p.copiesResults() {
		scratch += math.Ldexp(8, p.results)
	}
	return math.Ldexp(8, p.Axes) + scratch
}

func (p *Plan) copiesResults() bool { return p.results+copyBelow <= p.Axes }

// Run returns the numbers that the network ends with. It reports each finished pass.
func (p *Plan) Run(ctx context.Context, kernels kernel.Kernels, threads int, finished func(passes int)) ([]float64, error) {
	r := &runner{
		Kernels: kernels, threads: min(parallel.Threads(threads), mostThreads),
		state: memory.Floats(1 << p.Axes), programs: map[*transfer.Map]*program{},
	}
	r.state[0], r.buffers = 1, make([][]float64, r.threads)
	for i := range p.passes {
		run := r.tiles
		if block := p.passes[i].block; block != nil && block.Kind == fuse.Wide {
			run = r.wide
		} else if block != nil {
			run = r.signs
		}
		if err := run(ctx, &p.passes[i]); err != nil {
			return nil, err
		}
		finished(i + 1)
	}
	results := r.state[:1<<p.results]
	if p.copiesResults() {
		results = slices.Clone(results)
	}
	return results, ctx.Err()
}

type runner struct {
	kernel.Kernels
	threads  int
	state    []float64
	programs map[*transfer.Map]*program
	// buffers holds each worker's tile, followed by the buffer of Rows.
	buffers [][]float64
	// The tables of one pass. Their memory serves the next.
	in, out routing
	calls   []call
}

// strides holds the distance between the halves of a tile along each slot. The
// long ones have an extra line, or their numbers would share a set of the cache.
var strides = func() (s [MaxAxes]int) {
	const unpadded = 8
	for slot := range s {
		if s[slot] = 1 << slot; slot > unpadded {
			s[slot] = 2*s[slot-1] + kernel.Lanes
		}
	}
	return s
}()

// call is a step with its offsets worked out.
type call struct {
	pairs          []pair
	rows           kernel.Rows
	bases, offsets []int32
}

func (r *runner) tiles(ctx context.Context, p *pass) error {
	r.in.fill(p.gather)
	r.out.fill(p.scatter)
	r.calls = slices.Grow(r.calls[:0], len(p.steps))[:len(p.steps)]
	size, inputs := strides[p.slots], 0
	for i, s := range p.steps {
		r.calls[i].fill(s, r.program(s))
		inputs = max(inputs, len(r.calls[i].rows.Inputs))
	}
	return parallel.For(ctx, r.threads, 1<<count(p.outer), func(worker, number int) {
		if need := size + inputs*kernel.Lanes; len(r.buffers[worker]) < need {
			r.buffers[worker] = make([]float64, need+need/8)
		}
		tile, state := r.buffers[worker], r.state[deposit(number, p.outer):]
		r.Gather(tile, state, r.in.routes, &r.in.lanes)
		for i := range r.calls {
			c := &r.calls[i]
			for j := range c.pairs {
				pair := &c.pairs[j]
				r.Pair(tile, c.bases, int(c.offsets[pair.a]), int(c.offsets[pair.b]), &pair.m)
			}
			if len(c.rows.Counts) > 0 {
				r.Rows(tile, c.bases, &c.rows, tile[size:])
			}
		}
		r.Scatter(tile, state, r.out.routes, &r.out.lanes)
	})
}

func (r *runner) program(s step) *program {
	const remembered = 1 << 10
	if len(r.programs) > remembered {
		clear(r.programs)
	}
	if r.programs[s.m] == nil {
		r.programs[s.m] = compile(s.m, s.outputs)
	}
	return r.programs[s.m]
}

func (c *call) fill(s step, p *program) {
	c.bases, c.offsets = append(c.bases[:0], 0), append(c.offsets[:0], 0)
	for slot := range members(s.others) {
		c.bases = double(c.bases, int32(strides[slot]))
	}
	for _, slot := range s.slots {
		c.offsets = double(c.offsets, int32(strides[slot]))
	}
	translate := func(to, locals []int32) []int32 {
		for _, local := range locals {
			to = append(to, c.offsets[local])
		}
		return to
	}
	inputs, outputs := translate(c.rows.Inputs[:0], p.rows.Inputs), translate(c.rows.Outputs[:0], p.rows.Outputs)
	c.pairs, c.rows = p.pairs, p.rows
	c.rows.Inputs, c.rows.Outputs = inputs, outputs
}

// routing ties the lines of a tile to the state. Lanes that hold no axis repeat the others.
type routing struct {
	routes []kernel.Route
	lanes  [kernel.Lanes]int
}

// fill lists the routes in the order of the state's memory.
func (t *routing) fill(placements []placement) {
	sorted := slices.SortedFunc(slices.Values(placements), func(a, b placement) int { return cmp.Compare(a.position, b.position) })
	t.routes, t.lanes = append(t.routes[:0], kernel.Route{}), [kernel.Lanes]int{}
	// far has the lanes that lie in other lines of the state than lane 0.
	var far uint64
	for _, p := range sorted {
		if p.slot >= kernel.LaneBits {
			for _, route := range t.routes {
				t.routes = append(t.routes, kernel.Route{Tile: route.Tile + strides[p.slot], State: route.State + 1<<p.position})
			}
			continue
		}
		for lane := range t.lanes {
			t.lanes[lane] += lane >> p.slot & 1 << p.position
		}
		if p.position >= kernel.LaneBits {
			far |= 1 << p.position
		}
	}
	// As many routes in a row share their lines as each touches, so each fetches one of them.
	const lead = 32
	last, sharing := len(t.routes)-1, 1<<count(far)-1
	for i := range t.routes {
		t.routes[i].Ahead = t.routes[min(i+lead, last)].State + deposit(i&sharing, far)
	}
}
