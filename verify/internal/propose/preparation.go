package propose

import (
	"slices"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// Preparation guesses which operations prepare the initial state: those that come
// first on the inputs and act on nothing else, each on one qubit if the state is a product.
func Preparation(claim *ledger.Claim) []int {
	width := len(claim.Inputs)
	if claim.Protocol.Initial.Kind == schedule.Product {
		width = 1
	}
	open := make([]bool, claim.Wires())
	for _, w := range claim.Inputs {
		open[w] = true
	}
	var ops, wires []int
	for position := range claim.Circuit.Ops {
		wires = claim.WiresOf(wires[:0], position)
		if len(wires) <= width && !slices.ContainsFunc(wires, func(w int) bool { return !open[w] }) {
			ops = append(ops, position)
			continue
		}
		for _, w := range wires {
			open[w] = false
		}
	}
	return ops
}
