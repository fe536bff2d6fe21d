// Simulate builds one gossip step by hand, and traces its ancilla out.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/circuit"
)

func main() {
	const alpha, ancilla = 0.3, 2
	c := circuit.New(3).Add(
		circuit.X.On(0),
		circuit.RY.On(ancilla).With(2*math.Asin(math.Sqrt(alpha))),
		circuit.CSwap.On(ancilla, 0, 1),
	)
	result, err := density.New().Run(context.Background(), backend.Job{Circuit: c, Keep: []int{0, 1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("stayed %.2f, exchanged %.2f\n", result.Probabilities["10"], result.Probabilities["01"])
}
