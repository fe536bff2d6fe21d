package compile_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/schedule"
)

const pathOfThree = `
network: {nodes: 3, topology: path}
initial: "100"
schedule: {alpha: 0.5, steps: 2}
`

func ExampleCompile() {
	p, err := schedule.Parse("path.yaml", pathOfThree)
	if err != nil {
		log.Fatal(err)
	}
	r, err := compile.Compile(context.Background(), p, compile.Options{Bare: true})
	if err != nil {
		log.Fatal(err)
	}
	// Node i is qubit i, and the ancilla comes after the nodes.
	for _, op := range r.Circuit.Ops {
		fmt.Println(op.Gate, op.Qubits)
	}
	// Output:
	// ry [3]
	// measure [3]
	// cswap [3 0 1]
	// reset [3]
	// ry [3]
	// measure [3]
	// cswap [3 1 2]
}

func ExampleCompile_device() {
	p, err := schedule.Parse("path.yaml", pathOfThree)
	if err != nil {
		log.Fatal(err)
	}
	heron, err := device.Open("ibm-heron")
	if err != nil {
		log.Fatal(err)
	}
	r, err := compile.Compile(context.Background(), p, compile.Options{Device: heron})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Gadget, r.Format, r.Cost.TwoQubitGates)
	// Output: compact qasm3 12
}
