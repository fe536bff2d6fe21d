package tiling

// skew says where an index of the state lies in memory.
//
// Numbers that differ only at high positions would share a set of the cache, and push
// each other out before their tile is written back. So each high position also flips a
// few lower bits of the place. Places therefore combine by exclusive or.
type skew struct {
	// way is the first high position, and flips has the bits that may be flipped.
	way   int
	flips uint64
}

// skewBits is how many bits below the high positions are flipped.
const skewBits = 6

// of returns the place of the index that has one position set.
func (s skew) of(position int) int {
	if position < s.way {
		return 1 << position
	}
	// Any three bits in a row tell seven positions in a row apart.
	pattern := [...]int{0o11, 0o22, 0o44, 0o33, 0o66, 0o77, 0o55}[position%7]
	return 1<<position | pattern<<s.way>>skewBits&int(s.flips)
}

func (s skew) place(index int) (place int) {
	for position := range members(uint64(index)) {
		place ^= s.of(position)
	}
	return place
}

// skew leaves the results straight at no cost. A pass can stop flipping any bit that does
// not number its tiles, since a tile then still writes only to places of its own.
func (p *Plan) skew(way int) {
	s := skew{way: way}
	for i := len(p.passes) - 1; i >= 0; i-- {
		t := &p.passes[i]
		if t.after = s; t.block == nil {
			s.flips |= (1<<skewBits - 1) << way >> skewBits &^ laneSlots &^ t.outer
		}
		t.before = s
	}
}
