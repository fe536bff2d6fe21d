package tiling

import (
	"context"
	"math"
	"slices"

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
		if s := &p.passes[i]; s.block != nil {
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
		if p.passes[i].block != nil {
			run = r.wide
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
	sweep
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
