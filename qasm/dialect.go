package qasm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/text/dialect"
)

// Format names a dialect that Write can produce.
type Format string

// The formats.
const (
	QASM3      Format = dialect.QASM3      // OpenQASM 3 with stdgates.inc, as Qiskit and IBM take it
	QASM2      Format = dialect.QASM2      // strict OpenQASM 2 with the original qelib1.inc
	Braket     Format = dialect.Braket     // Amazon Braket's OpenQASM 3
	Quantinuum Format = dialect.Quantinuum // OpenQASM 2 with hqslib1.inc
)

// helperPrefix keeps a definition clear of a gate that only some copies of a library hold.
const helperPrefix = "qg_"

// A grammar is how one dialect spells the gates.
type grammar struct {
	version int
	include string
	// names holds the spellings that are not the gate table's.
	names map[circuit.Gate]string
	// lacks lists the gates that a file has to define. Those in clashes have to
	// be defined too, and their own names may be taken.
	lacks, clashes []circuit.Gate
	// bodies replaces the gate table's expansions.
	bodies map[circuit.Gate]string
}

var qelib1Names = map[circuit.Gate]string{circuit.P: "u1", circuit.CP: "cu1"}

var dialects = map[Format]*grammar{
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
		names: qelib1Names,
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

// spelling returns the gate's name, and its definition if the file needs one.
// A device knows its gates by name, so a physical circuit keeps those of qelib1.inc.
func (d *grammar) spelling(g circuit.Gate, physical bool) (name, definition string) {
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
		body = expansionText(g)
	}
	params := ""
	if g.Params() > 0 {
		params = "(" + strings.Join(paramNames[:g.Params()], ", ") + ")"
	}
	qubits := strings.Join(qubitNames[:g.Qubits()], ", ")
	return name, fmt.Sprintf("gate %s%s %s { %s }", name, params, qubits, body)
}

// The parameters are in alphabetical order because Qiskit's importer binds them in that order.
var paramNames, qubitNames = []string{"t0", "t1", "t2", "t3"}, []string{"a", "b", "c"}

// expansionText writes a gate's expansion as the body of a definition. Each angle
// there is a multiple of π or of one parameter, which setting that one to 1 reveals.
func expansionText(g circuit.Gate) string {
	with := func(params []float64) []circuit.Op {
		return g.On([]int{0, 1, 2}[:g.Qubits()]...).With(params...).Expansion()
	}
	var statements []string
	for i, op := range with(make([]float64, g.Params())) {
		var angles, qubits []string
		for k, constant := range op.Params {
			angle := multiple(constant/math.Pi, "pi")
			for param := range g.Params() {
				unit := make([]float64, g.Params())
				unit[param] = 1
				if factor := with(unit)[i].Params[k] - constant; factor != 0 {
					angle = multiple(factor, paramNames[param])
				}
			}
			angles = append(angles, angle)
		}
		for _, q := range op.Qubits {
			qubits = append(qubits, qubitNames[q])
		}
		name := cmp.Or(qelib1Names[op.Gate], op.Gate.String())
		if angles != nil {
			name += "(" + strings.Join(angles, ", ") + ")"
		}
		statements = append(statements, name+" "+strings.Join(qubits, ", ")+";")
	}
	return strings.Join(statements, " ")
}

func multiple(factor float64, of string) string {
	switch {
	case factor < 0:
		return "-" + multiple(-factor, of)
	case factor == 1:
		return of
	}
	return fmt.Sprintf("%s/%g", of, 1/factor)
}
