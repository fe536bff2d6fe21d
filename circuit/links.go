package circuit

import (
	"maps"
	"slices"
)

// Links lists, in order, the pairs of qubits on which some two-qubit gate acts, each in the order of the gate's operands.
func (c *Circuit) Links() [][2]int {
	links := map[[2]int]bool{}
	for i := range c.Ops {
		if op := &c.Ops[i]; len(op.Qubits) == 2 && op.Gate.IsUnitary() {
			links[[2]int(op.Qubits)] = true
		}
	}
	return slices.SortedFunc(maps.Keys(links), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
}
