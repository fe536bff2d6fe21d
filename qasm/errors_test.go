package qasm

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/internal/diag"
)

// In each text, » stands before the place of the first error.
var faults = []reading{
	{"»", "no OpenQASM statement"},
	{"OPENQASM »4.0;", "version"},
	{"qubit q; »OPENQASM 3;", "first statement"},
	{`include »"mine.inc";`, `cannot include "mine.inc"`},
	{`include »"../qelib1.inc";`, "cannot include"},
	{`include »“qelib1.inc”;`, "plain quotes"},
	{"»# a comment\nqubit q;", `comments start with "//"`},
	{header3 + "»#pragma braket noise bit_flip(0.1) q[0]", "pragma"},
	{header3 + "int »switch_dummy;\nswitch_dummy = c;\nswitch (switch_dummy) {\n case 0 { x q[0]; }\n}", "switch statements"},
	{header3 + "if (»uint[1](c) == 1) x q[0];", "do not fit"},
	{header3 + "gate g(t) a { rx(»int[t](1)) a; }", "constant"},
	{header3 + "»@reversible\nx q;", "annotations"},
	{header3 + "x q; »/* open", "never closed"},
	{header3 + "»x q[0]\nx q[1];", `lacks its ";"`},
	{header3 + "»cx q[0],", "file ends"},
	{header3 + "if (m[0]) »{ x q;", "never closed"},
	{header3 + "»}", "expected a statement"},

	{header2 + "x q[»4];", "index 4 is outside"},
	{header2 + "x q[»-1];", "index -1 is outside"},
	{header2 + "x q[»1/2];", "whole number"},
	{header2 + "x »Q[0];", `did you mean "q"`},
	{header2 + "x »c[0];", "expected a qubit"},
	{header2 + "»cx q[1], q[1];", "same qubit twice"},
	{header2 + "»cx q[1], q;", "same qubit twice"},
	{header2 + "»cx q[1];", "takes 2 qubits"},
	{header2 + "»rz(0,5) q[1];", "point, not a comma"},
	{header2 + "qreg r[1]; »cx q, r;", "cannot be paired"},
	{header2 + "»measure q -> c;", "4 qubits into 2 bits"},
	{header2 + "creg »q[1];", "already declared on line 1"},
	{header2 + "qreg r[»0];", "at least 1"},
	{header2 + "qreg »pi[1];", "keyword"},
	{header2 + "qreg »7peers[1];", "expected a register's name"},
	{header3 + "x »$0;", "cannot be mixed"},
	{"x $0; qubit »q;", "cannot be mixed"},
	{"x »$q;", "physical qubit"},
	{header3 + "x q[»2:1];", "selects nothing"},
	{header3 + "x q[»:-1:0];", "backwards"},
	{header3 + "x q[0:»0:1];", "step"},
	{header3 + "»measure q;", "without a bit"},

	{header2 + "rz(1»/0) q;", "division by zero"},
	{header2 + "rz(»sqrt(-1)) q;", "not a finite"},
	{header2 + "rz(»1e999) q;", "too large"},
	{header2 + "rz(»2pi) q;", "cannot read the number"},
	{header2 + "rz(»theta) q;", "unknown name"},
	{header3 + "rz(2»^2) q;", "exclusive or"},
	{header3 + "rz(-1»/2) q;", "ambiguous"},
	{"qubit q; rz(1»/2) q;", "ambiguous"},
	{header3 + "for int i in [0:2] rx(i»/2) q[i/2];", "ambiguous"},
	{header3 + "pow(1»/2) @ z q;", "ambiguous"},
	{header3 + "pow(0.5) @ »p(1.5*pi) q;", "different roots"},
	{header3 + "pow(0.5) @ »p(-pi) q;", "different roots"},
	{header3 + "pow(0.5) @ pow(3) @ »s q;", "different roots"},
	{header3 + "pow(0.5) @ inv @ »z q;", "different roots"},
	{header3 + "rz(2»**-1) q;", "ambiguous"},
	{header3 + "rz(2»**70) q;", "limit"},
	{header3 + "rz(»c[0]) q;", "measured bits"},
	{header3 + "rz(»popcount(3)) q;", "function"},
	{header3 + "const uint[2] n = »4;", "does not fit"},
	{header3 + "int n = 1; »n = 2;", "assignments"},
	{header3 + "»c[0] = 1;", "assignments"},
	{header3 + `bit[2] b = »"01";`, "start at 0"},
	{header3 + "for int i in [0:1] { } x q[»i];", "unknown name"},
	{header3 + "for int i in »c { }", "only loops over"},
	{header3 + "»while (m[0]) { x q; }", "while loops are not supported"},
	{header3 + "»def f() { }", "subroutines are not supported"},
	{header3 + "»input float t;", "input parameters are not supported"},

	{header3 + "»if (m[0]) { m[0] = measure q[0]; x q[0]; }", "overwrites a bit"},
	{header3 + "»if (m[0]) m[0] = measure q[0]; else x q[0];", "overwrites a bit"},
	{header3 + "»if (m[0]) { if (c[0]) m[0] = measure q[0]; x q[0]; }", "overwrites a bit"},
	{header2 + "qreg r[2]; »if(c==1) measure r -> c;", "overwrites a bit"},
	{header3 + "if (c »> 1) x q;", "measured bits"},
	{header3 + "if (c[0] »== c[1]) x q;", "with each other"},
	{header3 + "if (c == 1 »|| c == 2) x q;", "choice among cases"},
	{header3 + "if (false) »x q[0]\nx q[1];", `lacks its ";"`},
	{header3 + "if (false) { »nope q[0]; }", "unknown gate"},
	{header3 + "if (m[0]) { »qubit r; }", "inside a block"},

	{header2 + "gate g a { »g a; }", "its own definition"},
	{header2 + "gate g a { x »q; }", "not one of this gate's qubits"},
	{header2 + "gate g a, »a { }", "named twice"},
	{header2 + "gate g a { »reset a; }", "inside a gate definition"},
	{header2 + "gate g a { } gate »g a { }", "already defined"},
	{header2 + "opaque ecr a, b; »ecr q[0], q[1];", "opaque"},
	{header2 + "gate Cz a, b { } »CZ q[0], q[1];", "unknown gate"},
	{header3 + "»ctrl(0) @ x q[0];", "number of controls"},
	{header3 + "pow(0.5) @ »c3x q[0], q[1], q[2], q[3];", "fractional power"},
	{`include "hqslib1.inc"; qreg q[2]; »cu3(1, 2, 3) q[0], q[1];`, "ambiguous"},
	{"cc_prx(1, 0, »4) $0;", "no measure_ff"},
	{"measure_ff(0) $0; // m[0]\nmeasure_ff(1) $1; // m[0]\ncc_prx(1, 0, »0) $0;", "same bit"},
	{"measure_ff(0) $0; bit »c;", "after the first measure_ff"},
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	for _, fault := range faults {
		before, after, _ := strings.Cut(fault.text, "»")
		lines := strings.Split(before, "\n")
		place := fmt.Sprintf("f.qasm:%d:%d: ", len(lines), 1+len([]rune(lines[len(lines)-1])))
		c, err := Parse("f.qasm", before+after)
		first, ok := errors.AsType[*diag.Error](err)
		if c != nil || !ok || !strings.HasPrefix(first.Error(), place) || !strings.Contains(first.Error(), fault.want) {
			t.Errorf("%s\n got %v\nwant %s… %s", fault.text, err, place, fault.want)
		}
	}
}

func TestReadingResumesAfterAFault(t *testing.T) {
	_, err := Parse("f.qasm", header3+`gate g a { nope a; x a; }
g q[0];
if (m[0]) { x q[9]; } else { y q[0]; }
#pragma unheard of
for int i in {1, 2} { rz((1) q[i]; }
x q[0];
rz(1 q[0];
h r;`)
	var lines []int
	for _, e := range err.(interface{ Unwrap() []error }).Unwrap() {
		fault, _ := errors.AsType[*diag.Error](e)
		lines = append(lines, fault.Line)
	}
	if got := fmt.Sprint(lines); got != "[2 4 5 6 8 9]" {
		t.Errorf("errors on lines %s:\n%v", got, err)
	}
	_, err = Parse("f.qasm", strings.Repeat("nope;\n", 1000))
	if got := strings.Count(err.Error(), "unknown gate"); got != maxErrors {
		t.Errorf("%d errors, want %d", got, maxErrors)
	}
}
