package tiling

import (
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
)

// signs is a fuse.Signs block within a tile. It needs no axis in the tile, since a
// number's sign follows from its index alone.
type signs struct {
	// ofSlot and ofPosition hold each axis's bit in a tag of kernel.Signs.
	ofSlot, ofPosition [MaxAxes]uint64
	factors            [kernel.Letters][4][kernel.Lanes]float64
}

// tagBit returns the bit for the low or high axis of a qubit. Those that reach into the lanes must be numbered first.
func tagBit(qubit, high int) uint64 {
	if qubit < kernel.LaneBits {
		return 1 << (qubit + high*kernel.LaneBits)
	}
	return 1 << (qubit + [2]int{kernel.LowTags, kernel.HighTags}[high])
}

// tagOf joins the tags of a set of slots or positions.
func tagOf(tags *[MaxAxes]uint64, set uint64) (tag uint64) {
	for member := range members(set) {
		tag |= tags[member]
	}
	return tag
}

// signStep tags the axes of a block, wherever they are, and renames them to its outputs.
func (p *planner) signStep(b *fuse.Block, tile []axis) step {
	s := step{signs: &signs{}}
	var qubits []int
	tag := func(axes []axis, tags *[MaxAxes]uint64) {
		for i, a := range axes {
			leg := slices.Index(b.In, int32(a>>1))
			if leg < 0 {
				continue
			}
			if !slices.Contains(qubits, leg) {
				qubits = append(qubits, leg)
			}
			tags[i], axes[i] = tagBit(slices.Index(qubits, leg), int(a&1)), axis(2*b.Out[leg])+a&1
		}
	}
	tag(tile, &s.signs.ofSlot)
	tag(p.layout[:], &s.signs.ofPosition)
	for slot := kernel.LaneBits; slot < len(tile); slot++ {
		if tile[slot] != vacant {
			s.others |= 1 << slot
		}
	}
	for lane := range kernel.Lanes {
		own := tagOf(&s.signs.ofSlot, uint64(lane))
		for letters := range uint64(len(s.signs.factors)) {
			first := count((own | letters) >> kernel.LaneBits &^ (own | letters))
			for ys := range 4 {
				s.signs.factors[letters][ys][lane] = float64(1 - (first+ys)&2)
			}
		}
	}
	return s
}
