package qasm

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/qgossip/qgossip/circuit"
)

type reading struct{ text, want string }

var readings = map[string][]reading{
	"operands": {
		{header2 + "h q;", "h 0; h 1; h 2; h 3"},
		{header2 + "qreg r[2]; qreg s[2]; cx r, s; cx q[1], r;", "cx 4 6; cx 5 7; cx 1 4; cx 1 5"},
		{header2 + "qreg r[2]; measure r -> c; measure q[3] -> m[0]; reset r;", "measure 4>0; measure 5>1; measure 3>2; reset 4; reset 5"},
		{header2 + "barrier q[2], q[0]; barrier q;", "barrier 2 0; barrier 0 1 2 3"},
		{header3 + "x q[1:2]; y q[:1]; z q[3:]; h q[-1];", "x 1; x 2; y 0; y 1; z 3; h 3"},
		{header3 + "cx q[0:2:3], q[{3, 1}]; x q[3:-2:0];", "cx 0 3; cx 2 1; x 3; x 1"},
		{header3 + "let ends = q[0] ++ q[3]; let low = c[0]; c = measure ends; low = measure ends[1];", "measure 0>0; measure 3>1; measure 3>0"},
		{header3 + "qubit a; bit b = measure a; barrier; delay[20ns] a; box [1us] { x a; }", "measure 4>3; barrier 0 1 2 3 4; barrier(2e-08) 4; x 4"},
		{header3 + "bit[1] x; x[0] = measure q[1]; x q[0];", "measure 1>3; x 0"},
		{header2 + "qreg input[1]; gate box a { x a; } box input;", "x 4"},
	},
	"expressions": {
		{header2 + "rz(1/2) q[0]; rz(-2^2) q[0]; rz(2^3^2) q[0]; rz(2^-1) q[0];", "rz(0.5) 0; rz(-4) 0; rz(512) 0; rz(0.5) 0"},
		{header2 + "u3(1-2-3, 8/4/2, 1+2*3) q[0]; u3(ln(1), sqrt(.25), cos(pi)) q[0];", "u3(-4 1 7) 0; u3(0 0.5 -1) 0"},
		{`include "qelib1.inc"; qreg q[1]; rz(1/2) q;`, "rz(0.5) 0"},
		{header3 + "rz(1/2) q[0]; rz(1.0/2) q[0]; rz(7/2*2.0) q[7/2]; rz(7%4) q[0];", "rz(0) 0; rz(0.5) 0; rz(6) 3; rz(3) 0"},
		{header3 + "gate g(t) a { rz(t/2) a; } g(1) q[0];", "rz(0.5) 0"},
		{header3 + "u3(τ/π, 0x1f-0b11-0o7, 1_000+010) q[0]; u2(3**4, 1e-3) q[0];", "u3(2 21 1010) 0; u2(81 0.001) 0"},
		{header3 + "const int n = 3; const float h = n; qubit[n-1] r; rz(h/2) r[n-2];", "rz(1.5) 5"},
		{header3 + "float[32] a = 0.1; rz(a) q[0];", "rz(0.10000000149011612) 0"},
	},
	"conditions": {
		{header2 + "if(c==2) x q[0]; if(m==0) reset q[1];", "[0 1]=2 ? x 0; [2]=0 ? reset 1"},
		{header2 + "if(c!=2) x q[0]; if(c[1]==1) x q[0];", "[0 1]≠2 ? x 0; [1]=1 ? x 0"},
		{header2 + "if(c==4) x q[0]; if(c!=4) y q[0];", "y 0"},
		{header3 + "if (c[1]) x q[0]; else { y q[0]; z q[0]; }", "[1]=1 ? x 0; [1]=0 ? y 0; [1]=0 ? z 0"},
		{header3 + `if (!m[0]) x q[0]; if (c[0] == true) x q[0]; if (c == "10") x q[0]; if (c) x q[0];`,
			"[2]=0 ? x 0; [0]=1 ? x 0; [0 1]=2 ? x 0; [0 1]≠0 ? x 0"},
		{header3 + "if (c[1] && !m) x q[0]; else y q[0]; if (c[0] || m[0]) z q[0];", "[1 2]=1 ? x 0; [1 2]≠1 ? y 0; [0 2]≠0 ? z 0"},
		{header3 + "if (m[0]) { if (c == 1) x q[0]; else y q[0]; }", "[0 1]=1 ? [2]=1 ? x 0; [0 1]≠1 ? [2]=1 ? y 0"},
		{header3 + "if (c[0] && !c[0]) x q[0];", "[0]=0 ? [0]=1 ? x 0"},
		{header3 + "if (m[0]) { x q[0]; m[0] = measure q[0]; }", "[2]=1 ? x 0; [2]=1 ? measure 0>2"},
		{header3 + "if (m[0]) { c[0] = measure q[0]; x q[0]; }", "[2]=1 ? measure 0>0; [2]=1 ? x 0"},
	},
	"loops": {
		{header3 + "for int i in [0:2] cx q[i], q[i+1];", "cx 0 1; cx 1 2; cx 2 3"},
		{header3 + "for uint i in [3:-2:0] { x q[i]; } for int i in [1:0] { x q[i-9]; } h q[0];", "x 3; x 1; h 0"},
		{header3 + "for float t in {1, 0.5} { rz(t/2) q[0]; }", "rz(0.5) 0; rz(0.25) 0"},
		{header3 + "for int i in [1:2] { for int j in [0:i-1] { const int k = i; cz q[j], q[k]; } }", "cz 0 1; cz 0 2; cz 1 2"},
		{header3 + "for int i in [2:3] { if (i < 3) cx q[i], q[i+1]; else h q[i]; }", "cx 2 3; h 3"},
		{header3 + "for int i in [2:3] rx(i/2.0) q[i/2];", "rx(1) 1; rx(1.5) 1"},
		{header3 + "const int i = 3; for int i in [0:0] x q[i]; y q[i];", "x 0; y 3"},
	},
	"definitions": {
		{header2 + "gate g(a, b) x, y { rz(a*b) y; barrier x; cx y, x; } gate f(t) x, y { g(t, 2) y, x; } f(0.25) q[0], q[3];",
			"rz(0.5) 0; barrier 3; cx 0 3"},
		{header2 + "gate nothing() a { } nothing() q; opaque unused a; opaque delay(t) a; delay(5) q[0];", "barrier(5) 0"},
		// A definition means its body, whatever its name.
		{header2 + "gate cswap a, b, c { ccx a, b, c; } cswap q[0], q[1], q[2];", "ccx 0 1 2"},
		{header3 + "gate ecr a, b { s b; sx a; cx b, a; x b; } ecr q[0], q[1];", "s 1; sx 0; cx 1 0; x 1"},
		{header3 + "gate rzz(t) a, b { cx a, b; rz(t*t) b; cx a, b; } rzz(1) q[0], q[1]; rzz(2) q[0], q[1];",
			"rzz(1) 0 1; cx 0 1; rz(4) 1; cx 0 1"},
		{header3 + "gate rzz(t) a, b { cx a, b; rz(t+0.000000000001) b; cx a, b; } rzz(0) q[0], q[1];", "cx 0 1; rz(1e-12) 1; cx 0 1"},
		{header3 + "gate ecr a, b { s a; sx b; cx a, b; x a; } ecr q[1], q[0];", "ecr 1 0"},
		{header3 + "gate rz(t) a { h a; } gate rzz(t0) a, b { cx a, b; rz(t0) b; cx a, b; } rzz(1) q[0], q[1];", "cx 0 1; h 1; cx 0 1"},
		{header3 + "gate g a { x a; } gate x a { y a; } g q[0]; x q[0];", "x 0; y 0"},
	},
	"modifiers": {
		{header3 + "ctrl @ x q[0], q[1]; ctrl @ ctrl @ x q[0], q[1], q[2]; ctrl(3) @ x q[3], q[2], q[1], q[0];", "cx 0 1; ccx 0 1 2; cccx 3 2 1 0"},
		{header3 + "negctrl @ ctrl @ z q[0], q[1], q[2];", "x 0; ccz 0 1 2; x 0"},
		{header3 + "gate g a { s a; rx(0.5) a; } inv @ g q[0]; pow(-2) @ inv @ t q[0]; pow(0) @ h q[0];", "rx(-0.5) 0; sdg 0; t 0; t 0"},
		{header3 + "gphase(1); ctrl @ gphase(0.5) q[0]; inv @ ctrl(2) @ gphase(0.5) q[0], q[1];", "p(0.5) 0; cp(-0.5) 0 1"},
	},
	"dialects": {
		{"OPENQASM 3; bit[1] b;\n#pragma braket verbatim\nbox{ v $3; cnot $3, $1; zz(0.5) $1, $3; }\nb[0] = measure $1;\n#pragma braket result state_vector",
			"sx 3; cx 3 1; rzz(0.5) 1 3; measure 1>0"},
		{"bit[2] b; measure_ff(7) $1; measure_ff(3) $2; cc_prx(1, 2, 7) $1; measure_ff(7) $2;",
			"measure 1>2; measure 2>3; [2]=1 ? prx(1 2) 1; measure 2>2"},
		{`OPENQASM 2.0; include "hqslib1.inc"; qreg q[2]; U1q(1, 2) q[0]; Rz(3) q[1]; RZZ(0.5) q[0], q[1];`, "prx(1 2) 0; rz(3) 1; rzz(0.5) 0 1"},
	},
	"letter case": {
		{`openqasm 2.0; INCLUDE "QELIB1.INC"; QREG q[2]; Creg c[1]; H q[0]; CNOT q[0], q[1]; RZ(COS(PI)) q[0]; IF (c==1) MEASURE q[0] -> c[0];`,
			"h 0; cx 0 1; rz(-1) 0; [0]=1 ? measure 0>0"},
		{header2 + "gate H a { x a; } gate Reset a { y a; } H q[0]; h q[0]; Reset q[0];", "x 0; h 0; y 0"},
		{header3 + "qubit Q; qubit\u00a0узел; x Q; x узел;", "x 4; x 5"},
	},
}

