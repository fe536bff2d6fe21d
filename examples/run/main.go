// Run does the main job on the paper's worked example.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/schedule"
)

const protocol = `
network: {nodes: 4, topology: path}
initial: "1010"
schedule: {alpha: 0.5, steps: 3}
`

func main() {
	p, err := schedule.Parse("example", protocol)
	if err != nil {
		log.Fatal(err)
	}
	report, err := experiment.Run(context.Background(), p, experiment.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("agrees:", *report.Agrees, "proof:", report.Proof.Verdict)
	fmt.Printf("⟨z⟩ of the last three nodes: %.2f\n", report.Expectations[1:])
}
