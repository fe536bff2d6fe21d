package ancilla

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/compile/internal/program"
)

// These bound the search for groups to join, which keeps it linear in the steps.
const (
	joinCandidates   = 8
	joinWorkPerBlock = 64
)

// share sorts the blocks into groups that can use the same ancillas without
// waiting for them. Steps on the same data always fall in the same group, so a
// periodic schedule gives a periodic circuit. The preparation is in group 0.
func share(p *program.Program) (groupOf []int, groups int) {
	data, layers := layer(p)
	joined := join(byHost(p.Data, data), layers)
	groupOf = make([]int, len(p.Blocks))
	for group, blocks := range joined {
		for _, block := range blocks {
			groupOf[block] = group
		}
	}
	return groupOf, max(1, len(joined))
}

// layer returns the data of each step that needs an ancilla, and the earliest
// time at which each step can run, if each takes one unit.
func layer(p *program.Program) (data [][]int, layers []int) {
	data, layers = make([][]int, len(p.Blocks)), make([]int, len(p.Blocks))
	ready := make([]int, p.Data)
	var wires []int
	for i, block := range p.Blocks {
		if len(block.Steps) == 0 {
			continue
		}
		wires = wires[:0]
		for j := range block.Ops {
			wires = append(wires, block.Ops[j].Qubits...)
		}
		slices.Sort(wires)
		wires = slices.Compact(wires)
		count, _ := slices.BinarySearch(wires, p.Data)
		for _, datum := range wires[:count] {
			layers[i] = max(layers[i], ready[datum])
		}
		for _, datum := range wires[:count] {
			ready[datum] = layers[i] + 1
		}
		if count < len(wires) {
			data[i] = slices.Clone(wires[:count])
		}
	}
	return data, layers
}

// byHost groups steps around a datum that they all touch: those wait for each
// other anyway. The busiest data become the hosts.
func byHost(count int, data [][]int) [][]int {
	uses := make([]int, count)
	for _, touched := range data {
		for _, datum := range touched {
			uses[datum]++
		}
	}
	const none = math.MaxInt
	hosts := slices.Repeat([]int{none}, count)
	var groups [][]int
	for block, touched := range data {
		if len(touched) == 0 {
			continue
		}
		group, busiest := none, touched[0]
		for _, datum := range touched {
			group = min(group, hosts[datum])
			if uses[datum] >= uses[busiest] {
				busiest = datum
			}
		}
		if group == none {
			group, hosts[busiest] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[group] = append(groups[group], block)
	}
	return groups
}

// join unites groups whose steps, in the order of the text, run one after another anyway.
func join(groups [][]int, layers []int) [][]int {
	if all := slices.Sorted(slices.Values(slices.Concat(groups...))); inTurn(all, layers) {
		return [][]int{all}
	}
	var joined [][]int
	work := joinWorkPerBlock * len(layers)
next:
	for _, group := range groups {
		for i := max(0, len(joined)-joinCandidates); i < len(joined) && work > 0; i++ {
			// Only the blocks from the group's first on can be out of turn.
			start, _ := slices.BinarySearch(joined[i], group[0])
			start = max(0, start-1)
			union := slices.Concat(joined[i][start:], group)
			slices.Sort(union)
			if work -= len(union); inTurn(union, layers) {
				joined[i] = append(joined[i][:start], union...)
				continue next
			}
		}
		joined = append(joined, group)
	}
	return joined
}

func inTurn(blocks, layers []int) bool {
	for i := 1; i < len(blocks); i++ {
		if layers[blocks[i-1]] >= layers[blocks[i]] {
			return false
		}
	}
	return true
}
