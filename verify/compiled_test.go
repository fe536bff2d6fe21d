package verify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

const cycle = "nodes: 4, edges: [[2, 3]], neighborhoods: [{nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: 0.3}, {to: [2, 0, 1], p: 0.2}, {to: [1, 0, 2], p: 0.1}]}]"

func TestEverythingCompiledIsProved(t *testing.T) {
	cases := [][4]string{
		{"nodes: 4, topology: ring", `"10"`, "alpha: 0.3, steps: 6", "z"},
		{"nodes: 4, topology: star", "ghz", "kind: random, steps: 6", "x"},
		{"nodes: 5, topology: complete", "w", "kind: matching, alpha: 0.9, steps: 5", "y"},
		{"nodes: 3, topology: path", "[r, {bloch: [0.1, 0.2, 0.3]}, {bloch: [0, 0, 0]}]", "alpha: 1e-12, steps: 2", "{bloch: [0.6, 0, 0.8]}"},
		{"nodes: 2, topology: path", "{amplitudes: [1, [0, 2], -3, 0.5]}", "alpha: 0.2, steps: 5", "z"},
		{"nodes: 4, topology: path", `"+0"`, "kind: explicit, sequence: [{nodes: [0, 1], alpha: 1}, {nodes: [1, 2], alpha: 0}, [1, 2], {nodes: [2, 3], alpha: 1}]", "x"},
		{"nodes: 3, topology: path", `"+"`, "steps: 0", "y"},
		{cycle, `"1+"`, "steps: 2", "z"},
		{"nodes: 4, topology: ring", `"1l"`, "kind: synchronous, alpha: 0.7, steps: 1", "z"},
		{"nodes: 3, topology: path, dimension: 3", `"2+0"`, "alpha: 0.3, steps: 2", "x"},
		{"nodes: 2, topology: path, dimension: 3", "ghz", "steps: 1", "z"},
		{"nodes: 3, topology: path, dimension: 4", "w", "steps: 2", "y"},
	}
	for i, target := range targets(t) {
		for k, c := range cases {
			if testing.Short() && (i+k)%4 > 0 || k >= 7 && (i+k)%2 > 0 {
				continue
			}
			p := protocol(t, c[0], c[1], c[2], "observable: "+c[3])
			for _, target.Bare = range []bool{false, true} {
				t.Run(fmt.Sprintf("%s/%d/bare=%t", target.name, k, target.Bare), func(t *testing.T) {
					proof := prove(t, p, parse(t, emitted(t, p, target.Options)), verify.Options{})
					if proof.Verdict != verify.Equal || proof.Method != verify.ByHints && p.Schedule.Steps > 0 || proof.DiamondBound > 1e-11 || proof.Measured == target.Bare {
						t.Errorf("%+v", proof)
					}
				})
			}
		}
	}
}

func TestLargePreparationsAreProved(t *testing.T) {
	mixed := "[" + strings.Repeat("{bloch: [0.1, 0.2, 0.3]}, +, ", 29) + "0, 1]"
	for _, initial := range []string{"ghz", "w", mixed} {
		for _, o := range []compile.Options{{}, {Device: open(t, "ibm-heron")}} {
			p := protocol(t, "nodes: 60, topology: star", initial, "steps: 10")
			if proof := prove(t, p, parse(t, emitted(t, p, o)), verify.Options{}); proof.Verdict != verify.Equal {
				t.Errorf("%.5s, routed=%t: %+v", initial, o.Device != nil, proof)
			}
		}
	}
}

func TestSynchronousStepsAreProvedUpToEightNodes(t *testing.T) {
	for nodes, want := range map[int]verify.Verdict{4: verify.Equal, 8: verify.Equal, 12: verify.Undecided, 40: verify.Undecided} {
		if nodes == 8 && testing.Short() {
			continue
		}
		p := protocol(t, fmt.Sprintf("nodes: %d, topology: ring", nodes), `"10"`, "kind: synchronous, steps: 3")
		if proof := prove(t, p, parse(t, emitted(t, p, compile.Options{})), verify.Options{}); proof.Verdict != want || proof.FirstBadStep >= 0 {
			t.Errorf("%d nodes: %+v", nodes, proof)
		}
	}
}

