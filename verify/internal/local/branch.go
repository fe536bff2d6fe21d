package local

import "slices"

// branch is the part of the isometry that has one record.
type branch struct {
	inputs int
	// live lists the wires in superposition, lowest bit of the row first.
	live []int
	// values holds the other wires.
	values uint64
	// amps is indexed by row<<inputs | column.
	amps []wide
}

// mask returns the wire's bit in an index of amps, or 0 if the wire is not live.
func (b *branch) mask(wire int) int {
	if i := slices.Index(b.live, wire); i >= 0 {
		return 1 << (b.inputs + i)
	}
	return 0
}

func (b *branch) bit(wire int) bool { return b.values>>wire&1 == 1 }

func (b *branch) set(wire int, value bool) {
	b.values &^= 1 << wire
	if value {
		b.values |= 1 << wire
	}
}

// wake makes the wire live.
func (b *branch) wake(wire int) {
	if b.mask(wire) != 0 {
		return
	}
	amps := make([]wide, 2*len(b.amps))
	if b.bit(wire) {
		copy(amps[len(b.amps):], b.amps)
	} else {
		copy(amps, b.amps)
	}
	b.amps, b.live = amps, append(b.live, wire)
}
