package tiling

import (
	"cmp"
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/kernel"
)

// stage is a stretch of a pass that leaves some slots alone. These number the slices
// of the tile, and a slice goes through the whole stage while it is in the first-level cache.
type stage struct {
	steps []step
	// split has a bit for each slot that numbers the slices.
	split uint64
}

const laneSlots = 1<<kernel.LaneBits - 1

// cut divides the steps into stages whose slices have about so many index bits. The
// first stage also gathers, and the last scatters.
func (p *pass) cut(steps []step, size int) (stages []stage) {
	room, live := size-kernel.LaneBits, slotsBelow(p.gather, MaxAxes)
	// A slice must hold whole lines of the state.
	touched, first := slotsBelow(p.gather, kernel.LaneBits), 0
	finish := func(end int, copies []placement) {
		if len(stages) == 0 {
			copies = p.gather
		}
		// What else fits is chosen for long runs in the state.
		for _, c := range copies {
			if count(touched) < room {
				touched |= 1 << c.slot & live
			}
		}
		touched |= lowest(live&^touched, room-count(touched))
		stages = append(stages, stage{steps[first:end], live &^ touched})
		touched, first = 0, end
	}
	take := func(at int, slots uint64) {
		if touched != 0 && count(touched|slots) > max(room, count(touched)) {
			finish(at, nil)
		}
		touched |= slots
	}
	for i, s := range steps {
		var slots uint64
		for _, slot := range s.slots {
			slots |= 1 << slot
		}
		take(i, slots)
		// Only touched slots come to life or die, so the others are live all through the stage.
		live = s.others
		for _, bit := range s.outputs {
			live |= 1 << s.slots[bit]
		}
	}
	// Scattering one slice could overwrite another that is not yet gathered, so the two take a stage each.
	if len(stages) == 0 {
		finish(len(steps), nil)
	}
	take(len(steps), slotsBelow(p.scatter, kernel.LaneBits))
	finish(len(steps), p.scatter)
	return stages
}

// slotsBelow has a bit for each slot, other than a lane, that is tied to a position below the limit.
func slotsBelow(placements []placement, limit uint8) (slots uint64) {
	for _, p := range placements {
		if p.position < limit {
			slots |= 1 << p.slot
		}
	}
	return slots &^ laneSlots
}

func byPosition(placements []placement) {
	slices.SortFunc(placements, func(a, b placement) int { return cmp.Compare(a.position, b.position) })
}
