package tiling

import (
	"context"
	"math"

	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// pieceBits is the size of one thread's share of a wide block.
const pieceBits = 12

// pieces splits the outer positions of a wide block into those within a share and the rest.
func (p *pass) pieces() (within, between uint64) {
	within = lowest(p.outer, pieceBits-len(p.positions))
	return within, p.outer &^ within
}

func (p *pass) wideBytes(threads int) float64 {
	_, between := p.pieces()
	workers := min(parallel.Threads(threads), 1<<count(between))
	const offset, coefficient, entry = 8, 8, 16
	return math.Ldexp(float64(offset+workers*(coefficient+entry*p.block.Channel.Matrices())), len(p.positions))
}

// wide applies a channel to its qubits' coefficients, for each index of the other axes.
func (r *runner) wide(ctx context.Context, p *pass) error {
	offsets := make([]int, 1, 1<<len(p.positions))
	for _, position := range p.positions {
		offsets = flipped(offsets, p.before.of(int(position)))
	}
	coefficients, scratch := make([][]float64, r.threads), make([][]complex128, r.threads)
	within, between := p.pieces()
	return parallel.For(ctx, r.threads, 1<<count(between), func(worker, piece int) {
		if scratch[worker] == nil {
			coefficients[worker] = make([]float64, len(offsets))
			scratch[worker] = make([]complex128, p.block.Channel.Matrices()*len(offsets))
		}
		values := coefficients[worker]
		for number := range 1 << count(within) {
			origin := p.before.place(deposit(piece, between) | deposit(number, within))
			for i, offset := range offsets {
				values[i] = r.state[origin^offset]
			}
			p.block.Channel.Apply(values, scratch[worker])
			for i, offset := range offsets {
				r.state[origin^offset] = values[i]
			}
		}
	})
}
