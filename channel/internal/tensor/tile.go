package tensor

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/schedule"
)

const (
	// tileSize bounds the entries that are copied out and taken through many steps while in cache.
	tileSize = 1 << 16
	// laneSize is the least run of entries that is worth a loop, or a fetch from memory.
	laneSize = 16
)

// tiling says how many digits a tile has. Steps act on the active ones. The lanes
// are the tile's lowest digits and take no part, so every kernel runs along them.
type tiling struct{ active, lanes int }

func (t *Tensor) tiling() tiling {
	digits, lanes := 0, 0
	for size := t.Base; size <= tileSize; size *= t.Base {
		digits++
	}
	if t.Nodes <= digits {
		return tiling{active: t.Nodes}
	}
	for size := 1; size < laneSize; size *= t.Base {
		lanes++
	}
	active := max(2, digits-lanes)
	return tiling{active, max(0, min(lanes, t.Nodes-active))}
}

// applyTiled does steps that involve only the active nodes, in one pass over memory.
func (t *Tensor) applyTiled(ctx context.Context, steps []schedule.Step, active []int) error {
	shape, strides := t.tiling(), t.strides()
	// The lowest of the other nodes fill the tile, which so has whole cache lines.
	var others []int
	for node := range t.Nodes {
		if !slices.Contains(active, node) {
			others = append(others, node)
		}
	}
	cut := max(0, t.Nodes-shape.active-shape.lanes)
	inside := slices.Concat(active, others[cut:])
	size := Power(t.Base, len(inside))
	tileStrides := make([]int, t.Nodes)
	for i, node := range inside {
		tileStrides[node] = Power(t.Base, len(inside)-1-i)
	}
	offsets := func(nodes []int) []int {
		chosen := make([]int, len(nodes))
		for i, node := range nodes {
			chosen[i] = strides[node]
		}
		return Offsets(chosen, t.Base)
	}
	split := len(inside) - shape.lanes
	origins := offsets(others[:cut])
	layout := layout{rows: offsets(inside[:split]), lanes: offsets(inside[split:])}
	list := t.kernels(steps, tileStrides, size)

	if t.scratch == nil {
		t.scratch = make([][]float64, parallel.Threads(t.Threads))
	}
	return parallel.For(ctx, len(t.scratch), len(origins), func(worker, piece int) {
		if t.scratch[worker] == nil {
			t.scratch[worker] = make([]float64, 2*size)
		}
		tile, spare, home := t.scratch[worker][:size], t.scratch[worker][size:], t.Data[origins[piece]:]
		layout.gather(tile, home)
		for _, k := range list {
			k.apply(tile, spare)
		}
		layout.scatter(home, tile)
	})
}

// layout says where a tile's entries are in the tensor: at a row's offset plus a lane's.
type layout struct{ rows, lanes []int }

// rowBlock is the rows that are copied together. When the lanes lie apart, the rows
// are neighbours, and this many share a cache line.
const rowBlock = 8

func (l layout) contiguous() bool { return l.lanes[len(l.lanes)-1] == len(l.lanes)-1 }

func (l layout) gather(tile, home []float64) {
	width := len(l.lanes)
	if l.contiguous() {
		for i, row := range l.rows {
			copy(tile[i*width:][:width], home[row:][:width])
		}
		return
	}
	for first := 0; first < len(l.rows); first += rowBlock {
		rows := l.rows[first:min(first+rowBlock, len(l.rows))]
		for j, lane := range l.lanes {
			out, in := tile[first*width+j:], home[lane:]
			for i, row := range rows {
				out[i*width] = in[row]
			}
		}
	}
}

func (l layout) scatter(home, tile []float64) {
	width := len(l.lanes)
	if l.contiguous() {
		for i, row := range l.rows {
			copy(home[row:][:width], tile[i*width:][:width])
		}
		return
	}
	for first := 0; first < len(l.rows); first += rowBlock {
		rows := l.rows[first:min(first+rowBlock, len(l.rows))]
		for j, lane := range l.lanes {
			in, out := tile[first*width+j:], home[lane:]
			for i, row := range rows {
				out[row] = in[i*width]
			}
		}
	}
}
