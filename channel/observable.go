package channel

import (
	"maps"
	"slices"

	"github.com/qgossip/qgossip/channel/internal/operator"
)

// PauliString is a multiple of a product that has one of the letters x, y and z on each of some qubits.
type PauliString struct {
	Coefficient float64
	Letters     string
	Qubits      []int
}

// ParseObservable reads an observable of so many qubits, written as for [Heisenberg], as a sum.
func ParseObservable(text string, qubits int) ([]PauliString, error) {
	sum, err := operator.ParseOn(text, qubits, "qubit")
	var terms []PauliString
	for _, word := range slices.Sorted(maps.Keys(sum)) {
		term := PauliString{Coefficient: sum[word]}
		for _, factor := range word.Factors() {
			term.Letters, term.Qubits = term.Letters+string(factor.Letter), append(term.Qubits, factor.Node)
		}
		terms = append(terms, term)
	}
	return terms, err
}
