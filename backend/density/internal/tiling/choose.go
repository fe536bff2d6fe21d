package tiling

import (
	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
)

// selection is the work of one pass.
type selection struct {
	blocks []int
	// active has a bit for each position that the blocks read, and wanted for any
	// other that must be in the tile.
	active, wanted uint64
	// peak is the most slots that the blocks fill at one time.
	peak int
}

// liveBonds holds the positions of each live bond, which are none if this pass made it in the tile.
type liveBonds map[int32]uint64

// read returns the positions that a block brings into the tile. Signs need none.
func (at liveBonds) read(b *fuse.Block) (set uint64) {
	if b.Kind == fuse.Signs {
		return 0
	}
	for _, bond := range b.In {
		set |= at[bond]
	}
	return set
}

// advance replaces a block's inputs by its outputs. Signs leave each axis where it is.
func (at liveBonds) advance(b *fuse.Block) {
	for leg, bond := range b.Out {
		if at[bond] = 0; b.Kind == fuse.Signs {
			at[bond] = at[b.In[leg]]
		}
	}
	for _, bond := range b.In {
		delete(at, bond)
	}
}

// choose fills a tile with blocks, always taking the one that brings in the fewest axes.
func (p *planner) choose() selection {
	occupied := p.occupied()
	s := selection{wanted: lowest(occupied, p.Run)}
	at := liveBonds{}
	for position, a := range p.layout {
		if a != vacant {
			at[int32(a/2)] |= 1 << position
		}
	}
	for filled := 0; len(s.blocks) < longestPass; {
		best, bestCost, bestSet, bestPeak := -1, 0, uint64(0), 0
		consider := func(block int) {
			// Only the earliest block may grow the state, or the peak could rise.
			if p.waiting[block] != 0 || p.Blocks[block].Kind == fuse.Wide || block != p.first && p.growth(block) > 0 {
				return
			}
			set := at.read(&p.Blocks[block])
			peak := max(s.peak, filled+p.growth(block)) + count(set)
			cost := count(set &^ s.wanted)
			if len(s.blocks) == 0 {
				cost = 0
			} else if !p.fits(occupied, s.active|set, s.wanted, peak) {
				return
			}
			if best < 0 || cost < bestCost || cost == bestCost && block < best {
				best, bestCost, bestSet, bestPeak = block, cost, set, peak
			}
		}
		consider(p.first)
		for bond := range at {
			consider(int(p.consumer[bond]))
		}
		if best < 0 {
			break
		}
		s.blocks, s.active, s.peak = append(s.blocks, best), s.active|bestSet, bestPeak
		filled += count(bestSet) + p.growth(best)
		at.advance(&p.Blocks[best])
		p.markPlanned(best)
	}
	return s
}

func (p *planner) growth(block int) int {
	m := p.Blocks[block].Map
	if m == nil {
		return 0
	}
	return transfer.Bits(m.Out) - transfer.Bits(m.In)
}

func (p *planner) fits(occupied, active, wanted uint64, peak int) bool {
	if count(occupied) >= p.Vector && count(occupied&^active) < kernel.LaneBits {
		return false
	}
	return peak+max(kernel.LaneBits, count(wanted&^active)) <= p.Tile
}

// astray has a bit for each position whose result belongs elsewhere.
func (p *planner) astray() (set uint64) {
	for position, a := range p.layout {
		if a != vacant && p.home[a] != position {
			set |= 1 << position
		}
	}
	return set
}

// arrange fills a tile that only moves results towards their homes.
func (p *planner) arrange(astray uint64) selection {
	wanted := lowest(p.occupied(), p.Run)
	for astray&^wanted != 0 && count(wanted) < p.Tile {
		// An axis can go home if the tile covers its home.
		next := lowest(astray&^wanted, 1)
		for position := range members(astray &^ wanted) {
			if home := p.home[p.layout[position]]; wanted>>home&1 != 0 || p.layout[home] == vacant {
				next = 1 << position
				break
			}
		}
		wanted |= next
	}
	return selection{wanted: wanted}
}
