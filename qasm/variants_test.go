package qasm

import (
	"reflect"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

func TestVendorsSpellingsGiveThePlainCircuit(t *testing.T) {
	const start = "OPENQASM 3; qubit[2] q; bit[2] c; "
	for text, plain := range map[string]string{
		"c[0] = measure_2 q[0]; reset_2 q[0]; measure_13 q[1] -> c[1];": "c[0] = measure q[0]; reset q[0]; c[1] = measure q[1];",
		"bit b = measure_2 q[0];":                                 "bit b = measure q[0];",
		"gate reset_2 a { x a; } reset_2 q[0];":                   "x q[0];",
		"if (int[2](c) == 1) x q[1];":                             "if (c == 1) x q[1];",
		"if (3 != uint[8](c)) x q[1];":                            "if (c != 3) x q[1];",
		"if (int(c[1]) == 1 && !bool(c[0])) x q[1];":              "if (c[1] && !c[0]) x q[1];",
		"rx(float[64](1)/2) q[int(1.0)];":                         "rx(0.5) q[1];",
		"x q[0];\n#pragma braket result expectation x(q[0])":      "x q[0];",
		"x q[0];\n#pragma braket result sample z(q[0]) @ y(q[1])": "x q[0];",
	} {
		got, err := Parse("a", start+text)
		want, _ := Parse("b", start+plain)
		if err != nil || !reflect.DeepEqual(got.Ops, want.Ops) {
			t.Errorf("%s is not %s: %v", text, plain, err)
		}
	}
}

func TestQiskitsNumberedDelaysAreDelays(t *testing.T) {
	const text = "OPENQASM 2.0; opaque delay(t) a; opaque delay_1400(t) a; qreg q[1]; delay(100.0) q[0]; delay_1400(160.0) q[0];"
	if _, err := Parse("a", text); err != nil {
		t.Error(err)
	}
	if _, err := Parse("a", strings.ReplaceAll(text, "delay_1400", "delay_x")); err == nil {
		t.Error("any other opaque gate is unknown")
	}
}

func TestQuantinuumRegistersFitPytket(t *testing.T) {
	c := &circuit.Circuit{Qubits: 1, Registers: []circuit.Register{{Name: "c", Size: 40}}, Ops: []circuit.Op{circuit.Measure.On(0).Into(39)}}
	if text := mustWrite(t, c, Quantinuum); !strings.Contains(text, "creg c_0[32];\ncreg c_1[8];") {
		t.Errorf("got\n%s", text)
	}
	wantRoundTrip(t, c, Quantinuum)
	c.Ops[0].If = &circuit.Condition{Value: 5}
	for bit := range 40 {
		c.Ops[0].If.Bits = append(c.Ops[0].If.Bits, bit)
	}
	if text := mustWrite(t, c, Quantinuum); !strings.Contains(text, "if(c==5)") {
		t.Errorf("got\n%s", text)
	}
}

// Files that were stored are recognised by these definitions, letter for letter.
func TestDefinitionsKeepTheirText(t *testing.T) {
	for g, want := range map[circuit.Gate]string{
		circuit.GPi2: "rz(-t0) a; rx(pi/2) a; rz(t0) a;",
		circuit.CSX:  "h b; cu1(pi/2) a, b; h b;",
		circuit.CU:   "u1(t3) a; u1(t2/2) a; crz(t2) a, b; ry(t0/2) b; cx a, b; ry(-t0/2) b; cx a, b; crz(t1) a, b; u1(t1/2) a;",
	} {
		if got := expansionText(g); got != want {
			t.Errorf("%s is %s", g, got)
		}
	}
}
