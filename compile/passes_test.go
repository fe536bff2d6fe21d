package compile

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/logical"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/schedule"
)

func TestABrokenProgramNamesThePassThatBrokeIt(t *testing.T) {
	protocol, err := schedule.Parse("test.yaml", "network: {nodes: 3, topology: path}\ninitial: w\nschedule: {steps: 3}")
	if err != nil {
		t.Fatal(err)
	}
	// The blocks are the preparation, three steps and the measurement.
	for want, sabotage := range map[string]func(b []program.Block){
		"step 0 follows step 1":   func(b []program.Block) { b[1], b[2] = b[2], b[1] },
		"hold 2 steps of 3":       func(b []program.Block) { b[3].Steps = nil },
		"measures among the":      func(b []program.Block) { b[3], b[4] = b[4], b[3] },
		"which it did not write":  func(b []program.Block) { b[2].Ops[0].If = &circuit.Condition{Bits: []int{3}} },
		"in the wrong register":   func(b []program.Block) { b[1].Ops[1].Bit = 0 },
		"two data share a qubit":  func(b []program.Block) { b[1].Moved = []program.Position{{Datum: 0, Qubit: 1}} },
		"datum 0 ends on qubit 7": func(b []program.Block) { b[1].Moved = []program.Position{{Datum: 0, Qubit: 7}} },
	} {
		j := &job{protocol: protocol, layout: logical.LayoutOf(protocol.Network)}
		j.target, _ = resolve(Options{})
		j.steps, _ = protocol.Steps()
		_, err := j.run(t.Context(), append(slices.Clone(passes), pass{
			name: "sabotage",
			run: func(_ *job, _ context.Context, p *program.Program) (*program.Program, error) {
				sabotage(p.Blocks)
				return p, nil
			},
		}))
		if err == nil || !strings.Contains(err.Error(), "after the sabotage pass") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
