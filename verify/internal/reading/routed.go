package reading

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/unroute"
)

// ThroughRouting follows the nodes of a reading, whose claim this is, through swaps in any gates.
// It returns the guess that this leads to, if it is another: the inputs from which the nodes reach
// their bits where those are open, or else the outputs and bits that they reach from their inputs.
func (q *Question) ThroughRouting(ctx context.Context, r Reading, claim *ledger.Claim) (Reading, bool) {
	inputsAreOpen := r.Bits != nil && q.inputs == nil
	if !inputsAreOpen && (q.given.Outputs != nil || len(q.given.Bits) > 0) {
		return r, false
	}
	// No qubit counts as empty, so that only whole swaps are taken out.
	everywhere := *claim
	everywhere.Inputs = ledger.Span(0, claim.Circuit.Qubits)
	rewritten, ends, err := unroute.Rewrite(ctx, &everywhere, false)
	if err != nil {
		return r, false
	}
	guess := withoutHints(r)
	if inputsAreOpen {
		guess.Inputs = rewritten.Outputs
		return guess, slices.Max(guess.Inputs) < claim.Circuit.Qubits && q.checkQubits("", guess.Inputs) == nil && !guess.same(withoutHints(r))
	}
	guess.Outputs = make([]int, len(r.Inputs))
	for datum, qubit := range r.Inputs {
		guess.Outputs[datum] = ends[qubit]
	}
	if slices.Contains(guess.Outputs, -1) || slices.Equal(guess.Outputs, r.Outputs) {
		return r, false
	}
	if r.Bits == nil {
		return needing(guess, r), true
	}
	if guess.Bits = q.bitsOf(guess.Outputs); guess.Bits == nil {
		return r, false
	}
	guess.Needs = q.orderNeeds(guess.Bits)
	return guess, true
}
