package itsubaki_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/itsubaki"
	"github.com/qgossip/qgossip/circuit"
)

func TestConformance(t *testing.T) { enginetest.Run(t, itsubaki.New()) }

// A reset traces its qubit out, where q's own would sample it.
func Example() {
	c := circuit.New(2).Add(circuit.H.On(0), circuit.CX.On(0, 1), circuit.Reset.On(1))
	result, err := itsubaki.New().Run(context.Background(), backend.Job{Circuit: c})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %.2f\n", result.Probabilities["00"], result.Probabilities["10"])
	// Output: 0.50 0.50
}
