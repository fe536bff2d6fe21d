package tiling

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
)

// addPass lays out the tile for a selection.
func (p *planner) addPass(s selection) {
	occupied := p.occupied()
	// Passengers are axes that no block touches. The lowest ones ride in the lanes.
	passengers := s.wanted &^ s.active
	passengers |= lowest(occupied&^s.active&^passengers, max(p.Tile-s.peak, kernel.LaneBits)-count(passengers))
	lanes := lowest(passengers, kernel.LaneBits)

	t := pass{outer: occupied &^ s.active &^ passengers}
	t.slots = kernel.LaneBits + count(passengers&^lanes) + s.peak
	tile := slices.Repeat([]axis{vacant}, t.slots)
	load := func(positions uint64, slot int) {
		for position := range members(positions) {
			t.gather = append(t.gather, placement{uint8(position), uint8(slot)})
			tile[slot], p.layout[position] = p.layout[position], vacant
			slot++
		}
	}
	load(lanes, 0)
	load((s.active|passengers)&^lanes, kernel.LaneBits)
	var steps []step
	for _, block := range s.blocks {
		if b := &p.Blocks[block]; b.Kind == fuse.Signs {
			steps = append(steps, p.signStep(b, tile))
			t.signs = steps[len(steps)-1].signs
		} else {
			steps = append(steps, p.step(b, tile))
		}
	}
	if len(steps) > 0 && p.first == len(p.Blocks) {
		p.renumber(&t)
	}
	t.scatter = p.unload(tile)
	byPosition(t.gather)
	byPosition(t.scatter)
	t.stages = t.cut(steps, p.Slice)
	p.plan.passes = append(p.plan.passes, t)
	p.plan.Axes = max(p.plan.Axes, bits.Len64(p.occupied()))
}

// step gives a block its slots, and leaves its outputs in the tile.
func (p *planner) step(b *fuse.Block, tile []axis) step {
	s := step{m: b.Map, outputs: align(b.Map)}
	var space [16]axis
	for _, a := range p.axes(space[:0], b.In) {
		s.slots = append(s.slots, uint8(slices.Index(tile, a)))
	}
	for slot := kernel.LaneBits; slot < len(tile); slot++ {
		switch {
		case slices.Contains(s.slots, uint8(slot)):
			tile[slot] = vacant
		case tile[slot] != vacant:
			s.others |= 1 << slot
		case len(s.slots) < len(s.outputs):
			s.slots = append(s.slots, uint8(slot))
		}
	}
	for bit, a := range p.axes(space[:0], b.Out) {
		tile[s.slots[s.outputs[bit]]] = a
	}
	return s
}

// unload puts a tile's axes at the lowest vacant positions. Results go home if
// they can. Of the others, the lanes stay lowest, and those needed soonest follow,
// since every tile holds the low positions.
func (p *planner) unload(tile []axis) (scatter []placement) {
	var slots []int
	for slot, a := range tile {
		if a != vacant {
			slots = append(slots, slot)
		}
	}
	free := lowest(^p.occupied(), len(slots))
	put := func(slot, position int) {
		scatter = append(scatter, placement{uint8(position), uint8(slot)})
		p.layout[position] = tile[slot]
		free &^= 1 << position
	}
	last := p.first == len(p.Blocks)
	slots = slices.DeleteFunc(slots, func(slot int) bool {
		home, isResult := p.home[tile[slot]]
		goes := isResult && p.layout[home] == vacant && (last || free>>home&1 != 0 && home >= p.Run && slot >= kernel.LaneBits)
		if goes {
			put(slot, home)
		}
		return goes
	})
	urgency := func(slot int) int32 {
		if slot < kernel.LaneBits {
			return -1
		}
		return p.consumer[tile[slot]/2]
	}
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(urgency(a), urgency(b)) })
	for _, slot := range slots {
		put(slot, bits.TrailingZeros64(free))
	}
	return scatter
}
