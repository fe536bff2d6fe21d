package verify_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func ExampleProve() {
	p, err := schedule.Parse("pair.yaml", `
network: {nodes: 2, topology: path}
initial: "10"
schedule: {alpha: 0.25, steps: 1}
`)
	if err != nil {
		log.Fatal(err)
	}
	for _, alpha := range []float64{0.25, 0.3} {
		c := circuit.New(3).Add(circuit.RY.On(2).With(2*math.Asin(math.Sqrt(alpha))), circuit.CSwap.On(2, 0, 1))
		proof, err := verify.Prove(context.Background(), p, c, verify.Options{})
		if err != nil {
			log.Fatal(err)
		}
		if proof.Verdict == verify.Different {
			fmt.Printf("different at step %d: %v\n", proof.FirstBadStep, proof.Witness)
		} else {
			fmt.Println(proof.Verdict, proof.DiamondBound < 1e-13)
		}
	}
	// Output:
	// equal true
	// different at step 0: from |10>, <Z0> is -0.4 in the circuit and -0.5 in the protocol
}
