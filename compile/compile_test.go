package compile_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/qasm"
	"github.com/qgossip/qgossip/schedule"
)

// protocol returns a protocol on a named topology. The schedule's α is 0.3 unless it says otherwise.
func protocol(t testing.TB, topology string, nodes int, plan string) *schedule.Protocol {
	t.Helper()
	if !strings.Contains(plan, "alpha") {
		plan += ", alpha: 0.3"
	}
	return parse(t, fmt.Sprintf("network: {nodes: %d, topology: %s}\ninitial: '+'\nschedule: {%s}", nodes, topology, plan))
}

func hints(t *testing.T, c *circuit.Circuit, kind hint.Kind) []hint.Hint {
	t.Helper()
	var found []hint.Hint
	for _, comment := range c.Comments {
		h, isHint, err := hint.Parse(comment.Text)
		if !isHint || err != nil {
			t.Fatalf("%q is not a hint: %v", comment.Text, err)
		}
		if h.Kind == kind {
			found = append(found, h)
		}
	}
	return found
}

func TestEachFormOfTheStep(t *testing.T) {
	p := protocol(t, "path", 3, "steps: 4")
	for _, c := range []struct {
		options                                 compile.Options
		qubits, gates, measures, resets, cswaps int
	}{
		{compile.Options{}, 4, 28, 4, 3, 4},
		{compile.Options{Mixture: compile.MixturePurify}, 5, 32, 0, 6, 4},
		{compile.Options{Mixture: compile.MixtureNone}, 4, 28, 0, 3, 4},
		{compile.Options{Ancillas: compile.AncillasFresh}, 7, 28, 4, 0, 4},
		{compile.Options{Format: "braket"}, 7, 28, 0, 0, 4},
		{compile.Options{Gadget: compile.Compact}, 4, 20, 0, 3, 0},
		{compile.Options{Gadget: compile.FeedForward}, 4, 12, 4, 3, 0},
	} {
		c.options.Bare = true
		r := build(t, p, c.options)
		got := []int{
			r.Cost.Qubits, r.Cost.TwoQubitGates,
			countGates(r.Circuit, circuit.Measure), countGates(r.Circuit, circuit.Reset), countGates(r.Circuit, circuit.CSwap),
		}
		if want := []int{c.qubits, c.gates, c.measures, c.resets, c.cswaps}; !slices.Equal(got, want) {
			t.Errorf("%+v: qubits, gates, measurements, resets and cswaps are %v, want %v", c.options, got, want)
		}
	}
}

func TestAncillasAreAddedOnlyWhereTheyLowerTheDepth(t *testing.T) {
	for _, c := range []struct {
		topology      string
		nodes         int
		plan          string
		ancillas, run int // run is the depth in steps
	}{
		{"path", 8, "rounds: 1", 1, 7},
		{"path", 8, "rounds: 6", 4, 17},
		{"path", 8, "kind: matching, rounds: 6", 4, 6},
		{"ring", 9, "rounds: 3", 1, 27},
		{"star", 9, "rounds: 3", 1, 24},
		{"complete", 3, "kind: random, steps: 20", 1, 20},
	} {
		p := protocol(t, c.topology, c.nodes, c.plan)
		r := build(t, p, compile.Options{})
		fresh := build(t, p, compile.Options{Ancillas: compile.AncillasFresh})
		if got := r.Cost.Qubits - c.nodes; got != c.ancillas || r.Circuit.Bits() != c.nodes+c.ancillas {
			t.Errorf("%v: %d ancillas and %d bits", c, got, r.Circuit.Bits())
		}
		if r.Cost.TwoQubitDepth != 7*c.run || fresh.Cost.TwoQubitDepth != 7*c.run {
			t.Errorf("%v: depth %d, and %d with fresh ancillas", c, r.Cost.TwoQubitDepth, fresh.Cost.TwoQubitDepth)
		}
	}
}

