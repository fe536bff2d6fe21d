// Device compiles a path for a heavy-hex chip, and proves the routed circuit.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

const protocol = `
network: {nodes: 30, topology: path}
initial: "10"
schedule: {alpha: 0.3, rounds: 10}
`

func main() {
	ctx := context.Background()
	p, err := schedule.Parse("example", protocol)
	check(err)
	chip, err := device.Open("ibm-heron")
	check(err)
	compiled, err := compile.Compile(ctx, p, compile.Options{Device: chip})
	check(err)
	proof, err := verify.Prove(ctx, p, compiled.Circuit, verify.Options{})
	check(err)
	fmt.Printf("%d steps in %d two-qubit gates: %s\n", len(compiled.Steps), compiled.Cost.TwoQubitGates, proof.Verdict)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
