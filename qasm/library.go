package qasm

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/qgossip/qgossip/circuit"
)

// A gate is a row of the gate table, a definition, or gphase.
type gate struct {
	qubits, params int
	row            circuit.Gate
	globalPhase    bool
	delay          bool

	body   []call
	opaque bool
	line   int32
	depth  int     // of the definitions that it rests on
	steps  float64 // the least that one use costs
	// namesake is the row that the definition's name suggests. The body is that
	// gate always if it is the writer's own, or else for the parameters in agrees.
	namesake circuit.Gate
	ours     bool
	agrees   map[[4]float64]bool
	// hazards is nil unless some tool may misread the definition.
	hazards *hazards
}

// aliases are the names that some library gives to a row, beside those that the writer uses.
var aliases = map[string]circuit.Gate{
	"u": circuit.U3, "phase": circuit.P, "r": circuit.PRX, "Rz": circuit.RZ, "CX": circuit.CX, "cphase": circuit.CP,
}

// composites are the standard gates that have no row. Their phases are exact.
const composites = `OPENQASM 3;
gate u0(t) a { id a; }
gate cs a, b { cp(pi/2) a, b; }
gate csdg a, b { cp(-pi/2) a, b; }
gate ccz a, b, c { ctrl @ cz a, b, c; }
gate c3x a, b, c, d { ctrl(3) @ x a, b, c, d; }
gate c3sqrtx a, b, c, d { ctrl(3) @ sx a, b, c, d; }
gate c4x a, b, c, d, e { ctrl(4) @ x a, b, c, d, e; }
gate rccx a, b, c { cz a, c; ccx a, b, c; cs a, b; }
gate rc3x a, b, c, d { ctrl(2) @ rz(-pi) a, b, d; ctrl(3) @ rx(-pi) a, b, c, d; }
gate ZZ a, b { rzz(pi/2) a, b; }
gate Rxxyyzz(t, u, v) a, b { rxx(t) a, b; ryy(u) a, b; rzz(v) a, b; }
gate xy(t) a, b { rxx(-t/2) a, b; ryy(-t/2) a, b; }
gate pswap(t) a, b { swap a, b; rzz(t) a, b; gphase(t/2); }
gate cphaseshift00(t) a, b { x a; x b; cp(t) a, b; x a; x b; }
gate cphaseshift01(t) a, b { x a; cp(t) a, b; x a; }
gate cphaseshift10(t) a, b { x b; cp(t) a, b; x b; }
gate ms(u, v, t) a, b { rz(-u) a; rz(-v) b; rxx(t) a, b; rz(u) a; rz(v) b; }
`

// unclearInHQSLib are gates whose bodies in hqslib1.inc are not the gates that
// qelib1.inc gives those names.
var unclearInHQSLib = []string{"cu3", "c3sqrtx"}

// library returns the gates that every file may use, whatever it includes.
var library = sync.OnceValue(func() map[string]*gate {
	all := map[string]*gate{"gphase": {params: 1, globalPhase: true, steps: 1}}
	add := func(name string, row circuit.Gate) {
		all[name] = &gate{qubits: row.Qubits(), params: row.Params(), row: row, steps: float64(1 + row.Qubits())}
	}
	for _, row := range circuit.Gates() {
		if row.IsUnitary() && row != circuit.Unitary {
			add(row.String(), row)
		}
	}
	for _, d := range dialects {
		for row, name := range d.names {
			if !strings.Contains(name, "@") {
				add(name, row)
			}
		}
	}
	for name, row := range aliases {
		add(name, row)
	}
	p := newParser("library", composites, all)
	if p.program(); len(p.errs) > 0 {
		panic(errors.Join(p.errs...))
	}
	for name, g := range p.gates {
		all[name], g.hazards = g, nil
	}
	return all
})

// exactGate returns the gate of just that name, or nil. The file's own come first.
func (p *parser) exactGate(name string) *gate {
	if g := p.gates[name]; g != nil {
		return g
	}
	if p.included == hqslib1 && slices.Contains(unclearInHQSLib, name) {
		p.failHint(p.tok, "define the gate in the file", "%s is ambiguous: %s defines it differently from other libraries", p.quote(p.tok), hqslib1)
	}
	return p.library[name]
}

// namedGate returns the gate that the current token names. A standard gate may be
// in any letter case, unless that could mean one of the file's own.
func (p *parser) namedGate() *gate {
	if p.tok.kind != word {
		p.unexpected("a gate")
	}
	name := p.textOf(p.tok)
	if p.defining != nil && name == p.defining.name {
		p.fail(p.tok, "the gate %s is used in its own definition", p.quote(p.tok))
	}
	g := p.exactGate(name)
	if lower := strings.ToLower(name); g == nil && !p.folded[lower] {
		g = p.exactGate(lower)
	}
	if g == nil {
		known := slices.AppendSeq(slices.Collect(maps.Keys(p.gates)), maps.Keys(p.library))
		p.failHint(p.tok, suggest(name, append(known, keywords2...)), "unknown gate %s", p.quote(p.tok))
	}
	if g.opaque {
		p.fail(p.tok, "the gate %s is opaque (line %d), so what it does is unknown", p.quote(p.tok), g.line)
	}
	return g
}
