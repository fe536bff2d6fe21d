package tiling

import "github.com/qgossip/qgossip/backend/density/internal/kernel"

// renumber brings home the results that lie outside the tiles of the last pass of blocks.
// One high position is as good as another, so it changes the plan as if they had always
// been there, which can save a pass that only moves them.
func (p *planner) renumber(last *pass) {
	// Most tiles hold the positions just above their runs too, and gain by it.
	low := max(p.Run+2, kernel.LaneBits)
	for position := low; position < MaxAxes; position++ {
		for p.layout[position] != vacant {
			home := p.home[p.layout[position]]
			if home == position || home < low {
				break
			}
			p.layout[position], p.layout[home] = p.layout[home], p.layout[position]
			last.exchange(uint8(position), uint8(home))
			for i := range p.plan.passes {
				p.plan.passes[i].exchange(uint8(position), uint8(home))
			}
		}
	}
}

// exchange makes two positions trade names.
func (p *pass) exchange(a, b uint8) {
	rename := func(position *uint8) {
		if *position == a || *position == b {
			*position ^= a ^ b
		}
	}
	if p.outer>>a&1 != p.outer>>b&1 {
		p.outer ^= 1<<a | 1<<b
	}
	for i := range p.positions {
		rename(&p.positions[i])
	}
	for _, placements := range [][]placement{p.gather, p.scatter} {
		for i := range placements {
			rename(&placements[i].position)
		}
		byPosition(placements)
	}
	if s := p.signs; s != nil {
		s.ofPosition[a], s.ofPosition[b] = s.ofPosition[b], s.ofPosition[a]
	}
}
