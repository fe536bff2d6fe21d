package logical

import (
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/schedule"
)

// Style says how an ancilla decides whether a permutation happens.
type Style struct {
	// Measure and Purify dephase the ancilla first: into a bit, or into a second ancilla.
	Measure, Purify bool
	// FeedForward makes the measured bit switch the swaps on, in place of the ancilla.
	FeedForward bool
	// Compact does an exchange of two qubits in five CZ gates.
	Compact bool
	// Literal tosses the coin even where its outcome is certain.
	Literal bool
	// CanReset and CanMeasure say what a local operation may do to its node within the circuit.
	CanReset, CanMeasure bool
	// SwapIf exchanges two wires if a third, or with FeedForward a bit, is 1.
	SwapIf func(control, j, k int) []circuit.Op
}

// Library hands out the operations of steps. Steps that repeat share them.
type Library struct {
	layout    Layout
	style     Style
	exchanges map[exchange][]circuit.Op
	mixes     map[*schedule.Move][]circuit.Op
	locals    map[local][]circuit.Op
}

type local struct {
	node      int
	operation schedule.Operation
}

type exchange struct {
	j, k  int
	alpha float64
}

// NewLibrary returns an empty library.
func NewLibrary(layout Layout, style Style) *Library {
	return &Library{layout, style, map[exchange][]circuit.Op{}, map[*schedule.Move][]circuit.Op{}, map[local][]circuit.Op{}}
}

// Exchange returns the operations of a gossip step on nodes j and k.
func (l *Library) Exchange(j, k int, alpha float64) []circuit.Op {
	key := exchange{j, k, alpha}
	ops, known := l.exchanges[key]
	switch {
	case known:
		return ops
	case l.style.Compact && l.layout.Width == 1 && alpha > 0 && alpha < 1:
		ops = gadget.Triangle(alpha, j, k, l.layout.Data(), false)
	default:
		ops = l.layout.mix(schedule.Exchange(j, k, alpha), l.style)
	}
	l.exchanges[key] = ops
	return ops
}

// Mix returns the operations of any step.
func (l *Library) Mix(step schedule.Step) []circuit.Op {
	if step.Kind == schedule.OneNode {
		key := local{step.Nodes[0], *step.Operation}
		if _, known := l.locals[key]; !known {
			l.locals[key] = l.layout.operate(key.node, key.operation, l.style)
		}
		return l.locals[key]
	}
	if len(step.Moves) == 0 {
		return nil
	}
	// A schedule's repeats of a step share its moves.
	ops, known := l.mixes[&step.Moves[0]]
	if !known {
		ops = l.layout.mix(step, l.style)
		l.mixes[&step.Moves[0]] = ops
	}
	return ops
}
