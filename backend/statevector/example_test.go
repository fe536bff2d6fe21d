package statevector_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/statevector"
	"github.com/qgossip/qgossip/circuit"
)

// Shots of a GHZ state are all zeros or all ones.
func Example() {
	c := circuit.New(20).Add(circuit.H.On(0))
	for q := range c.Qubits - 1 {
		c.Add(circuit.CX.On(q, q+1))
	}
	result, err := statevector.New().Run(context.Background(), backend.Job{Circuit: c, Shots: 1000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Sorted(maps.Keys(result.Counts)))
	// Output: [00000000000000000000 11111111111111111111]
}