func TestReading(t *testing.T) {
	for topic, cases := range readings {
		t.Run(topic, func(t *testing.T) {
			for _, c := range cases {
				wantListing(t, c.text, c.want)
			}
		})
	}
}

func TestLinesAndComments(t *testing.T) {
	c := mustParse(t, "// top\r\nqubit[2] q;\rx q; //after\n/* not\nkept */ for int i in [0:1] {\n// inside\nh q[i];\n}\n//  end")
	var lines []int32
	for _, op := range c.Ops {
		lines = append(lines, op.Line)
	}
	if want := []int32{3, 3, 7, 7}; !slices.Equal(lines, want) {
		t.Errorf("lines %v, want %v", lines, want)
	}
	want := []circuit.Comment{
		{Before: 0, Text: "top", Line: 1}, {Before: 2, Text: "after", Line: 3},
		{Before: 2, Text: "inside", Line: 6}, {Before: 3, Text: "inside", Line: 6}, {Before: 4, Text: " end", Line: 9},
	}
	if !slices.Equal(c.Comments, want) {
		t.Errorf("comments %v, want %v", c.Comments, want)
	}
}

func TestNoteCannotRenumberBits(t *testing.T) {
	c := mustParse(t, "bit[3] b; // registers: c[1] m[1]\nb[2] = measure $0;")
	if want := []circuit.Register{{Name: "b", Size: 3}}; !slices.Equal(c.Registers, want) || c.Ops[0].Bit != 2 {
		t.Errorf("registers %v, operations %s", c.Registers, listing(c))
	}
}

