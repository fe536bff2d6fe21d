package compile_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/fault"
)

func TestLocalOperationsTakeFewGates(t *testing.T) {
	// The two-qubit gates where a circuit can reset and measure, and where it cannot.
	for operation, gates := range map[string][2]int{
		"rotate: {bloch: [1, 2, 3]}, angle: 1": {0, 0},
		"reset: r":                             {0, 2},
		"reset: {bloch: [0.5, 0, 0]}":          {0, 3},
		"reset: r, p: 0.3":                     {3, 3},
		"reset: {bloch: [0.5, 0, 0]}, p: 0.3":  {3, 4},
		"reset: r, p: 0":                       {0, 0},
		"measure: z":                           {0, 1},
		"measure: x, p: 0.3":                   {1, 1},
	} {
		p := parse(t, fmt.Sprintf("{network: {nodes: 1}, initial: +, schedule: {rounds: 1}, local: [{nodes: 0, %s}]}", operation))
		for name, lacks := range map[string]int{"": 0, "ibm-heron": 0, "iqm": 0, "quantinuum": 0, "ionq": 1} {
			var o compile.Options
			if name != "" {
				o.Device = open(t, name)
			}
			r := build(t, p, o)
			if want := gates[lacks]; r.Cost.TwoQubitGates != want || want == 0 && r.Cost.Qubits != 1 {
				t.Errorf("%s on %q takes %+v, want %d two-qubit gates", operation, name, r.Cost, want)
			}
			expectChannel(t, p, r)
		}
	}
}

func TestFeedForwardLeavesAPartialResetOneGate(t *testing.T) {
	for _, target := range []string{"0", "l", "{bloch: [0.5, 0, -0.2]}", "{bloch: [0, 0, 0]}"} {
		for _, chance := range []float64{1e-12, 0.3, 1 - 1e-12} {
			p := parse(t, fmt.Sprintf("{network: {nodes: 1}, initial: +, schedule: {rounds: 2}, local: [{nodes: 0, reset: %s, p: %v}]}", target, chance))
			for _, o := range []compile.Options{{}, {Format: "qasm2"}, {Device: open(t, "line-3")}, {Device: open(t, "quantinuum")}} {
				o.Gadget = compile.FeedForward
				r := build(t, p, o)
				if r.Cost.TwoQubitGates > 2 {
					t.Errorf("two resets to %s with p = %g take %+v", target, chance, r.Cost)
				}
				expectChannel(t, p, r)
			}
		}
	}
}

func TestLocalOperationsCostAPathNoMoves(t *testing.T) {
	p := parse(t, `{network: {nodes: 20, topology: path}, initial: 0, schedule: {rounds: 3},
  local: [{nodes: 0, reset: +, p: 0.5}, {nodes: all, rotate: x, angle: 0.1}, {nodes: 9, measure: x, p: 0.1}, {nodes: 19, reset: 1}]}`)
	const perRound = 19*6 + 3 + 1
	if r := build(t, p, compile.Options{Device: open(t, "ibm-heron")}); r.Cost.TwoQubitGates > 3*perRound {
		t.Errorf("%d two-qubit gates, want at most %d", r.Cost.TwoQubitGates, 3*perRound)
	}
}

func TestAForgottenMeasurementIsNeverFinal(t *testing.T) {
	p := parse(t, "{network: {nodes: 2, topology: path}, initial: +, schedule: {rounds: 1}, local: [{nodes: all, measure: z}]}")
	for _, o := range []compile.Options{{Bare: true}, {Bare: true, Device: open(t, "iqm")}, {}, {Device: open(t, "ibm-heron")}} {
		r := build(t, p, o)
		c, readouts := reread(t, r), 0
		for _, at := range c.FinalMeasurements() {
			if q := c.Ops[at].Qubits[0]; q == r.Outputs[0] || q == r.Outputs[1] {
				readouts++
			}
		}
		if want := map[bool]int{false: 2}[o.Bare]; readouts != want {
			t.Errorf("%d final measurements of nodes, want %d:\n%s", readouts, want, write(t, r))
		}
	}
}

func TestTheStepsThatFitLeaveOutLocalOperations(t *testing.T) {
	p := parse(t, "{network: {nodes: 3, topology: path}, initial: 0, schedule: {rounds: 99}, local: [{nodes: all, measure: z, p: 0.5}]}")
	for qubits, want := range map[int]int{12: 3, 13: 4, 14: 5} { // a round takes five ancillas
		o := compile.Options{Device: open(t, fmt.Sprint("all-to-all-", qubits)), Ancillas: compile.AncillasFresh}
		_, err := compile.Compile(t.Context(), p, o)
		if full, ok := errors.AsType[*fault.RoomError](err); !ok || full.Steps != want {
			t.Errorf("on %d qubits: %v; want %d steps to fit", qubits, err, want)
		}
	}
}
