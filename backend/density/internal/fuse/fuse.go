package fuse

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/transfer"
)

const (
	// smallBits is the size, in index bits on both sides, of a map on two qubits.
	// Up to it, one block is taken to be faster than any two.
	smallBits = 8
	// mediumBits and largestBits bound graph.largest.
	mediumBits, largestBits = 10, 18
	// longestLifetime bounds the blocks that are searched for the birth of a wire.
	longestLifetime = 96
)

// narrowBackwards drops what the results cannot depend on.
func (g *graph) narrowBackwards(ctx context.Context) error {
	for at := int32(len(g.blocks)) - 1; at >= 0; at-- {
		if at%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for changed := true; changed && g.blocks[at].Kind == Matrix; {
			changed = g.narrowOne(g.blocks[at].In, g.blocks[at].Map.NarrowIn)
		}
	}
	return nil
}

// narrowOne narrows the first of a block's bonds that allows it.
func (g *graph) narrowOne(bonds []int32, examine func(leg int) (transfer.Narrowing, bool)) bool {
	for leg, bond := range bonds {
		from, to := g.from[bond], g.to[bond]
		if g.blocks[from].Kind != Matrix || g.blocks[to].Kind != Matrix {
			continue
		}
		n, ok := examine(leg)
		if !ok {
			continue
		}
		var narrow []int32
		if len(n.Down.Out) > 0 {
			narrow = []int32{g.newBond(transfer.Bit)}
		}
		g.put(from, g.join(g.blocks[from], matrix(n.Down, []int32{bond}, narrow)))
		g.put(to, g.join(matrix(n.Up, narrow, []int32{bond}), g.blocks[to]))
		return true
	}
	return false
}

// fuse merges each block with those before it, and narrows what leaves it.
func (g *graph) fuse(ctx context.Context) error {
	for next := range int32(len(g.blocks)) {
		if next%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for at, changed := next, true; changed && g.blocks[at].Kind == Matrix; {
			if g.narrowOne(g.blocks[at].Out, g.blocks[at].Map.NarrowOut) {
				continue
			}
			if at, changed = g.fuseNeighbour(at); !changed {
				at, changed = g.fuseLifetime(at)
			}
		}
	}
	return nil
}

// fuseNeighbour merges a block with an earlier one when the wires of one lie
// within those of the other, unless that hastens a birth or delays a death.
func (g *graph) fuseNeighbour(at int32) (int32, bool) {
	b := g.blocks[at]
	for _, bond := range b.In {
		from := g.from[bond]
		a, place := g.blocks[from], at
		switch {
		case a.Kind != Matrix:
			continue
		case g.growth(b) <= 0 && allAre(g.from, b.In, from):
			place = from
		case g.growth(a) < 0 || !allAre(g.to, a.Out, at):
			continue
		}
		if g.replace([]int32{from, at}, place, 1) {
			return place, true
		}
	}
	return at, false
}

func allAre(ends []int32, bonds []int32, block int32) bool {
	return !slices.ContainsFunc(bonds, func(bond int32) bool { return ends[bond] != block })
}

// fuseLifetime merges a block in which a wire dies with all that leads to it from
// the nearest birth. The state then never holds the extra wire.
func (g *graph) fuseLifetime(at int32) (int32, bool) {
	if g.growth(g.blocks[at]) >= 0 {
		return at, false
	}
	// Narrow searches come first, so that unrelated gates in between stay out.
	for _, limit := range []int{6, 8, 10} {
		// The smaller state is worth some extra arithmetic.
		const allowance = 2
		if members, place := g.lifetime(at, limit); members != nil && g.replace(members, place, allowance) {
			return place, true
		}
	}
	return at, false
}

// lifetime walks back from a block, on at most limit bits of wires, until it meets
// a birth. It returns the blocks in order and a place at which they can run as one.
func (g *graph) lifetime(last int32, limit int) (members []int32, place int32) {
	members, place = []int32{last}, last
	open := slices.Clone(g.blocks[last].In)
	in, out := g.bits(open), g.bits(g.blocks[last].Out)
	passedOver := false
	for len(open) > 0 && len(members) < longestLifetime {
		latest := g.from[slices.MaxFunc(open, func(a, b int32) int { return int(g.from[a] - g.from[b]) })]
		b, shared := g.blocks[latest], g.bits(open)
		open = slices.DeleteFunc(open, func(bond int32) bool { return g.from[bond] == latest })
		shared -= g.bits(open)
		wideIn, wideOut := in+g.bits(b.In)-shared, out+g.bits(b.Out)-shared
		feedsEarlier := passedOver && slices.ContainsFunc(b.Out, func(bond int32) bool {
			return g.to[bond] < place && !slices.Contains(members, g.to[bond])
		})
		if b.Kind != Matrix || max(wideIn, wideOut) > limit || feedsEarlier {
			passedOver = true
			continue
		}
		members, open, in, out = append(members, latest), append(open, b.In...), wideIn, wideOut
		if !passedOver {
			place = latest
		}
		if g.growth(b) > 0 {
			slices.Reverse(members)
			return members, place
		}
	}
	return nil, last
}

// replace puts one block at the place for the members, unless it would take more
// than allowance times their work.
func (g *graph) replace(members []int32, place int32, allowance int) bool {
	in := 0
	for _, at := range members {
		for _, bond := range g.blocks[at].In {
			if !slices.Contains(members, g.from[bond]) {
				in += int(g.widths[bond])
			}
		}
	}
	live, work, entries := in, 0, 0
	for _, at := range members {
		b := g.blocks[at]
		work += b.Map.Work() << (live - g.bits(b.In))
		entries += len(b.Map.Data) << (live - g.bits(b.In))
		if live += g.growth(b); in+live > g.largest {
			return false
		}
	}
	// A product far larger than its factors is not worth computing to find that out.
	if 1<<(in+live) > 4*entries {
		return false
	}
	fused := g.blocks[members[0]]
	for _, at := range members[1:] {
		fused = g.join(fused, g.blocks[at])
	}
	if in+live > smallBits && fused.Map.Work() > allowance*work {
		return false
	}
	for _, at := range members {
		g.blocks[at] = Block{}
	}
	g.put(place, fused)
	return true
}
