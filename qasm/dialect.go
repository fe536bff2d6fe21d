package qasm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
)

// Format names a dialect that Write can produce.
type Format string

// The formats.
const (
	QASM3      Format = "qasm3"      // OpenQASM 3 with stdgates.inc, as Qiskit and IBM take it
	QASM2      Format = "qasm2"      // strict OpenQASM 2 with the original qelib1.inc
	Braket     Format = "braket"     // Amazon Braket's OpenQASM 3
	Quantinuum Format = "quantinuum" // OpenQASM 2 with hqslib1.inc
)

// helperPrefix keeps a definition clear of a gate that only some copies of a library hold.
const helperPrefix = "qg_"

type dialect struct {
	version int
	include string
	// names holds the spellings that are not the gate table's.
	names map[circuit.Gate]string
	// lacks lists the gates that a file has to define. Those in clashes have to
	// be defined too, and their own names may be taken.
	lacks, clashes []circuit.Gate
	// bodies replaces entries of helperBodies.
	bodies map[circuit.Gate]string
}

var dialects = map[Format]*dialect{
	QASM3: {
		version: 3, include: stdgates,
		lacks: []circuit.Gate{
			circuit.SXdg, circuit.PRX, circuit.GPi, circuit.GPi2, circuit.CSX, circuit.CU3,
			circuit.ISwap, circuit.ECR, circuit.RXX, circuit.RYY, circuit.RZZ,
		},
		bodies: map[circuit.Gate]string{circuit.CSX: "h b; cp(pi/2) a, b; h b;"},
	},
	QASM2: {
		version: 2, include: qelib1,
		names: map[circuit.Gate]string{circuit.P: "u1", circuit.CP: "cu1"},
		lacks: []circuit.Gate{circuit.PRX, circuit.GPi, circuit.GPi2, circuit.ISwap, circuit.ECR, circuit.RYY},
		clashes: []circuit.Gate{
			circuit.SX, circuit.SXdg, circuit.CSX, circuit.CRX, circuit.CRY, circuit.CU,
			circuit.Swap, circuit.RXX, circuit.RZZ, circuit.CSwap,
		},
	},
	Quantinuum: {
		version: 2, include: hqslib1,
		names:   map[circuit.Gate]string{circuit.PRX: "U1q", circuit.RZZ: "RZZ", circuit.P: "u1", circuit.CP: "cu1"},
		lacks:   []circuit.Gate{circuit.GPi, circuit.GPi2, circuit.ISwap, circuit.ECR, circuit.RYY},
		clashes: []circuit.Gate{circuit.CU3, circuit.CU},
	},
	Braket: {
		version: 3,
		names: map[circuit.Gate]string{
			circuit.ID: "i", circuit.Sdg: "si", circuit.Tdg: "ti", circuit.SX: "v", circuit.SXdg: "vi",
			circuit.P: "phaseshift", circuit.U3: "U", circuit.CX: "cnot", circuit.CSX: "cv", circuit.CP: "cphaseshift",
			circuit.RXX: "xx", circuit.RYY: "yy", circuit.RZZ: "zz", circuit.CCX: "ccnot",
			circuit.CH: "ctrl @ h", circuit.CRX: "ctrl @ rx", circuit.CRY: "ctrl @ ry", circuit.CRZ: "ctrl @ rz",
			circuit.CU3: "ctrl @ U",
		},
		lacks: []circuit.Gate{circuit.U2, circuit.CU},
		bodies: map[circuit.Gate]string{
			circuit.U2: "U(pi/2, t0, t1) a;",
			circuit.CU: "phaseshift(t3) a; ctrl @ U(t0, t1, t2) a, b;",
		},
	},
}

// helperBodies define gates from the original qelib1.inc alone, on the qubits a, b
// and c. Their phases are exact, so they can be controlled. The parameters t0, t1 …
// are in alphabetical order because Qiskit's importer binds them in that order.
var helperBodies = map[circuit.Gate]string{
	circuit.SX:    "h a; s a; h a;",
	circuit.SXdg:  "h a; sdg a; h a;",
	circuit.PRX:   "rz(-t1) a; rx(t0) a; rz(t1) a;",
	circuit.GPi:   "rz(-t0) a; x a; rz(t0) a;",
	circuit.GPi2:  "rz(-t0) a; rx(pi/2) a; rz(t0) a;",
	circuit.CSX:   "h b; cu1(pi/2) a, b; h b;",
	circuit.CRX:   "h b; crz(t0) a, b; h b;",
	circuit.CRY:   "ry(t0/2) b; cx a, b; ry(-t0/2) b; cx a, b;",
	circuit.CU3:   controlledU3,
	circuit.CU:    "u1(t3) a; " + controlledU3,
	circuit.Swap:  "cx a, b; cx b, a; cx a, b;",
	circuit.ISwap: "s a; s b; h a; cx a, b; cx b, a; h b;",
	circuit.ECR:   "s a; rx(pi/2) b; cx a, b; x a;",
	circuit.RXX:   "cx a, b; rx(t0) a; cx a, b;",
	circuit.RYY:   "cy a, b; ry(t0) a; cy a, b;",
	circuit.RZZ:   "cx a, b; rz(t0) b; cx a, b;",
	circuit.CSwap: "cx c, b; ccx a, b, c; cx c, b;",
}

const controlledU3 = "u1(t2/2) a; crz(t2) a, b; ry(t0/2) b; cx a, b; ry(-t0/2) b; cx a, b; crz(t1) a, b; u1(t1/2) a;"

// spelling returns the gate's name, and its definition if the file needs one.
// A device knows its gates by name, so a physical circuit keeps those of qelib1.inc.
func (d *dialect) spelling(g circuit.Gate, physical bool) (name, definition string) {
	if name, ok := d.names[g]; ok {
		return name, ""
	}
	name = g.String()
	clashes := slices.Contains(d.clashes, g)
	if !clashes && !slices.Contains(d.lacks, g) {
		return name, ""
	}
	if clashes && (!physical || d.include != qelib1) {
		name = helperPrefix + name
	}
	body, ok := d.bodies[g]
	if !ok {
		body = helperBodies[g]
	}
	params := ""
	if g.Params() > 0 {
		params = "(" + strings.Join([]string{"t0", "t1", "t2", "t3"}[:g.Params()], ", ") + ")"
	}
	qubits := strings.Join([]string{"a", "b", "c"}[:g.Qubits()], ", ")
	return name, fmt.Sprintf("gate %s%s %s { %s }", name, params, qubits, body)
}
