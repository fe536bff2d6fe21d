package pauli_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli"
	"github.com/qgossip/qgossip/circuit"
)

func ExampleNew() {
	// The state cos(π/6) |0…0⟩ + sin(π/6) |1…1⟩ on 500 qubits.
	c := circuit.New(500).Add(circuit.RY.On(0).With(math.Pi / 3))
	for q := 1; q < c.Qubits; q++ {
		c.Add(circuit.CX.On(q-1, q))
	}
	result, err := pauli.New().Run(context.Background(), backend.Job{Circuit: c, Observables: []backend.Observable{
		{Letters: "z", Qubits: []int{499}},
		{Letters: "zz", Qubits: []int{0, 499}},
	}})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range result.Expectations {
		fmt.Printf("%.4f %v\n", e.Value, e.Bound <= backend.DefaultAccuracy)
	}
	// Output:
	// 0.5000 true
	// 1.0000 true
}
