package propose

import (
	"slices"

	"github.com/qgossip/qgossip/internal/partition"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// readout splits the last operations into blocks that share no wire, each of which
// should measure the nodes on its wires.
func readout(l *ledger.Ledger, ops []int) []ledger.Block {
	var sets partition.Partition
	numbers := map[int]int{}
	set := func(wire int) int {
		if _, known := numbers[wire]; !known {
			numbers[wire] = sets.New()
		}
		return numbers[wire]
	}
	join := func(wires ...int) {
		for _, w := range wires {
			first, other := set(wires[0]), set(w)
			sets.Join(first, other)
		}
	}
	for datum, result := range l.Results {
		join(l.Place(datum-datum%l.Width()), l.Place(datum), result)
	}
	for _, position := range ops {
		join(l.WiresOf(nil, position)...)
	}
	blocks := make([]ledger.Block, len(sets))
	for node := range len(l.Results) / l.Width() {
		b := &blocks[sets.Find(set(l.Place(node*l.Width())))]
		b.Measures = append(b.Measures, node)
	}
	for _, position := range ops {
		if wires := l.WiresOf(nil, position); len(wires) > 0 {
			b := &blocks[sets.Find(set(wires[0]))]
			b.Ops = append(b.Ops, position)
		}
	}
	return slices.DeleteFunc(blocks, func(b ledger.Block) bool { return len(b.Ops)+len(b.Measures) == 0 })
}
