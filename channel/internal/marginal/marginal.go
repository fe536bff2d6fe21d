// Package marginal evolves statistics of a few nodes. Permutations only move
// one-node operators about, so the expectations of products of k of them form a
// closed linear system, in which each step averages some numbers with others.
// A local operation makes one such operator a sum of others and the identity, so
// the system stays closed if it also has the products of fewer.
package marginal

import (
	"context"
	"iter"

	"github.com/qgossip/qgossip/schedule"
)

// System is a set of numbers on which permutations of the nodes act by reordering them.
type System interface {
	// Step applies one step to x in place.
	Step(x []float64, step schedule.Step)
	// Rate bounds the probability that the step moves any one number.
	Rate(step schedule.Step) float64
}

// Run applies the steps to x in order. It tells progress, if not nil, how many that count are done.
func Run(ctx context.Context, s System, x []float64, steps iter.Seq[schedule.Step], progress func(done int)) error {
	const betweenLooks = 256
	var last schedule.Step
	count, done, unseen := 0, 0, 0 // count is how often last has come in a row, and waits to be applied
	catchUp := func(final bool) error {
		if count == 1 {
			s.Step(x, last)
		} else if err := repeat(ctx, s, x, last, count); err != nil {
			return err
		}
		if last.Kind != schedule.OneNode {
			done += count
		}
		if unseen += count; unseen < betweenLooks && !final {
			return nil
		}
		if unseen = 0; progress != nil && done > 0 {
			progress(done)
		}
		return ctx.Err()
	}
	for step := range steps {
		if sameMoves(step, last) {
			count++
			continue
		}
		if err := catchUp(false); err != nil {
			return err
		}
		last, count = step, 1
	}
	return catchUp(true)
}

// sameMoves tells a repeat of a step. A schedule's equal steps share their moves.
func sameMoves(a, b schedule.Step) bool {
	return len(a.Moves) > 0 && len(a.Moves) == len(b.Moves) && &a.Moves[0] == &b.Moves[0]
}

// busiest returns the largest probability with which the step moves any one node.
func busiest(step schedule.Step) float64 {
	rates, largest := map[int]float64{}, 0.0
	for _, move := range step.Moves {
		for i, from := range move.From {
			if from != move.To[i] {
				rates[from] += move.P
				largest = max(largest, rates[from])
			}
		}
	}
	return largest
}
