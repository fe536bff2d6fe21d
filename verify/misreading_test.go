package verify_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// withoutReset is for an ancilla that is used once.
func withoutReset(j, k, a, bit int, angle float64) []circuit.Op {
	return resetAfter(j, k, a, bit, angle)[:2]
}

func TestARightCircuitOnOtherQubitsIsNeverDifferent(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 16))
	for _, c := range []struct {
		network  string
		ancillas int
	}{{"nodes: 3, topology: path", 2}, {"nodes: 3, topology: ring", 3}, {"nodes: 4, topology: complete", 6}} {
		p := protocol(t, c.network, `"0"`, "alpha: 0.3, rounds: 1")
		nodes := p.Network.Nodes
		for range 6 * rounds(3) {
			moved, place := plain(t, p, c.ancillas, withoutReset), random.Perm(nodes+c.ancillas)
			if slices.Max(place[:nodes]) < nodes {
				continue // the nodes only change places, which is a fault
			}
			for i, op := range moved.Ops {
				moved.Ops[i] = op.Renumbered(func(q int) int { return place[q] }, nil)
			}
			if proof := prove(t, p, moved, verify.Options{}); proof.Verdict != verify.Undecided || !strings.Contains(proof.Reason, "--inputs") {
				t.Errorf("%s on %v: %s, since %s", c.network, place, proof.Verdict, proof.Reason)
			}
		}
		wrong := plain(t, p, c.ancillas, func(j, k, a, bit int, angle float64) []circuit.Op { return withoutReset(j, k, a, bit, math.Pi-angle) })
		if proof := prove(t, p, wrong, verify.Options{}); proof.Verdict != verify.Different {
			t.Errorf("%s with 1-α: %s, since %s", c.network, proof.Verdict, proof.Reason)
		}
	}
}

func TestRightCircuitsWithFurtherMeasurementsAreEqual(t *testing.T) {
	const (
		start = "x q[0]; ry(pi/3) q[2]; "
		step  = start + "cswap q[2], q[0], q[1]; "
		// The nodes start on the qubits 2 and 0, and every qubit is measured after a swap in other gates.
		routed = "x q[2]; ry(pi/3) q[1]; cswap q[1], q[2], q[0]; cx q[1], q[2]; cx q[2], q[1]; cx q[1], q[2]; "
	)
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	for _, c := range []struct {
		text string
		bits []int
	}{
		{"bit[2] c; " + step + "c = measure q[0:1]; c[0] = measure q[0];", []int{0, 1}},
		{"bit[1] m; bit[2] c; " + step + "m[0] = measure q[1]; c = measure q[0:1];", []int{1, 2}},
		{"bit[2] c; bit[2] d; " + step + "d = measure q[0:1]; reset q; c = measure q[0:1];", []int{2, 3}},
		{"bit[3] all; " + routed + "all[0] = measure q[1]; all[1] = measure q[0]; all[2] = measure q[2];", []int{0, 1}},
		{"bit[1] early; bit[1] m; early[0] = measure q[2]; ry(pi/3) q[2]; m[0] = measure q[2]; if (m[0]) swap q[0], q[1];", nil},
	} {
		if proof := prove(t, p, parse(t, threeQubits+c.text), verify.Options{}); proof.Verdict != verify.Equal || !slices.Equal(proof.Reading.Bits, c.bits) {
			t.Errorf("%s: %s in the bits %v, since %s", c.text, proof.Verdict, proof.Reading.Bits, proof.Reason)
		}
	}
	// A gate between two measurements makes the first count.
	spoilt := parse(t, threeQubits+"bit[1] m; bit[2] c; "+step+"h q[1]; m[0] = measure q[1]; h q[1]; c = measure q[0:1];")
	if proof := prove(t, p, spoilt, verify.Options{}); proof.Verdict != verify.Different {
		t.Errorf("with a measurement in another basis: %s, since %s", proof.Verdict, proof.Reason)
	}
}

