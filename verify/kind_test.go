package verify_test

import (
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// Such a step has no moves, so the empty circuit would pass for it.
func TestAnUnknownKindOfStepIsRefused(t *testing.T) {
	p, err := schedule.Parse("p.yaml", "{network: {nodes: 2, topology: path}, initial: '10', schedule: {alpha: 0, rounds: 1}}")
	if err != nil {
		t.Fatal(err)
	}
	p.Network.Neighborhoods = []schedule.Neighborhood{{Step: schedule.Step{Kind: 200, Nodes: []int{0, 1}}, Weight: 1}}
	proof, err := verify.Prove(t.Context(), p, circuit.New(2), verify.Options{})
	if err == nil || !strings.Contains(err.Error(), "the proof cannot handle steps of kind 200") {
		t.Errorf("got %v and %v", proof, err)
	}
}
