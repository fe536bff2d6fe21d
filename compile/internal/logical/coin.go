package logical

import (
	"iter"
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/synth"
	"github.com/qgossip/qgossip/schedule"
)

// choice is a permutation, as swaps of nodes in order, with its probability.
type choice struct {
	swaps [][2]int
	p     float64
}

// mix returns the operations of a mixture of permutations. One that is sure to happen is plain swaps.
//
// The moves are offered in turn. Each has a new coin, which comes up 1 with the
// move's probability given that no earlier one did. The first coin stays on as
// the record of that, so two ancillas are live however many moves there are.
func (l Layout) mix(step schedule.Step, style Style) []circuit.Op {
	b := l.builder()
	choices := choicesOf(step, style.Literal)
	if len(choices) == 1 && choices[0].p >= 1 && !style.Literal {
		for j, k := range l.pairs(choices[0].swaps) {
			b.Do(circuit.Swap, j, k)
		}
		return b.Ops
	}
	done, left := 0, 1.0
	for i, c := range choices {
		left = max(0, left-c.p)
		coin, half := b.Scratch(), math.Atan2(math.Sqrt(c.p), math.Sqrt(left))
		if i == 0 {
			done = coin
			b.Add(circuit.RY.On(coin).With(2 * half))
		} else {
			// Where done is 1, the second turn undoes the first.
			b.Turn(circuit.RY, coin, half)
			b.Do(circuit.CZ, done, coin)
			b.Turn(circuit.RY, coin, half)
			if i < len(choices)-1 {
				b.Do(circuit.CX, coin, done)
			}
		}
		l.obey(b, coin, c.swaps, style)
	}
	return b.Ops
}

// obey does the swaps if the coin is 1.
func (l Layout) obey(b *synth.Builder, coin int, swaps [][2]int, style Style) {
	outcome := l.Data()
	if style.Purify {
		b.Do(circuit.CX, coin, b.Scratch())
	}
	if style.Measure || style.FeedForward {
		b.Add(circuit.Measure.On(coin).Into(outcome))
	}
	control := coin
	if style.FeedForward {
		control = outcome
	}
	for j, k := range l.pairs(swaps) {
		b.Ops = append(b.Ops, style.SwapIf(control, j, k)...)
	}
}

// pairs yields the data that swaps of whole nodes exchange.
func (l Layout) pairs(swaps [][2]int) iter.Seq2[int, int] {
	return func(yield func(j, k int) bool) {
		for _, nodes := range swaps {
			for i := range l.Width {
				if !yield(nodes[0]*l.Width+i, nodes[1]*l.Width+i) {
					return
				}
			}
		}
	}
}

// choicesOf lists the moves that move something, and if literal also those that never happen.
func choicesOf(step schedule.Step, literal bool) []choice {
	var choices []choice
	for _, move := range step.Moves {
		if swaps := transpositions(move); len(swaps) > 0 && (move.P > 0 || literal) {
			choices = append(choices, choice{swaps, move.P})
		}
	}
	return choices
}

// transpositions returns the fewest swaps that make the move. Each joins a node
// and its destination, since those are likely to be neighbours.
func transpositions(move schedule.Move) [][2]int {
	source := make(map[int]int, len(move.From))
	for i, from := range move.From {
		source[move.To[i]] = from
	}
	var swaps [][2]int
	for _, start := range move.From {
		// Each swap settles one node, and carries the state of start backwards round its cycle.
		node := start
		for source[node] != start && source[node] != node {
			from := source[node]
			swaps = append(swaps, [2]int{node, from})
			source[node], node = node, from
		}
		source[node] = node
	}
	return swaps
}
