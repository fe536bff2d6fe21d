package verify_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/verify"
)

var localOperations = []string{
	"reset: +, p: 0.4", "reset: r", "reset: {bloch: [0.3, 0, -0.4]}, p: 0.5", "rotate: y, angle: 0.3", "measure: x, p: 0.3", "measure: y",
}

func TestMutatedLocalOperationsGetNoWrongVerdict(t *testing.T) {
	tally := map[string]int{}
	for i, target := range some(targets(t)) {
		p := protocol(t, "nodes: 2, topology: path", `"1r"`, "alpha: 0.3, rounds: 1", "observable: "+[]string{"z", "x"}[i%2],
			fmt.Sprintf("local: [{nodes: 0, %s}]", localOperations[i%len(localOperations)]))
		target.Bare = i%4 > 0
		c, random := parse(t, emitted(t, p, target.Options)), rand.New(rand.NewPCG(uint64(i), 9))
		for _, m := range mutations {
			changed, at := mutate(c, func(changed *circuit.Circuit, at int, random *rand.Rand) bool {
				h := blockOf(c, at)
				return h.Kind == hint.Step && h.Numbers[0] == 1 && m.change(changed, at, random)
			}, random)
			if changed != nil {
				t.Run(fmt.Sprintf("%s/%s at %d", target.name, m.name, at), func(t *testing.T) { tally[judge(t, p, changed)]++ })
			}
		}
	}
	if caught, missed := tally["changed, different"], tally["changed, undecided"]; caught < 10*missed || caught < 10 {
		t.Errorf("too few mutations were decided: %v", tally)
	}
}

func TestAnotherLocalOperationIsDifferentAtAnySize(t *testing.T) {
	const local = "local: [{nodes: 0, reset: +, p: 0.5}, {nodes: all, rotate: z, angle: 0.1}, {nodes: 2, measure: x, p: 0.1}, {nodes: 3, reset: 1}]"
	for i, change := range some([][2]string{
		{"p: 0.5", "p: 0.501"}, {"reset: +", "reset: r"}, {"angle: 0.1", "angle: -0.1"}, {"rotate: z", "rotate: x"}, {"measure: x", "measure: y"},
		{"p: 0.1", "p: 0"}, {"nodes: 2", "nodes: 1"}, {"reset: 1", "measure: z"}, {", {nodes: 3, reset: 1}", ""}, {local, ""},
		{"{nodes: 0, reset: +, p: 0.5}, {nodes: all, rotate: z, angle: 0.1}", "{nodes: all, rotate: z, angle: 0.1}, {nodes: 0, reset: +, p: 0.5}"},
	}) {
		network, o := fmt.Sprintf("nodes: %d, topology: path", []int{4, 30}[i%2]), compile.Options{Bare: true}
		if i%4 > 1 {
			o.Device = open(t, "ibm-heron")
		}
		p := protocol(t, network, "0", "alpha: 0.3, rounds: 2", local)
		other := protocol(t, network, "0", "alpha: 0.3, rounds: 2", strings.Replace(local, change[0], change[1], 1))
		c := parse(t, emitted(t, other, o))
		if proof := prove(t, other, c, verify.Options{}); proof.Verdict != verify.Equal || proof.Method != verify.ByHints {
			t.Errorf("%q, against its own protocol: %+v", change[1], proof)
		}
		if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Different {
			t.Errorf("%q in place of %q: %+v", change[1], change[0], proof)
		}
	}
}

func TestLocalOperationsAreProvedWithoutHints(t *testing.T) {
	for i, operation := range some(localOperations) {
		p := protocol(t, "nodes: 3, topology: path", "0", "alpha: 0.3, rounds: 2", fmt.Sprintf("local: [{nodes: [0, 2], %s}]", operation))
		tr, o := stripped(t, p, compile.Options{Device: open(t, []string{"ibm-heron", "iqm", "ionq"}[i%3])})
		if proof := prove(t, p, tr.Circuit, o); proof.Verdict != verify.Equal {
			t.Errorf("%s: %+v", operation, proof)
		}
		if p.Local = p.Local[:0]; prove(t, p, tr.Circuit, o).Verdict != verify.Different {
			t.Errorf("%s is not told from nothing", operation)
		}
	}
}

func TestABareCircuitMayEndByResettingItsNodes(t *testing.T) {
	for _, network := range []string{"nodes: 1", "nodes: 2, topology: path", "nodes: 3, edges: [[0, 1]]"} {
		p := protocol(t, network, "+", "rounds: 1", "local: [{nodes: all, measure: z}, {nodes: all, reset: 0}]")
		for _, o := range []compile.Options{{}, {Format: "qasm2"}, {Device: open(t, "iqm")}, {Device: open(t, "iqm"), Format: "qasm3"}} {
			o.Bare = true
			text := emitted(t, p, o)
			if proof := prove(t, p, parse(t, text), verify.Options{}); proof.Verdict != verify.Equal {
				t.Errorf("%+v for\n%s", proof, text)
			}
		}
	}
}