func TestNoteCannotRenameRegisters(t *testing.T) {
	for _, text := range []string{
		"bit[4] c; // registers: m[2] c[2]",
		"bit[4] c; // registers: c[2] c[2]",
		"bit[4] c; // registers: c[1] z[3]",
		"bit[2] a; bit[2] c; // registers: c[2] m[2]",
		"bit[2] a; bit[2] c; // registers: a[1] c[3]",
		"bit[1] c_1; bit[1] c_0; // registers: c[2]",
		"bit[1] c; // registers: c[2]\nmeasure_ff(0) $0;",
	} {
		got, want := mustParse(t, text).Registers, mustParse(t, strings.ReplaceAll(text, "registers:", "")).Registers
		if !slices.Equal(got, want) {
			t.Errorf("%q has the registers %v, want %v", text, got, want)
		}
	}
}

func TestWideRegisterIsTestedWhole(t *testing.T) {
	test := mustParse(t, "OPENQASM 2.0; qreg q[1]; creg c[130]; if(c==5) x q[0];").Ops[0].If
	for stray := range 130 {
		holds := test.Holds(func(bit int) bool { return bit == 0 || bit == 2 || bit == stray })
		if holds != (stray == 0 || stray == 2) {
			t.Errorf("with bit %d set too, the condition gives %v", stray, holds)
		}
	}
}

func TestLoadDecodes(t *testing.T) {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeffqubit q;\r\nrz(π/π) q;\r\n")) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	path := filepath.Join(t.TempDir(), "from notepad.qasm")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	c, err := Load(path)
	if err != nil || listing(c) != "rz(1) 0" {
		t.Fatalf("got %v, %v", c, err)
	}
}