func TestSharedAncillasNeverDelayARandomSchedule(t *testing.T) {
	for seed := range 20 {
		p := protocol(t, []string{"path", "ring", "complete"}[seed%3], 12, fmt.Sprint("kind: random, steps: 40, seed: ", seed))
		shared, fresh := build(t, p, compile.Options{}), build(t, p, compile.Options{Ancillas: compile.AncillasFresh})
		if shared.Cost.TwoQubitDepth != fresh.Cost.TwoQubitDepth || shared.Cost.Qubits > 2*12 {
			t.Errorf("seed %d: %+v against %+v", seed, shared.Cost, fresh.Cost)
		}
	}
}

func TestEveryRoundOfACycleUsesTheSameAncillas(t *testing.T) {
	const edges = 10
	var controls []int
	for _, op := range build(t, protocol(t, "path", edges+1, "rounds: 4"), compile.Options{}).Circuit.Ops {
		if op.Gate == circuit.CSwap {
			controls = append(controls, op.Qubits[0])
		}
	}
	if len(controls) != 4*edges || !slices.Equal(controls[edges:], controls[:3*edges]) {
		t.Errorf("the ancillas are %v", controls)
	}
}

func TestOnlyTheLiteralCircuitKeepsTrivialSteps(t *testing.T) {
	p := protocol(t, "path", 4, `kind: explicit, alpha: 0.3,
  sequence: [[0, 1], [2, 3], [1, 0], {nodes: [1, 2], alpha: 0}, [0, 1], {nodes: [2, 3], alpha: 1}]`)
	if got := countGates(build(t, p, compile.Options{}).Circuit, circuit.CSwap); got != 6 {
		t.Errorf("the literal circuit has %d cswaps for 6 steps", got)
	}
	r := build(t, p, compile.Options{Gadget: compile.Compact})
	var blocks [][]int
	for _, h := range hints(t, r.Circuit, hint.Step) {
		blocks = append(blocks, h.Numbers)
	}
	if got, want := fmt.Sprint(blocks), "[[0 2] [1] [3] [4] [5]]"; got != want || r.Cost.TwoQubitGates != 3*5+3 || len(r.Steps) != 6 {
		t.Errorf("the blocks are %s, want %s; the cost is %+v", got, want, r.Cost)
	}
}

func TestLargeStatesTakeLinearlyManyGatesBetweenNeighbours(t *testing.T) {
	const nodes = 2000
	for initial, perNode := range map[string]int{"ghz": 1, "w": 2} {
		r := build(t, parse(t, fmt.Sprintf("network: {nodes: %d, topology: path}\ninitial: %s\nschedule: {steps: 0}", nodes, initial)), compile.Options{})
		if r.Cost.TwoQubitGates != perNode*(nodes-1) || r.Cost.Qubits != nodes {
			t.Errorf("%s costs %+v", initial, r.Cost)
		}
		for _, op := range r.Circuit.Ops {
			if slices.Max(op.Qubits)-slices.Min(op.Qubits) > 1 {
				t.Fatalf("%s has %v", initial, op)
			}
		}
	}
}

func TestASynchronousStepKeepsTwoAncillas(t *testing.T) {
	r := build(t, protocol(t, "complete", 6, "kind: synchronous, steps: 3"), compile.Options{})
	if r.Cost.Qubits != 6+2 || countGates(r.Circuit, circuit.CSwap) != 3*15 {
		t.Errorf("the cost is %+v", r.Cost)
	}
}

func TestOneAncillaControlsTheWholeExchangeOfWideNodes(t *testing.T) {
	p := parse(t, "network: {nodes: 2, topology: path, dimension: 5}\ninitial: '41'\nschedule: {steps: 1, alpha: 0.3}\nobservable: x")
	r := build(t, p, compile.Options{})
	if r.Cost.Qubits != 2*3+1 || countGates(r.Circuit, circuit.CSwap) != 3 {
		t.Errorf("the cost is %+v", r.Cost)
	}
	expectChannel(t, p, r)
}

func TestFeedForwardInVersion2TestsAWholeRegister(t *testing.T) {
	r := build(t, protocol(t, "path", 6, "kind: matching, rounds: 2"), compile.Options{Gadget: compile.FeedForward, Format: "qasm2"})
	if text := write(t, r); !strings.Contains(text, "creg m[1];") || strings.Count(text, "if(m==1)") != 5 {
		t.Error(text)
	}
}

