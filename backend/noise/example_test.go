package noise_test

import (
	"fmt"
	"log"

	"github.com/qgossip/qgossip/backend/noise"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
)

func ExampleApply() {
	chip, err := device.Open("line-2")
	if err != nil {
		log.Fatal(err)
	}
	c := circuit.New(2).Add(circuit.SX.On(0), circuit.CZ.On(0, 1), circuit.Measure.On(0))
	c.Registers = []circuit.Register{{Name: "c", Size: 1}}
	noisy, err := noise.Apply(c, chip, noise.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, op := range noisy.Ops {
		fmt.Println(op.Gate, op.Qubits)
	}
	// Output:
	// sx [0]
	// kraus [0]
	// cz [0 1]
	// kraus [0 1]
	// kraus [0]
	// kraus [1]
	// measure [0]
	// bitflip []
}
