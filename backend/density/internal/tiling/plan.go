// Package tiling runs a network in few passes over memory.
//
// The state is one array, and each live wire owns one or two bits of its index,
// called axes. A pass cuts the array into tiles along some of the axes. It copies
// each tile into a buffer that fits the cache, applies many blocks there slice by
// slice, and copies it back with the axes in new positions. Tiles do not depend on each
// other, nor on the number of threads.
package tiling

import (
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
)

// MaxAxes is the largest Network.Peak that can be planned.
const MaxAxes = 48

// Shape sizes the tiles, in index bits.
type Shape struct {
	// Tile is the size of a tile.
	Tile int
	// Slice is the size of the parts of a tile that take several blocks in a row.
	Slice int
	// Run is the size of the unbroken stretches of the state that make up a tile.
	Run int
	// Way is the size of a stretch of memory that reaches each set of the second-level cache once.
	Way int
	// Vector is the size of a state from which it pays to keep the lanes of the
	// kernels full, although the axes in them must wait for another pass.
	Vector int
}

// DefaultShape suits caches of 32 KiB and 512 KiB or more.
var DefaultShape = Shape{Tile: 15, Slice: 11, Run: 6, Way: 14, Vector: 11}

// longestPass bounds the blocks in a pass, and with them the tables of offsets.
const longestPass = 128

// Plan is a list of passes that leaves the results in order at the start of the state.
type Plan struct {
	passes []pass
	// Axes is the number of index bits of the array.
	Axes    int
	results int
}

// pass is a sweep of tiles or, when block is set, one wide block.
type pass struct {
	// outer has a bit for each position whose axis numbers the tiles.
	outer uint64
	// before and after say how the state lies in memory.
	before, after skew

	// gather and scatter are in the order of their positions.
	gather, scatter []placement
	stages          []stage
	slots           int

	// signs is that of the one step that has any, or nil.
	signs *signs

	block     *fuse.Block
	positions []uint8
}

func (p *pass) steps() (n int) {
	for _, s := range p.stages {
		n += len(s.steps)
	}
	return n
}

// placement ties a position in the state's index to a slot in a tile's. The first slots are the lanes.
type placement struct{ position, slot uint8 }

// step is a block within a tile: signs, or else the matrix m.
type step struct {
	signs *signs
	m     *transfer.Map
	// outputs is align(m), and slots gives the slot of each local bit.
	outputs, slots []uint8
	// others has a bit for each further slot in use.
	others uint64
}

// axis is twice the number of a bond, plus 0 or 1.
type axis int32

const vacant axis = -1

type planner struct {
	*fuse.Network
	Shape
	plan Plan
	// layout holds the axis at each position.
	layout [MaxAxes]axis
	// consumer holds the block that takes each bond, or the number of blocks for a result.
	consumer []int32
	// waiting counts each block's inputs that do not exist yet. It is -1 once the block is planned.
	waiting []int
	// first is the earliest block that is not planned.
	first int
	home  map[axis]int
}

// New plans a network.
func New(ctx context.Context, n *fuse.Network, shape Shape) (*Plan, error) {
	p := &planner{Network: n, Shape: shape, home: map[axis]int{}}
	for i := range p.layout {
		p.layout[i] = vacant
	}
	p.consumer, p.waiting = slices.Repeat([]int32{int32(len(n.Blocks))}, len(n.Widths)), make([]int, len(n.Blocks)+1)
	for i, b := range n.Blocks {
		p.waiting[i] = len(b.In)
		for _, bond := range b.In {
			p.consumer[bond] = int32(i)
		}
	}
	p.waiting[len(n.Blocks)] = math.MaxInt
	for i := range slices.Backward(n.Results) {
		for _, a := range p.axes(nil, n.Results[i:i+1]) {
			p.home[a] = len(p.home)
		}
	}
	for p.first < len(n.Blocks) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if n.Blocks[p.first].Kind != fuse.Wide {
			p.addPass(p.choose())
		} else {
			p.addWide()
		}
	}
	for astray := p.astray(); astray != 0; astray = p.astray() {
		p.addPass(p.arrange(astray))
	}
	p.plan.skew(p.Way)
	p.plan.results = len(p.home)
	return &p.plan, nil
}

// axes appends the axes of the bonds.
func (p *planner) axes(to []axis, bonds []int32) []axis {
	for _, bond := range bonds {
		for bit := range int32(p.Widths[bond]) {
			to = append(to, axis(2*bond+bit))
		}
	}
	return to
}

// occupied has a bit for each position that holds an axis.
func (p *planner) occupied() (set uint64) {
	for position, a := range p.layout {
		if a != vacant {
			set |= 1 << position
		}
	}
	return set
}

func (p *planner) markPlanned(block int) {
	p.waiting[block] = -1
	for _, bond := range p.Blocks[block].Out {
		p.waiting[p.consumer[bond]]--
	}
	for p.waiting[p.first] < 0 {
		p.first++
	}
}

func (p *planner) addWide() {
	b := &p.Blocks[p.first]
	s := pass{block: b, outer: p.occupied()}
	out := p.axes(nil, b.Out)
	for i, a := range p.axes(nil, b.In) {
		position := slices.Index(p.layout[:], a)
		s.positions, p.layout[position] = append(s.positions, uint8(position)), out[i]
		s.outer &^= 1 << position
	}
	p.plan.passes = append(p.plan.passes, s)
	p.markPlanned(p.first)
}
