package propose

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// A controlled swap that is written in smaller gates ends with some on the data
// alone, and the next begins with more. This file finds where one gives way to the other.

const (
	maxTail    = 40  // operations in a tail
	maxExtents = 512 // parts of one tail that are tried
	maxHabits  = 8
	maxMisses  = 16
	// maxTailWires bounds the data of a block that can have a tail.
	maxTailWires = 16
)

// tail is the next operations that act on a block's data alone, in order.
type tail struct {
	ops []int
	// wires lists, for each operation, the data that it acts on, numbered within the block.
	wires [][]int
}

// extent is a first part of a tail: so many operations on each of the block's data.
type extent [maxTailWires]uint8

func (f *finder) tail(at []hint.Position) tail {
	var t tail
	var passed extent
	for len(t.ops) < maxTail && len(at) <= maxTailWires {
		next, nextWires := len(f.taken), []int(nil)
		for i, p := range at {
			if waiting := f.waiting[p.Qubit]; int(passed[i]) < len(waiting) && waiting[passed[i]] < next {
				if wires := f.ready(waiting[passed[i]], at, passed); wires != nil {
					next, nextWires = waiting[passed[i]], wires
				}
			}
		}
		if nextWires == nil {
			break
		}
		t.ops, t.wires = append(t.ops, next), append(t.wires, nextWires)
		for _, i := range nextWires {
			passed[i]++
		}
	}
	return t
}

// ready returns the data of an operation that can come next in a tail, or nil.
func (f *finder) ready(position int, at []hint.Position, passed extent) []int {
	if f.groupOf[position] != nil || f.closing[position] {
		return nil
	}
	var wires []int
	for _, q := range f.Circuit.Ops[position].Qubits {
		i := slices.IndexFunc(at, func(p hint.Position) bool { return p.Qubit == q })
		if i < 0 || f.waiting[q][passed[i]] != position {
			return nil
		}
		wires = append(wires, i)
	}
	return wires
}

// cut returns the operations within the extent, and the extents with one more.
// It reports whether the extent is one of this tail.
func (t tail) cut(e extent) (ops []int, longer []extent, valid bool) {
	var seen, taken extent
	for k, wires := range t.wires {
		within, next := true, true
		for _, i := range wires {
			within, next = within && seen[i] < e[i] && taken[i] == seen[i], next && seen[i] == e[i]
			seen[i]++
		}
		if within {
			ops = append(ops, t.ops[k])
			taken = taken.with(wires)
		} else if next {
			longer = append(longer, e.with(wires))
		}
	}
	return ops, longer, taken == e
}

func (e extent) with(wires []int) extent {
	for _, i := range wires {
		e[i]++
	}
	return e
}

// firstFit returns a guess that holds with some part of the tail: one that has
// served before, or else the shortest. Without any it returns the first guess.
func (f *finder) firstFit(ctx context.Context, guesses []ledger.Block, ops []int, t tail) (ledger.Block, error) {
	queue, tried := append(slices.Clone(f.habits), extent{}), map[extent]bool{}
	habits, fallback := len(f.habits), guesses[0]
	for i := 0; i < len(queue) && len(tried) < maxExtents; i++ {
		extra, longer, valid := t.cut(queue[i])
		if i == habits && f.misses < maxMisses || i > habits && !tried[queue[i]] {
			queue = append(queue, longer...)
		}
		if !valid || tried[queue[i]] {
			continue
		}
		tried[queue[i]] = i >= habits
		all := slices.Concat(ops, extra)
		if fallback.Ops == nil {
			fallback.Ops = all
		}
		for _, b := range guesses {
			b.Ops = all
			if e, err := f.Try(ctx, b); err != nil || f.Holds(e.Shape) {
				f.remember(queue[i])
				return b, err
			}
		}
	}
	f.misses++
	return fallback, nil
}

func (f *finder) remember(e extent) {
	if i := slices.Index(f.habits, e); i != 0 {
		f.habits = slices.Insert(slices.DeleteFunc(f.habits, func(other extent) bool { return other == e }), 0, e)
		f.habits = f.habits[:min(len(f.habits), maxHabits)]
	}
}
