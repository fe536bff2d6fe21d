package qasm

import (
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

func TestTextsThatToolsRunOtherwiseAreNamed(t *testing.T) {
	for text, tool := range map[string]string{
		"3; gate g(theta, phi) a { ry(theta) a; rz(phi) a; } qubit q; g(1.0, 0) q;":          "Qiskit's importer",
		"3; gate g(a2, a10) a { ry(a2) a; rz(a10) a; } qubit q; g(1.0, 0) q;":                "Qiskit's importer",
		"3; gate g(theta, phi) a { ry(theta) a; rz(phi) a; } qubit q; g(0.5, 0.5) q;":        "",
		"3; gate g(phi, theta) a { ry(theta) a; rz(phi) a; } qubit q; g(1.0, 0) q;":          "",
		"2.0; gate g(theta, phi) a { ry(theta/3) a; rz(phi) a; } qreg q[1]; g(1, 0) q;":      "",
		"2.0; gate p(t) a { ry(t) a; } qreg q[1]; p(0) q; p(1) q;":                           "legacy reader",
		"2.0; gate p(t) a { ry(t) a; } qreg q[1];":                                           "",
		"2.0; gate p(t) a { rz(t) a; } qreg q[1]; p(1) q;":                                   "",
		"3; gate sxdg a { ry(1.0) a; } qubit q; sxdg q;":                                     "Aer",
		"3; gate ccz a, b { cz a, b; } qubit[2] q; ccz q[0], q[1];":                          "Aer",
		"3; gate ccz a, b, c { h c; ccx a, b, c; h c; } qubit[3] q; ccz q[0], q[1], q[2];":   "",
		"3; gate g(k) a { ry(k/3*pi) a; } qubit q; g(1) q;":                                  "Braket",
		"3; gate g(k) a { ry((1-k)/6*pi) a; } gate f(j) a { g(-j*2) a; } qubit q; f(1) q;":   "Braket",
		"3; gate g(k) a { ry(k/3*pi) a; } qubit q; g(1.0) q; g(3) q; rz(1) q; g(sqrt(4)) q;": "",
		"3; gate g(k) a { ry(pi*k/3) a; } qubit q; g(1) q;":                                  "",
	} {
		c, err := Parse("file", "OPENQASM "+text)
		if err != nil {
			t.Fatal(err)
		}
		if len(c.Warnings) != min(1, len(tool)) || !strings.Contains(strings.Join(c.Warnings, ""), tool) {
			t.Errorf("%s: got %q, want one about %q", text, c.Warnings, tool)
		}
	}
}

func TestOurOwnTextsDrawNoWarning(t *testing.T) {
	for _, f := range []Format{QASM3, QASM2, Quantinuum} {
		c, err := Parse("file", mustWrite(t, circuit.New(3).Add(everyGate()...), f))
		if err != nil || c.Warnings != nil {
			t.Errorf("%s: %v, %v", f, c, err)
		}
	}
}
