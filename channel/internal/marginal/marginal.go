// Package marginal evolves statistics of a few nodes. Permutations only move
// one-node operators about, so the expectations of products of k of them form a
// closed linear system, in which each step averages some numbers with others.
package marginal

import (
	"context"

	"github.com/qgossip/qgossip/schedule"
)

// System is a set of numbers on which permutations of the nodes act by reordering them.
type System interface {
	// Step applies one step to x in place.
	Step(x []float64, step schedule.Step)
	// Rate bounds the probability that the step moves any one number.
	Rate(step schedule.Step) float64
}

// Run applies the steps to x in order. It tells progress, if not nil, how many are done.
func Run(ctx context.Context, s System, x []float64, steps []schedule.Step, progress func(done int)) error {
	const betweenReports = 256
	for done, next := 0, 0; done < len(steps); {
		count := repeats(steps[done:])
		if count == 1 {
			s.Step(x, steps[done])
		} else if err := repeat(ctx, s, x, steps[done], count); err != nil {
			return err
		}
		if done += count; done >= next || done == len(steps) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if next = done + betweenReports; progress != nil {
				progress(done)
			}
		}
	}
	return nil
}

// repeats counts how often the first step comes in a row. A schedule's equal steps share their moves.
func repeats(steps []schedule.Step) int {
	moves, count := steps[0].Moves, 1
	for count < len(steps) && len(moves) > 0 && len(steps[count].Moves) == len(moves) && &steps[count].Moves[0] == &moves[0] {
		count++
	}
	return count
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
