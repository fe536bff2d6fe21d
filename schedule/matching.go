package schedule

import "slices"

// matchings puts each interaction, in the order listed, into the first round
// where its nodes are free. A path gets its even edges, then its odd ones.
func matchings(all []Interaction) [][]Step {
	var rounds [][]Step
	type slot struct{ node, round int }
	busy := map[slot]bool{}
	firstFree := map[int]int{} // spares a hub the scan over its full rounds
	for _, in := range all {
		round := 0
		for _, node := range in.Step.Nodes {
			round = max(round, firstFree[node])
		}
		for slices.ContainsFunc(in.Step.Nodes, func(node int) bool { return busy[slot{node, round}] }) {
			round++
		}
		if round == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[round] = append(rounds[round], in.Step)
		for _, node := range in.Step.Nodes {
			busy[slot{node, round}] = true
			for busy[slot{node, firstFree[node]}] {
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
