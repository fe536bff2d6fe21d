package schedule

import (
	"fmt"
	"slices"
)

// Step is one channel on a few nodes. Its kind says which of the other fields
// describe it. Steps share their slices: do not change them.
type Step struct {
	// Nodes lists every node that the step involves.
	Nodes []int
	// Moves are those of a Permutations step. With the probability that they leave
	// over, it does nothing.
	Moves []Move
	Kind  StepKind
	// Operation is that of a OneNode step.
	Operation *Operation
}

// StepKind says what sort of channel a step is.
type StepKind uint8

// The kinds of step.
const (
	Permutations StepKind = iota // a mixture of permutations of the nodes: gossip
	OneNode                      // a local operation on the qubit node Nodes[0]
)

// String names the kind in a message.
func (k StepKind) String() string {
	switch k {
	case Permutations:
		return "mixtures of permutations"
	case OneNode:
		return "local operations"
	}
	return fmt.Sprintf("steps of kind %d", uint8(k))
}

// RequireKinds refuses a protocol that can have a step of any kind but the known
// ones. Whatever reads steps calls it first, with its own name as who, since to
// such a reader a new kind would look like a step that does nothing.
func (p *Protocol) RequireKinds(who string, known ...StepKind) error {
	var used []StepKind
	for _, h := range p.Network.Neighborhoods {
		used = append(used, h.Step.Kind)
	}
	if len(p.Local) > 0 {
		used = append(used, OneNode)
	}
	for _, kind := range used {
		if !slices.Contains(known, kind) {
			return fmt.Errorf("%s cannot handle %v", who, kind)
		}
	}
	return nil
}

// OnlyPermutes reports whether every step is a mixture of permutations. Only then
// is a symmetric state left alone, a symmetric observable conserved, and the limit
// an average over a group.
func (p *Protocol) OnlyPermutes() bool { return p.RequireKinds("", Permutations) == nil }

// CountSteps returns how many of the steps count towards a schedule's length: all
// but the local operations.
func CountSteps(steps []Step) int {
	count := 0
	for i := range steps {
		if steps[i].Kind != OneNode {
			count++
		}
	}
	return count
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

// IsExchange reports whether the step swaps two nodes, with the probability Alpha.
func (s Step) IsExchange() bool { return s.Kind == Permutations && len(s.Nodes) == 2 }

// Alpha returns the probability that the step moves some node.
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
