package qasm

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/text/dialect"
	"github.com/qgossip/qgossip/internal/text/number"
)

// Each header is one line, so that what follows it starts on line 2.
const (
	header2 = `OPENQASM 2.0; include "qelib1.inc"; qreg q[4]; creg c[2]; creg m[1];` + "\n"
	header3 = `OPENQASM 3.0; include "stdgates.inc"; qubit[4] q; bit[2] c; bit[1] m;` + "\n"
)

var formats = func() (all []Format) {
	for _, name := range dialect.Names() {
		all = append(all, Format(name))
	}
	return all
}()

func mustParse(t testing.TB, text string) *circuit.Circuit {
	t.Helper()
	c, err := Parse("test.qasm", text)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	if err := c.Validate(); err != nil {
		t.Fatalf("%v\nfrom:\n%s", err, text)
	}
	return c
}

func mustWrite(t testing.TB, c *circuit.Circuit, f Format) string {
	t.Helper()
	var text strings.Builder
	if err := Write(&text, c, f); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// listing shows operations exactly, as in "[0 1]=2 ? rx(0.5) 3; measure 0>2".
func listing(c *circuit.Circuit) string {
	var lines []string
	for _, op := range c.Ops {
		line := ""
		for test := op.If; test != nil; test = test.And {
			line += fmt.Sprint(test.Bits, map[bool]string{false: "=", true: "≠"}[test.Negate], test.Value, " ? ")
		}
		line += strings.Repeat("c", int(op.Controls)) + op.Gate.String()
		if len(op.Params) > 0 {
			line += "(" + strings.Trim(fmt.Sprint(op.Params), "[]") + ")"
		}
		line += " " + strings.Trim(fmt.Sprint(op.Qubits), "[]")
		if op.Gate == circuit.Measure {
			line += fmt.Sprint(">", op.Bit)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func wantListing(t *testing.T, text, want string) {
	t.Helper()
	if got := listing(mustParse(t, text)); got != want {
		t.Errorf("%s\n got %s\nwant %s", text, got, want)
	}
}

// wantMatrix compares with the phase, so the text must not drop a global one.
func wantMatrix(t *testing.T, text string, want linalg.Matrix) {
	t.Helper()
	c := mustParse(t, text)
	if d := linalg.MaxDifference(product(c.Ops, c.Qubits), want); !(d < 1e-12) {
		t.Errorf("%s\nis %g from the expected matrix: %s", text, d, listing(c))
	}
}

// everyGate returns one operation for each unitary row, at angles with no symmetry.
func everyGate() []circuit.Op {
	var ops []circuit.Op
	for _, g := range circuit.Gates() {
		if g.IsUnitary() && g != circuit.Unitary {
			ops = append(ops, g.On(number.UpTo(g.Qubits())...).With([]float64{0.3, -1.1, 2.6, 0.7}[:g.Params()]...))
		}
	}
	return ops
}

func when(op circuit.Op, value uint64, bits ...int) circuit.Op {
	op.If = &circuit.Condition{Bits: bits, Value: value}
	return op
}

func unless(op circuit.Op, value uint64, bits ...int) circuit.Op {
	op.If = &circuit.Condition{Bits: bits, Value: value, Negate: true}
	return op
}

// withBits returns a circuit on four qubits with the registers c[3] and m[2].
func withBits(ops ...circuit.Op) *circuit.Circuit {
	return &circuit.Circuit{Qubits: 4, Registers: []circuit.Register{{Name: "c", Size: 3}, {Name: "m", Size: 2}}, Ops: ops}
}
