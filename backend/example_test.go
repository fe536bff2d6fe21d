package backend_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/statevector"
	"github.com/qgossip/qgossip/circuit"
)

// An exact job traces out the qubits that it does not keep.
func Example() {
	c := circuit.New(3).Add(circuit.X.On(0), circuit.H.On(2), circuit.CSwap.On(2, 0, 1))
	result, err := statevector.New().Run(context.Background(), backend.Job{Circuit: c, Keep: []int{0, 1}, State: true})
	if err != nil {
		log.Fatal(err)
	}
	// The first kept qubit is leftmost.
	fmt.Printf("10: %.2f, 01: %.2f\n", result.Probabilities["10"], result.Probabilities["01"])
	fmt.Printf("purity: %.2f\n", result.State.Purity())
	// Output:
	// 10: 0.50, 01: 0.50
	// purity: 0.50
}