func TestACircuitOfAnotherProtocolIsDifferent(t *testing.T) {
	for _, nodes := range some([]int{4, 40}) {
		network, plan := fmt.Sprintf("nodes: %d, topology: ring", nodes), "kind: random, seed: %d, alpha: %v, steps: %d"
		p := protocol(t, network, `"10"`, fmt.Sprintf(plan, 1, 0.3, 2*nodes))
		for i, o := range []compile.Options{{}, {Bare: true}, {Device: open(t, "ibm-heron")}, {Device: open(t, "ibm-heron"), Bare: true}} {
			c := parse(t, emitted(t, p, o))
			others := map[string]*schedule.Protocol{
				"alpha":   protocol(t, network, `"10"`, fmt.Sprintf(plan, 1, 0.31, 2*nodes)),
				"seed":    protocol(t, network, `"10"`, fmt.Sprintf(plan, 2, 0.3, 2*nodes)),
				"longer":  protocol(t, network, `"10"`, fmt.Sprintf(plan, 1, 0.3, 2*nodes+1)),
				"shorter": protocol(t, network, `"10"`, fmt.Sprintf(plan, 1, 0.3, 2*nodes-1)),
			}
			if !o.Bare {
				others["initial"] = protocol(t, network, `"1+"`, fmt.Sprintf(plan, 1, 0.3, 2*nodes))
				others["basis"] = protocol(t, network, `"10"`, fmt.Sprintf(plan, 1, 0.3, 2*nodes), "observable: x")
			}
			for name, other := range others {
				if proof := prove(t, other, c, verify.Options{}); proof.Verdict != verify.Different {
					t.Errorf("%d nodes, case %d, another %s: %+v", nodes, i, name, proof)
				}
			}
		}
	}
}

// A bound that grows by less than 1e-13 a step stays within the tolerance for 100,000 steps.
func TestTheBoundLeavesRoomForLongCircuits(t *testing.T) {
	for _, target := range targets(t) {
		target.Bare = true
		p := protocol(t, "nodes: 5, topology: complete", `"0"`, "kind: random, alpha: 0.3, steps: 20")
		proof := prove(t, p, parse(t, emitted(t, p, target.Options)), verify.Options{})
		if proof.DiamondBound > 20*1e-13 {
			t.Errorf("%s: %+v", target.name, proof)
		}
	}
}

func TestLiteralCircuitsAreProvedWithoutTheirHints(t *testing.T) {
	for _, initial := range []string{`"+1"`, "w"} {
		for _, o := range []compile.Options{{}, {Gadget: compile.FeedForward}, {Gadget: compile.Compact, Bare: true}} {
			p := protocol(t, "nodes: 16, topology: ring", initial, "alpha: 0.3, steps: 40", "observable: x")
			c := parse(t, emitted(t, p, o))
			c.Comments = nil
			if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Equal || proof.Method != verify.ByLifetimes {
				t.Errorf("%s, %s: %+v", initial, o.Gadget, proof)
			}
		}
	}
}

// Without a reset gate the ancillas are measured, here into as many bits as the nodes take, and nodes end on some of their qubits.
func TestMeasuredAncillasAreNotTakenForResults(t *testing.T) {
	tree := "nodes: 12, edges: [[0, 1], [0, 2], [1, 3], [1, 4], [2, 5], [2, 6], [3, 7], [3, 8], [4, 9], [4, 10], [5, 11]]"
	for _, network := range []string{tree, "nodes: 6, topology: complete", "nodes: 7, topology: star"} {
		p := protocol(t, network, `"0"`, "alpha: 0.3, steps: 44")
		text := emitted(t, p, compile.Options{Device: open(t, "iqm"), Format: "qasm3", Bare: true})
		if proof := prove(t, p, parse(t, text), verify.Options{}); proof.Verdict != verify.Equal || proof.Measured {
			t.Errorf("%s: %+v", network, proof)
		}
	}
}
