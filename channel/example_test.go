package channel_test

import (
	"context"
	"fmt"
	"log"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/schedule"
)

func pathOfFour(kind string) *schedule.Protocol {
	p, err := schedule.Parse("example.yaml", `
network: {nodes: 4, topology: path}
initial: "1010"
schedule: {steps: 3, kind: `+kind+`}`)
	if err != nil {
		log.Fatal(err)
	}
	return p
}

func Example() {
	ctx, p := context.Background(), pathOfFour("cyclic")
	rho, err := channel.Evolve(ctx, p, channel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	a, err := channel.Analyse(ctx, p, rho, channel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(a.Expectations, *a.Consensus.EC)
	// Output: [0 -0.5 0.25 0.25] {false 0.75}
}

func ExampleHeisenberg() {
	picture, err := channel.Heisenberg(context.Background(), pathOfFour("cyclic"), "z1", 0, channel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(picture.Evolved)
	fmt.Println(picture.Limit)
	// Output:
	// [{0.25 z0} {0.25 z1} {0.5 z2}]
	// [{0.25 z0} {0.25 z1} {0.25 z2} {0.25 z3}]
}

func ExamplePlan() {
	f, err := channel.Plan(context.Background(), pathOfFour("synchronous"), channel.PlanOptions{Epsilon: 1e-3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("gap %.4f, %d steps (%s)\n", f.Gap, *f.StepsNeeded, f.Guarantee)
	fmt.Printf("weights %.3f give %.4f\n", f.BestWeights, *f.BestGap)
	// Output:
	// gap 0.0976, 68 steps (bound)
	// weights [0.300 0.400 0.300] give 0.1000
}
