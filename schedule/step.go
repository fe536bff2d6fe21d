package schedule

// Step is a mixture of permutations of a few nodes. With the probability that
// its moves leave over, it does nothing. Steps share their slices: do not change them.
type Step struct {
	// Nodes lists every node that the step involves.
	Nodes []int
	Moves []Move
}

// Move is one permutation: with probability P, the state of node From[i] goes to
// node To[i]. To is a reordering of From.
type Move struct {
	From, To []int
	P        float64
}

// Exchange returns the step ρ → (1-α) ρ + α SWAP ρ SWAP on nodes j and k.
func Exchange(j, k int, alpha float64) Step {
	nodes := []int{j, k}
	return Step{Nodes: nodes, Moves: []Move{{From: nodes, To: []int{k, j}, P: alpha}}}
}

// Alpha returns the probability that the step moves some node. For a step on two
// nodes, that is the α of their exchange.
func (s Step) Alpha() float64 {
	total := 0.0
	for _, m := range s.Moves {
		for i, from := range m.From {
			if m.To[i] != from {
				total += m.P
				break
			}
		}
	}
	return min(total, 1)
}

// Interaction is a step that a schedule can pick.
type Interaction struct {
	Step Step
	// Share is its weight as a fraction of all the weights.
	Share float64
}
