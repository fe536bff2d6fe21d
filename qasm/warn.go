package qasm

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/linalg"
)

// This file warns where a widely used tool runs a file's own gate otherwise than the language says.

// takenByName are the gates that Aer, or Qiskit's legacy reader of version 2, runs whatever their body.
var takenByName = strings.Fields(`c3sqrtx c3x c4x ccx ccz ch cp crx cry crz cswap csx cu cu1 cu3 cx cy cz ecr h id p r rc3x rccx
	rx rxx ry ryy rz rzz s sdg swap sx sxdg t tdg u u0 u1 u2 u3 x y z`)

// hazards is what could make a tool misread one of the file's definitions.
type hazards struct {
	name string
	// alphabetical lists the places of its parameters in the order of their names, or is nil if that is their order.
	alphabetical []int
	// standard is the gate that tools take it for, or nil. compared has the parameters at which it is that gate.
	standard *gate
	compared map[[4]float64]bool
}

func (p *parser) hazardsOf(f *formals) *hazards {
	h := &hazards{name: f.name, compared: map[[4]float64]bool{}}
	for _, name := range slices.Sorted(maps.Keys(f.params)) {
		h.alphabetical = append(h.alphabetical, f.params[name])
	}
	if p.version == 2 || slices.IsSorted(h.alphabetical) {
		h.alphabetical = nil
	}
	if slices.Contains(takenByName, f.name) {
		h.standard = p.library[f.name]
	}
	if h.alphabetical == nil && h.standard == nil {
		return nil
	}
	return h
}

// warnOfUse looks at one use of a definition that has hazards. Each is reported once.
func (p *parser) warnOfUse(g *gate, u use) {
	h := g.hazards
	for i, place := range h.alphabetical {
		if u.params[i] != u.params[place] {
			p.warn(g.line, "Qiskit's importer binds the parameters of the gate %s in alphabetical order, and so runs another circuit; name them in that order", h.name)
			h.alphabetical = nil
			break
		}
	}
	if h.standard != nil && !p.exact && !p.isStandard(g, u.params) {
		p.warn(g.line, "the gate %s is not the standard one of that name, which Qiskit's legacy reader or Aer runs in its place; rename it", h.name)
		h.standard = nil
	}
}

// isStandard reports whether a definition is the gate of its name, as far as that is cheap to tell.
func (p *parser) isStandard(g *gate, params []float64) bool {
	const mostSteps, mostCompared, printedDigits = 500, 64, 1e-6
	h := g.hazards
	if h.standard.qubits != g.qubits || h.standard.params != g.params {
		return false
	}
	var key [4]float64
	if copy(key[:], params); h.compared[key] || len(h.compared) == mostCompared || g.steps > mostSteps {
		return true
	}
	h.compared[key] = true
	return linalg.DifferenceUpToPhase(p.matrixOf(h.standard, params), p.matrixOf(g, params)) <= printedDigits
}

// wholeParams has a bit for each of a use's first 64 parameters that was written as a whole number.
// The language makes every parameter an angle, but Braket keeps such a one whole.
type wholeParams uint64

func (w wholeParams) with(place int, v value) wholeParams {
	if v.kind == integer || v.keptWhole {
		w |= 1 << place
	}
	return w
}

// staysWhole reports whether Braket takes a result for a whole number, and warns if it cuts it short for that.
func (p *parser) staysWhole(operator token, a, b, result value) bool {
	whole := (a.keptWhole || a.kind == integer) && (b.keptWhole || b.kind == integer) && p.version != 2
	if whole && operator.kind == '/' && result.x != math.Trunc(result.x) {
		p.warn(operator.line, "Braket divides whole numbers here, and drops the remainder; give the gate its argument with a point, as in 1.0")
	}
	return whole
}

func (p *parser) warn(line int32, format string, args ...any) {
	const mostWarnings = 10
	if len(p.out.Warnings) == mostWarnings || p.dead {
		return
	}
	if text := fmt.Sprintf("line %d: ", line) + fmt.Sprintf(format, args...); !slices.Contains(p.out.Warnings, text) {
		p.out.Warnings = append(p.out.Warnings, text)
	}
}