func TestTheOriginIsRecorded(t *testing.T) {
	p := protocol(t, "path", 2, "steps: 1, seed: 7")
	got := hints(t, build(t, p, compile.Options{Version: "v1.2\n3"}).Circuit, hint.Origin)
	if want := "version=v1.2_3 seed=7 protocol=" + p.Hash(); len(got) != 1 || got[0].Text != want {
		t.Errorf("the origin is %v, want %q", got, want)
	}
}

func TestBadOptionsAreRefusedWithAHint(t *testing.T) {
	p := protocol(t, "path", 2, "steps: 1")
	for want, o := range map[string]compile.Options{
		`did you mean "compact"?`:                        {Gadget: "compat"},
		`unknown format "quil"`:                          {Format: "quil"},
		"choose from measure, purify, none":              {Mixture: "coin"},
		`unknown kind of ancillas "new"`:                 {Ancillas: "new"},
		"the braket format has no reset":                 {Format: "braket", Ancillas: compile.AncillasReset},
		"the braket format has no measurement within":    {Format: "braket", Mixture: compile.MixtureMeasure},
		"the braket format has no way to make a swap":    {Format: "braket", Gadget: compile.FeedForward},
		"rigetti has no reset":                           {Device: open(t, "rigetti"), Format: "qasm3", Ancillas: compile.AncillasReset},
		"iqm has no way to make a swap depend on a meas": {Device: open(t, "iqm"), Gadget: compile.FeedForward},
	} {
		if _, err := compile.Compile(t.Context(), p, o); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "hint:") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAMixtureWithoutEffectIsReported(t *testing.T) {
	r := build(t, protocol(t, "path", 2, "steps: 1"), compile.Options{Gadget: compile.Compact, Mixture: compile.MixturePurify})
	if len(r.Warnings) != 1 || r.Cost.Qubits != 3 {
		t.Errorf("the warnings are %q, and the cost %+v", r.Warnings, r.Cost)
	}
}

func TestBadPreparationsAreRefused(t *testing.T) {
	for want, c := range map[string]*circuit.Circuit{
		"has not been read":                  nil,
		"has 1 qubits, and the nodes need 2": circuit.New(1),
		"qubit 5 is not among":               circuit.New(2).Add(circuit.H.On(5)),
	} {
		p := protocol(t, "path", 2, "steps: 1")
		p.Initial = schedule.Initial{Kind: schedule.Prepared, File: "start.qasm", Circuit: c}
		if _, err := compile.Compile(t.Context(), p, compile.Options{}); err == nil || !strings.HasPrefix(err.Error(), "start.qasm: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAPreparationBranchesOnlyWhereTheFormatCan(t *testing.T) {
	p := protocol(t, "path", 2, "steps: 1")
	p.Initial = schedule.Initial{Kind: schedule.Prepared, Circuit: must(qasm.Parse("start.qasm", `OPENQASM 3; include "stdgates.inc";
		qubit[3] q; bit[1] b; h q[2]; b[0] = measure q[2]; if (b[0]) x q[0]; reset q[2]; cx q[2], q[1];`))(t)}
	for format, measures := range map[string]int{"qasm3": 3, "quantinuum": 3, "qasm2": 2, "braket": 2} {
		r := build(t, p, compile.Options{Format: format, Mixture: compile.MixtureNone})
		if got := countGates(r.Circuit, circuit.Measure); got != measures {
			t.Errorf("%s has %d measurements, want %d", format, got, measures)
		}
		expectChannel(t, p, r)
	}
}

func TestAHugeCircuitIsRefusedBeforeItIsBuilt(t *testing.T) {
	_, err := compile.Compile(t.Context(), protocol(t, "complete", 300, "kind: synchronous, steps: 100000"), compile.Options{})
	if tooLarge := new(memory.TooLarge); !errors.As(err, &tooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestCompileStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := compile.Compile(ctx, protocol(t, "path", 3, "steps: 4"), compile.Options{Trace: func(string, *circuit.Circuit) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
