package compile_test

import (
	"strings"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
)

func TestAnUnknownKindOfStepIsRefused(t *testing.T) {
	p := parse(t, "{network: {nodes: 2, topology: path}, initial: '10', schedule: {rounds: 1}}")
	p.Network.Neighborhoods = []schedule.Neighborhood{{Step: schedule.Step{Kind: 200, Nodes: []int{0, 1}}, Weight: 1}}
	_, err := compile.Compile(t.Context(), p, compile.Options{})
	if err == nil || !strings.Contains(err.Error(), "the compiler cannot handle steps of kind 200") {
		t.Errorf("got %v", err)
	}
}
