// Package group describes the group of permutations that a set of moves generates.
package group

import (
	"slices"

	"github.com/qgossip/qgossip/internal/partition"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// Group is a group of permutations of nodes.
type Group struct {
	nodes int
	// generators move every node that they list.
	generators []schedule.Move
}

// All returns the group of all permutations.
func All(nodes int) *Group { return &Group{nodes, symmetricGenerators(number.UpTo(nodes))} }

// Generated returns the group of the moves that the steps make with a probability above 0.
func Generated(nodes int, steps []schedule.Step) *Group {
	g := &Group{nodes: nodes}
	swapped := partition.New(nodes)
	for _, step := range steps {
		for _, move := range step.Moves {
			switch move = Trim(move); {
			case move.P == 0 || len(move.From) == 0:
			case len(move.From) > 2 || swapped.Join(move.From[0], move.From[1]):
				// Swaps along a spanning forest generate all the others.
				g.generators = append(g.generators, move)
			}
		}
	}
	return g
}

// Trim returns the move without the nodes that it leaves in place.
func Trim(move schedule.Move) schedule.Move {
	stays := false
	for i, from := range move.From {
		stays = stays || from == move.To[i]
	}
	if !stays {
		return move
	}
	trimmed := schedule.Move{P: move.P}
	for i, from := range move.From {
		if from != move.To[i] {
			trimmed.From, trimmed.To = append(trimmed.From, from), append(trimmed.To, move.To[i])
		}
	}
	return trimmed
}

// symmetricGenerators returns swaps that generate all permutations of the nodes.
func symmetricGenerators(nodes []int) []schedule.Move {
	var moves []schedule.Move
	for i := 1; i < len(nodes); i++ {
		moves = append(moves, schedule.Exchange(nodes[i-1], nodes[i], 1).Moves...)
	}
	return moves
}

// Generators returns moves that generate the group, and few of them: swaps that
// connect a set of nodes are replaced by one swap and one cycle.
func (g *Group) Generators() []schedule.Move {
	var moves []schedule.Move
	swapped := partition.New(g.nodes)
	for _, move := range g.generators {
		if len(move.From) == 2 {
			swapped.Join(move.From[0], move.From[1])
		} else {
			moves = append(moves, move)
		}
	}
	for _, set := range swapped.Sets() {
		moves = append(moves, symmetricGenerators(set[:min(2, len(set))])...)
		if len(set) > 2 {
			moves = append(moves, schedule.Move{From: set, To: slices.Concat(set[1:], set[:1]), P: 1})
		}
	}
	return moves
}

// Orbits returns the sets of nodes among which states can move, in order.
func (g *Group) Orbits() [][]int {
	orbits := partition.New(g.nodes)
	for _, move := range g.generators {
		for i, from := range move.From {
			orbits.Join(from, move.To[i])
		}
	}
	return orbits.Sets()
}

// Full reports whether the group was shown to have every permutation.
func (g *Group) Full() bool {
	return len(g.Orbits()) == 1 && (OnlySwaps(g.generators) || g.Identify().Unrestricted)
}

// OnlySwaps reports whether no move takes more than two nodes from their places.
func OnlySwaps(moves []schedule.Move) bool {
	return !slices.ContainsFunc(moves, func(m schedule.Move) bool { return len(Trim(m).From) > 2 })
}
