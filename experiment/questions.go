package experiment

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/backend"
)

// questions collects distinct observables.
type questions struct {
	observables []backend.Observable
	places      map[string]int
	// omit is the Omit of the next observables.
	omit int
}

// identity is the place of the product of no letters, which no engine is asked for.
const identity = -1

// everyProduct returns the place of each product with one of the letters on each
// qubit, the first qubit's changing slowest. The letter i is the identity.
func (q *questions) everyProduct(qubits []int, letters string) []int {
	products := []backend.Observable{{}}
	for _, qubit := range qubits {
		var longer []backend.Observable
		for _, o := range products {
			longer = append(longer, o)
			for _, letter := range letters[1:] {
				longer = append(longer, backend.Observable{Letters: o.Letters + string(letter), Qubits: append(slices.Clip(o.Qubits), qubit)})
			}
		}
		products = longer
	}
	places := make([]int, len(products))
	for i, o := range products {
		places[i] = q.ask(o)
	}
	return places
}

func (q *questions) ask(o backend.Observable) int {
	if len(o.Qubits) == 0 {
		return identity
	}
	o.Omit = q.omit
	key := fmt.Sprint(o)
	place, asked := q.places[key]
	if !asked {
		if q.places == nil {
			q.places = map[string]int{}
		}
		place, q.observables = len(q.observables), append(q.observables, o)
		q.places[key] = place
	}
	return place
}

func answers(places []int, values []backend.Expectation) []backend.Expectation {
	found := make([]backend.Expectation, len(places))
	for i, place := range places {
		if found[i].Value = 1; place != identity {
			found[i] = values[place]
		}
	}
	return found
}
