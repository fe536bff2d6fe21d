package device_test

import (
	"fmt"
	"log"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
)

func Example() {
	eagle, err := device.Open("ibm-eagle")
	if err != nil {
		log.Fatal(err)
	}
	cost, err := eagle.Estimate(circuit.New(2).Add(circuit.SX.On(0), circuit.ECR.On(0, 1)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f ns, fidelity %.3f\n", cost.Duration*1e9, cost.Fidelity)
	// An ecr link has a direction.
	fmt.Println(eagle.Check(circuit.New(2).Add(circuit.ECR.On(1, 0))))
	// Output:
	// 660 ns, fidelity 0.992
	// operation 0: ibm-eagle cannot run ecr on [1 0]: that link takes ecr on [0 1]
}
