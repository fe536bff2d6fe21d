package schedule

import (
	"math"
	"math/bits"
	"slices"
)

// matchings puts each interaction, in the order listed, into the first round
// where its nodes are free. A path gets its even edges, then its odd ones.
func matchings(all []Interaction) [][]Step {
	var rounds [][]Step
	// busy has a bit for each round, in words of 64 rounds: only those that a node has met.
	busy := map[uint64]uint64{}
	word := func(node, index int) uint64 { return uint64(node)<<32 | uint64(index) }
	firstFree := map[int]int{} // spares a hub the scan over its full words
	for _, in := range all {
		index, taken := 0, uint64(0)
		for _, node := range in.Step.Nodes {
			index = max(index, firstFree[node])
		}
		for ; ; index, taken = index+1, 0 {
			for _, node := range in.Step.Nodes {
				taken |= busy[word(node, index)]
			}
			if taken != math.MaxUint64 {
				break
			}
		}
		bit := bits.TrailingZeros64(^taken)
		round := 64*index + bit
		if round == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[round] = append(rounds[round], in.Step)
		for _, node := range in.Step.Nodes {
			busy[word(node, index)] |= 1 << bit
			for busy[word(node, firstFree[node])] == math.MaxUint64 {
				firstFree[node]++
			}
		}
	}
	return rounds
}

// randomMatchings shuffles the interactions for each round, and takes every one
// whose nodes are still free.
func randomMatchings(all []Interaction, uniform func() float64) func() []Step {
	return func() []Step {
		var round []Step
		busy := map[int]bool{}
		for i := range all {
			pick := i + int(uniform()*float64(len(all)-i))
			all[i], all[pick] = all[pick], all[i]
			step := all[i].Step
			if slices.ContainsFunc(step.Nodes, func(node int) bool { return busy[node] }) {
				continue
			}
			round = append(round, step)
			for _, node := range step.Nodes {
				busy[node] = true
			}
		}
		return round
	}
}
