package density_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/circuit"
)

// An ancilla swaps two qubits with probability 1/4, and is traced out.
func ExampleNew() {
	c := circuit.New(3).Add(
		circuit.X.On(0),
		circuit.RY.On(2).With(math.Pi/3),
		circuit.CSwap.On(2, 0, 1),
	)
	result, err := density.New().Run(context.Background(), backend.Job{Circuit: c, Keep: []int{0, 1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %.2f\n", result.Probabilities["10"], result.Probabilities["01"])
	// Output: 0.75 0.25
}
