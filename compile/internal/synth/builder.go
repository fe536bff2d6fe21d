// Package synth builds states and unitaries from elementary gates: cx, cz, and
// the one-qubit gates that every dialect of OpenQASM has. In a list of wires the
// first is the most significant. Global phases are not kept.
package synth

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/su2"
)

// Builder collects operations.
type Builder struct {
	Ops []circuit.Op
	// Wires counts the wires in use. Scratch takes the next.
	Wires int
	// If is the condition given to each operation that is added.
	If *circuit.Condition
}

// Scratch returns a new wire, in 0.
func (b *Builder) Scratch() int {
	b.Wires++
	return b.Wires - 1
}

// Add appends operations as they are, under the builder's condition.
func (b *Builder) Add(ops ...circuit.Op) {
	for _, op := range ops {
		op.If, op.Line = b.If, 0
		b.Ops = append(b.Ops, op)
	}
}

// Do appends a gate that takes no parameters.
func (b *Builder) Do(gate circuit.Gate, wires ...int) { b.Add(gate.On(slices.Clone(wires)...)) }

// Turn appends rx, ry or rz, unless it does nothing.
func (b *Builder) Turn(gate circuit.Gate, wire int, angle float64) {
	if angle = su2.Round(angle); angle != 0 {
		b.Add(gate.On(wire).With(angle))
	}
}

// named holds the gates that read better by name than as turns.
var named = map[su2.Euler][]circuit.Gate{
	su2.X.Euler():               {circuit.X},
	su2.Z.Euler():               {circuit.Z},
	su2.H.Euler():               {circuit.H},
	su2.Sdg.Euler():             {circuit.Sdg},
	su2.Sdg.Inverse().Euler():   {circuit.S},
	su2.Sdg.Then(su2.H).Euler(): {circuit.Sdg, circuit.H},
	{After: math.Pi / 4}:        {circuit.T},
	{After: -math.Pi / 4}:       {circuit.Tdg},
}

// OneQubit appends any gate on one wire.
func (b *Builder) OneQubit(wire int, g su2.Gate) {
	e := g.Euler()
	if gates, ok := named[e]; ok {
		for _, gate := range gates {
			b.Do(gate, wire)
		}
		return
	}
	b.Turn(circuit.RZ, wire, e.Before)
	b.Turn(circuit.RY, wire, e.Tilt)
	b.Turn(circuit.RZ, wire, e.After)
}
