package circuit

import (
	"math"
	"slices"
)

// A recipe builds an operation from other gates, in order. Its phase is exact, so it can be controlled.
type recipe []part

// A part is one gate of a recipe.
type part struct {
	gate Gate
	// places are positions among the qubits of the whole, or nil for all of them.
	places []int
	angles []angle
}

// The places.
const (
	qa = iota
	qb
	qc
)

// An angle is a multiple of one of the whole's parameters, or of π.
type angle struct {
	param  int
	factor float64
}

const ofPi = -1

var t0, t1, t2, t3, pi = angle{0, 1}, angle{1, 1}, angle{2, 1}, angle{3, 1}, angle{ofPi, 1}

func neg(a angle) angle  { return angle{a.param, -a.factor} }
func half(a angle) angle { return angle{a.param, a.factor / 2} }

func on(g Gate, places ...int) part { return part{gate: g, places: places} }

func by(g Gate, a angle, places ...int) part { return part{g, places, []angle{a}} }

// just is the recipe of one gate on all the qubits. Any that it has no use for control it.
func just(g Gate, angles ...angle) recipe { return recipe{{gate: g, angles: angles}} }

func (r recipe) applyTo(whole Op) []Op {
	var ops []Op
	controls, own := whole.Qubits[:whole.Controls], whole.Qubits[whole.Controls:]
	for _, p := range r {
		op := Op{Gate: p.gate, Qubits: slices.Clone(controls), If: whole.If, Line: whole.Line}
		if p.places == nil {
			op.Qubits = append(op.Qubits, own...)
		}
		for _, place := range p.places {
			op.Qubits = append(op.Qubits, own[place])
		}
		op.Controls = uint8(len(op.Qubits) - p.gate.Qubits())
		for _, a := range p.angles {
			unit := math.Pi
			if a.param != ofPi {
				unit = whole.Params[a.param]
			}
			op.Params = append(op.Params, a.factor*unit)
		}
		ops = append(ops, op)
	}
	return ops
}

// Inverse returns the operations that undo this one, phase included. It returns
// nil for Unitary and for what is not a gate.
func (op Op) Inverse() []Op { return gates[op.Gate].inverse.applyTo(op) }

// Expansion returns the operation, phase included, in gates of the original
// qelib1.inc, which every reader of OpenQASM has. It returns nil if the table has none.
func (op Op) Expansion() []Op { return gates[op.Gate].expansion.applyTo(op) }
