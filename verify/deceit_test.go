package verify_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/verify"
)

const (
	threeQubits = "OPENQASM 3.0;\nqubit[3] q;\n"
	halfSwap    = "ry(pi/2) q[2]; cswap q[2], q[0], q[1];\n"
)

func TestCommentsCannotMakeAWrongCircuitEqual(t *testing.T) {
	bare := verify.Options{Prepared: new(false)}
	for name, c := range map[string]struct {
		initial, text string
		o             verify.Options
	}{
		"a gate owed by an empty preparation": {`"00"`, "// qgossip prepare | owes 0:0,1,0\n// qgossip step 0\nrz(1) q[0];" + halfSwap, bare},
		"a gate in a needless preparation":    {`"00"`, "// qgossip prepare\nreset q[0];\n// qgossip step 0\n" + halfSwap, bare},
		"another register called c": {`"10"`, "bit[2] a; bit[2] c; // registers: c[2] m[2]\nx q[0];" + halfSwap +
			"a[0] = measure q[0]; a[1] = measure q[1];", verify.Options{Bits: []int{2, 3}}},
		"results further along in c": {`"10"`, "bit[5] c; // registers: c[1] z[4]\nx q[0];" + halfSwap +
			"c[1] = measure q[0]; c[2] = measure q[1];", verify.Options{Bits: []int{0, 1}}},
		"results in feedback keys": {`"+0"`, "bit[1] m; h q[0];" + halfSwap + "measure_ff(0) q[0]; measure_ff(1) q[1];", verify.Options{}},
	} {
		p := protocol(t, "nodes: 2, topology: path", c.initial, "alpha: 0.5, steps: 1")
		if proof := prove(t, p, parse(t, threeQubits+c.text), c.o); proof.Verdict != verify.Different {
			t.Errorf("%s: %s, since %s", name, proof.Verdict, proof.Reason)
		}
		if proof := prove(t, p, parse(t, threeQubits+c.text), verify.Options{}); proof.Verdict == verify.Equal && slices.Equal(proof.Reading.Bits, c.o.Bits) {
			t.Errorf("%s: equal without options", name)
		}
	}
}

func TestBoundCoversWhatTheReaderRounds(t *testing.T) {
	const uses, angle = 10000, 1e-15
	p := protocol(t, "nodes: 2, topology: path", `"00"`, "alpha: 0.5, steps: 1")
	text := fmt.Sprintf("%sgate id a { rz(%g) a; }\nfor int i in [1:%d] id q[0];\n%s", threeQubits, angle, uses, halfSwap)
	proof := prove(t, p, parse(t, text), verify.Options{})
	if want := 2 * math.Sin(uses*angle/2); proof.Verdict != verify.Equal || proof.DiamondBound < want {
		t.Errorf("%s within %g, and the distance is %g", proof.Verdict, proof.DiamondBound, want)
	}
}

// Dropping these gates one at a time would take minutes.
func TestManyGatesOnADiscardedAncilla(t *testing.T) {
	p := protocol(t, "nodes: 2, topology: path", `"00"`, "alpha: 0.5, steps: 1")
	text := threeQubits + "// qgossip step 0\n" + halfSwap + "// qgossip move\nfor int i in [0:200000] x q[2];"
	if proof := prove(t, p, parse(t, text), verify.Options{}); proof.Verdict != verify.Equal {
		t.Errorf("%s, since %s", proof.Verdict, proof.Reason)
	}
}

// A preparation with one angle off by δ has a known overlap with the right state.
func TestBoundCoversASlightlyWrongLargePreparation(t *testing.T) {
	const nodes = 300
	for _, initial := range []string{"ghz", "w"} {
		for _, delta := range []float64{0, 1e-11, 2e-9, 1.01e-8, 1e-3} {
			var text strings.Builder
			fmt.Fprintf(&text, "OPENQASM 3.0;\nqubit[%d] q;\n// qgossip prepare\n", nodes)
			if initial == "ghz" {
				fmt.Fprintf(&text, "ry(pi/2 + %g) q[0];\nfor int i in [1:%d] cx q[i-1], q[i];\n", delta, nodes-1)
			} else {
				text.WriteString("x q[0];\n")
				for i, off := 1, delta; i < nodes; i, off = i+1, 0 {
					fmt.Fprintf(&text, "cry(2*acos(sqrt(1.0/%d)) + %g) q[%d], q[%d]; cx q[%[4]d], q[%[3]d];\n", nodes-i+1, off, i-1, i)
				}
			}
			p := protocol(t, fmt.Sprintf("nodes: %d, topology: path", nodes), initial, "alpha: 0, steps: 1")
			proof := prove(t, p, parse(t, text.String()+"// qgossip step 0\n"), verify.Options{})
			distance := 2 * math.Sin(delta/2)
			if proof.DiamondBound < distance || distance < 1e-10 && proof.Verdict != verify.Equal || distance > 1e-8 && proof.Verdict == verify.Equal {
				t.Errorf("%s off by %g is %s within %g", initial, distance, proof.Verdict, proof.DiamondBound)
			}
		}
	}
}