func TestRoundedAnglesAreNotDifferentWhenMeasuredQubitsAreUsedAgain(t *testing.T) {
	const step = "x q[0]; ry(1.04719756) q[2]; cswap q[2], q[0], q[1]; " // 9e-9 over π/3, so the true distance is within the tolerance
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	for _, text := range []string{
		"bit[2] c; " + step + "c = measure q[0:1]; reset q; cx q[0], q[1];",
		"bit[3] c; " + step + "c[0:1] = measure q[0:1]; reset q; cx q[0], q[1];",
		"bit[3] c; " + step + "cx q[0], q[1]; cx q[1], q[0]; cx q[0], q[1]; c[0] = measure q[1]; c[1] = measure q[0]; reset q; cx q[0], q[1];",
	} {
		c := parse(t, threeQubits+text)
		if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Undecided || !strings.Contains(proof.Reason, "--tolerance") {
			t.Errorf("%s: %s, since %s", text, proof.Verdict, proof.Reason)
		}
		if proof := prove(t, p, c, verify.Options{Tolerance: 1e-6}); proof.Verdict != verify.Equal || !proof.Measured {
			t.Errorf("%s, loosely: %s, since %s", text, proof.Verdict, proof.Reason)
		}
	}
}

func TestBitsFromEmptiedOutputsAreWarnedOf(t *testing.T) {
	const aside = "swap q[0], q[3]; swap q[1], q[4]; "
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	c := parse(t, `OPENQASM 3.0; include "stdgates.inc"; qubit[5] q; bit[2] c; ry(pi/3) q[2]; cswap q[2], q[0], q[1]; `+
		aside+"c = measure q[0:1]; reset q[0:1]; "+aside)
	proof := prove(t, p, c, verify.Options{})
	if proof.Measured || len(proof.Reading.Warnings) != 1 || !strings.Contains(proof.Reading.Warnings[0], "no node is measured") {
		t.Errorf("%+v, read as %+v", proof, proof.Reading)
	}
}

func TestANodeMayBeMeasuredBeforeRoutingPassesOverIt(t *testing.T) {
	p := protocol(t, "nodes: 3, topology: path", `"1+0"`, "alpha: 0.5, steps: 2")
	const text = `OPENQASM 3.0; include "stdgates.inc"; qubit[5] q; bit[3] c; x q[0]; h q[1];
		h q[3]; cswap q[3], q[0], q[1]; c[0] = measure q[0]; cx q[0], q[1]; cx q[1], q[0]; cx q[0], q[1];
		h q[4]; cswap q[4], q[0], q[2]; c[1] = measure q[0]; c[2] = measure q[2];`
	for _, after := range []string{"", "reset q;"} {
		if proof := prove(t, p, parse(t, text+after), verify.Options{}); proof.Verdict != verify.Equal || !proof.Measured {
			t.Errorf("with %q: %s, since %s", after, proof.Verdict, proof.Reason)
		}
		wrong := strings.Replace(text, "c[1] = measure q[0]", "c[1] = measure q[1]", 1)
		if proof := prove(t, p, parse(t, wrong+after), verify.Options{}); proof.Verdict != verify.Different {
			t.Errorf("measuring node 0 twice, with %q: %s, since %s", after, proof.Verdict, proof.Reason)
		}
	}
}

