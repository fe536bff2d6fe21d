package compile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/noise"
	"github.com/qgossip/qgossip/backend/statevector"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/state"
)

func TestEachFamilyGetsItsOwnGates(t *testing.T) {
	p := protocol(t, "path", 3, "steps: 6")
	for name, want := range map[string]struct {
		format, gates string
		perStep       int
	}{
		"ibm-heron":  {"qasm3", "cz measure reset rz sx x", 6},
		"ibm-eagle":  {"qasm3", "ecr measure reset rz sx x", 6},
		"iqm":        {"braket", "cz measure prx", 6},
		"ionq":       {"braket", "gpi gpi2 measure rzz", 5},
		"quantinuum": {"quantinuum", "measure prx reset rz rzz", 5},
	} {
		r := build(t, p, compile.Options{Device: open(t, name)})
		for _, op := range r.Circuit.Ops {
			if !slices.Contains(strings.Fields(want.gates), op.Gate.String()) {
				t.Fatalf("%s was given %v", name, op)
			}
		}
		c := r.Cost
		if r.Format != want.format || c.TwoQubitGates != 6*want.perStep || c.Duration <= 0 || c.Fidelity <= 0 || c.Fidelity >= 1 {
			t.Errorf("%s has the format %s and the cost %+v", name, r.Format, c)
		}
		expectChannel(t, p, r)
	}
}

func TestDefaultsFollowTheDevice(t *testing.T) {
	p := protocol(t, "path", 2, "steps: 1")
	for name, want := range map[string]string{"ibm-heron": "measure reset", "iqm": "measure reset", "rigetti": "none fresh"} {
		r := build(t, p, compile.Options{Device: open(t, name), Gadget: compile.Fredkin})
		if got := fmt.Sprint(r.Mixture, " ", r.Ancillas); got != want {
			t.Errorf("%s defaults to %s, want %s", name, got, want)
		}
	}
}

func TestStepsOnOneEdgeBecomeOneGadget(t *testing.T) {
	p := parse(t, "network: {nodes: 2, topology: path}\ninitial: '1r'\nschedule: {steps: 50, alpha: 0.01}")
	r := build(t, p, compile.Options{Device: open(t, "line-3")})
	if r.Cost.TwoQubitGates != 6 || len(hints(t, r.Circuit, hint.Step)[0].Numbers) != 50 {
		t.Errorf("the cost is %+v", r.Cost)
	}
	expectChannel(t, p, r)
}

func TestStepsThatAreCertainTakeNoGates(t *testing.T) {
	for _, text := range []string{
		"network: {nodes: 3, topology: path}\nschedule: {steps: 5, alpha: 0}",
		"network: {nodes: 3, topology: path}\nschedule: {steps: 5, alpha: 1}",
		"network: {nodes: 3, topology: path, dimension: 3}\nschedule: {steps: 5, alpha: 1}",
		"network: {nodes: 3, neighborhoods: [{nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: 1}]}]}\nschedule: {steps: 5}",
	} {
		p := parse(t, text+"\ninitial: '1+r'")
		r := build(t, p, compile.Options{Device: open(t, "line-8")})
		if r.Cost.TwoQubitGates != 0 || len(hints(t, r.Circuit, hint.Step)) != 5 {
			t.Errorf("%s\ngave\n%s", text, write(t, r))
		}
		expectChannel(t, p, r)
	}
}

func TestAVendorsLimitIsEnforced(t *testing.T) {
	d := open(t, "line-5")
	d.Limits.TwoQubitGates = 10
	_, err := compile.Compile(t.Context(), protocol(t, "path", 3, "steps: 2"), compile.Options{Device: d})
	if err == nil || !strings.Contains(err.Error(), "12 two-qubit gates") {
		t.Errorf("got %v", err)
	}
}

func TestNeitherThreadsNorATraceChangeTheText(t *testing.T) {
	p, d := protocol(t, "complete", 5, "kind: random, steps: 12"), open(t, "heavy-hex-2x2")
	var names []string
	traced := build(t, p, compile.Options{Device: d, Threads: 3, Trace: func(pass string, c *circuit.Circuit) {
		names = append(names, pass)
		if err := c.Validate(); err != nil {
			t.Errorf("after %s: %v", pass, err)
		}
	}})
	if got, want := strings.Join(names, " "), "schedule merge synthesize route lower"; got != want {
		t.Errorf("the passes are %s, want %s", got, want)
	}
	if write(t, traced) != write(t, build(t, p, compile.Options{Device: d, Threads: 1})) {
		t.Error("the texts differ")
	}
}

func TestAChipWithU3RunsWithAndWithoutNoise(t *testing.T) {
	d := open(t, "line-8")
	d.Basis, d.Reset, d.MidMeasure, d.FeedForward = device.BasisU3, device.NoReset, false, false
	for i := range d.Links {
		d.Links[i].Gate = circuit.CX
	}
	p := parse(t, "network: {nodes: 3, topology: path}\ninitial: '1+r'\nobservable: x\nschedule: {steps: 3, alpha: 0.3}")
	r := build(t, p, compile.Options{Device: d})
	expectChannel(t, p, r)

	c := reread(t, r)
	noisy := must(noise.Apply(c, d, noise.Options{Keep: r.Outputs, NoIdle: true}))(t)
	got := simulate(t, noisy, r.Outputs)
	second := must(statevector.New().Run(t.Context(), backend.Job{Circuit: noisy, Keep: r.Outputs, State: true}))(t).State
	if apart := state.Distance(got, second); !(apart <= 1e-12) {
		t.Errorf("the engines are %g apart", apart)
	}
	// To first order, depolarising and relaxation of average error e move a state by at most 3e.
	bound := 0.0
	for i, cost := range must(d.Costs(c))(t) {
		if c.Ops[i].Gate.IsUnitary() {
			bound += 3 * cost.Error
		}
	}
	if moved := state.TraceDistance(got, simulate(t, c, r.Outputs)); !(1e-3 < moved && moved <= bound) {
		t.Errorf("noise moved the state by %g, and the errors allow %g", moved, bound)
	}
}
