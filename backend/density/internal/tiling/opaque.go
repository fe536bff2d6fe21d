package tiling

import (
	"context"
	"math"
	"math/bits"

	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// pieceBits is the size of one thread's share of a block that is not a matrix.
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
		offsets = double(offsets, 1<<position)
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
			state := r.state[deposit(piece, between)|deposit(number, within):]
			for i, offset := range offsets {
				values[i] = state[offset]
			}
			p.block.Channel.Apply(values, scratch[worker])
			for i, offset := range offsets {
				state[offset] = values[i]
			}
		}
	})
}

// signs runs a network.Signs block.
func (r *runner) signs(ctx context.Context, p *pass) error {
	// A tag has a qubit's low bit in its low half, and its high bit in its high half.
	const half = 32
	var tags [MaxAxes]uint64
	occupied := p.outer
	for i, position := range p.positions {
		tags[position] = 1 << (i/2 + i%2*half)
		occupied |= 1 << position
	}
	run := min(pieceBits, bits.TrailingZeros64(^occupied))
	within := []uint64{0}
	for _, tag := range tags[:run] {
		within = double(within, tag)
	}
	between := occupied >> run << run
	return parallel.For(ctx, r.threads, 1<<count(between), func(_, piece int) {
		start, base := deposit(piece, between), uint64(0)
		for position := range members(uint64(start)) {
			base |= tags[position]
		}
		state := r.state[start:][:len(within)]
		for i, tag := range within {
			tag |= base
			ys := bits.OnesCount32(uint32(tag>>half) &^ uint32(tag))
			state[i] = math.Float64frombits(math.Float64bits(state[i]) ^ uint64(ys>>1)<<63)
		}
	})
}