func TestAStartFromZerosNeedsNoPreparation(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"00"`, "alpha: 1, steps: 1", "observable: x")
	// After the first gate, this is a measurement in x with a phase before it.
	const text = "bit[2] c; swap q[0], q[1]; h q[0]; cx q[0], q[1]; h q[1]; c = measure q[0:1];"
	if proof := prove(t, p, parse(t, threeQubits+text), verify.Options{Inputs: []int{0, 1}}); proof.Verdict != verify.Equal {
		t.Errorf("%s, since %s", proof.Verdict, proof.Reason)
	}
}

func TestAMeasuredCircuitThatIsNotProvedAsksForItsInputs(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	// Bit 1 has the coin, which from this start equals node 1.
	c := parse(t, threeQubits+"bit[2] c; x q[0]; ry(pi/3) q[2]; cswap q[2], q[0], q[1]; c[0] = measure q[0]; c[1] = measure q[2];")
	for _, inputs := range [][]int{nil, {0, 1}} {
		proof := prove(t, p, c, verify.Options{Inputs: inputs})
		if proof.Verdict != verify.Undecided || strings.Contains(proof.Reason, "--inputs") != (inputs == nil) {
			t.Errorf("with the inputs %v: %s, since %s", inputs, proof.Verdict, proof.Reason)
		}
	}
}

func TestAResetDoesNotHideAWrongMeasurement(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1", `local: [{nodes: all, reset: "0"}]`)
	const text = "bit[2] c; x q[0]; ry(pi/3) q[2]; cswap q[2], q[0], q[1]; reset q[0:1]; c[0] = measure q[0]; c[1] = measure q[2]; reset q;"
	if proof := prove(t, p, parse(t, threeQubits+text), verify.Options{}); proof.Verdict == verify.Equal {
		t.Errorf("equal as %+v, though bit 1 has the coin", proof.Reading)
	}
}

func TestLaterGatesDoNotHideThatOnlyAncillasAreMeasured(t *testing.T) {
	const text = `OPENQASM 3.0; include "stdgates.inc"; qubit[4] q; bit[2] c;
		// qgossip prepare
		x q[0];
		// qgossip step 0
		ry(pi/3) q[2]; cswap q[2], q[0], q[1]; c = measure q[2:3];`
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	for _, after := range []string{"", "reset q[2:3];", "cx q[2], q[3];", "if (c == 1) { x q[2]; x q[3]; }"} {
		if proof := prove(t, p, parse(t, text+after), verify.Options{}); proof.Verdict == verify.Equal {
			t.Errorf("with %q: equal as %+v", after, proof.Reading)
		}
	}
}

func TestARegistersNameDoesNotChooseTheBitsOfCounts(t *testing.T) {
	const text = "qubit[4] q; bit[2] c; bit[2] out; x q[0]; ry(pi/3) q[2]; cswap q[2], q[0], q[1]; c = measure q[2:3]; out = measure q[0:1];"
	c := parse(t, `OPENQASM 3.0; include "stdgates.inc"; `+text)
	p := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.25, steps: 1")
	if bits, err := verify.NodeBits(t.Context(), p, c, verify.Options{}); err != nil || !slices.Equal(bits, []int{2, 3}) {
		t.Errorf("the bits %v, or %v", bits, err)
	}
	other := protocol(t, "nodes: 2, topology: path", `"10"`, "alpha: 0.2501, steps: 1")
	if bits, err := verify.NodeBits(t.Context(), other, c, verify.Options{}); err == nil {
		t.Errorf("the bits %v, which no proof shows to be the nodes'", bits)
	}
}

func TestAHintedCircuitGainsNothingByATurnOfAllTheNodes(t *testing.T) {
	const network, plan = "nodes: 3, topology: path", "alpha: 0.3, steps: 2"
	ghz, ones := protocol(t, network, "ghz", plan), protocol(t, network, `"100"`, plan, "observable: y")
	for p, text := range map[*schedule.Protocol]string{
		ghz:  strings.Replace(emitted(t, ghz, compile.Options{}), "// qgossip step 0", "z q[0];\n// qgossip step 0", 1),
		ones: emitted(t, protocol(t, network, `"100"`, plan, "observable: x"), compile.Options{}),
	} {
		c := parse(t, text)
		if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Undecided || !strings.Contains(proof.Reason, "by the hints") {
			t.Errorf("with hints: %s, since %s", proof.Verdict, proof.Reason)
		}
		c.Comments = nil
		if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Equal || !strings.Contains(proof.Reason, "up to a turn") {
			t.Errorf("without hints: %s, since %s", proof.Verdict, proof.Reason)
		}
	}
}

func TestAStepTooLargeForABlockIsUndecidedWithoutHints(t *testing.T) {
	p := protocol(t, "nodes: 17, topology: path", `"1"`, "kind: synchronous, steps: 1")
	c := parse(t, emitted(t, p, compile.Options{}))
	c.Comments = nil
	if proof := prove(t, p, c, verify.Options{}); proof.Verdict != verify.Undecided || !strings.Contains(proof.Reason, "too large") {
		t.Errorf("%s, since %s", proof.Verdict, proof.Reason)
	}
}
