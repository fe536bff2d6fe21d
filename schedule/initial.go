package schedule

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
)

// InitialKind is a way to give the initial state.
type InitialKind string

// The kinds of initial state.
const (
	Product    InitialKind = "product"    // Locals, one for each node
	GHZ        InitialKind = "ghz"        // all nodes in one level, equally over every level
	W          InitialKind = "w"          // one node in level 1 and the rest in 0, equally over the nodes
	Amplitudes InitialKind = "amplitudes" // a pure state in full
	Prepared   InitialKind = "qasm"       // what a circuit leaves on its first qubits
)

// Initial is the network's state before the first step.
type Initial struct {
	Kind   InitialKind
	Locals []Local
	// Amplitudes has Dimension^Nodes entries and norm 1.
	Amplitudes []complex128
	// File is the path of the preparation circuit, for Prepared.
	File string
	// Circuit is that file, parsed. This package does not read OpenQASM:
	// experiment.Load fills it in.
	Circuit *circuit.Circuit

	marks *marks // what gave Locals, if that was a default with exceptions
}

// Local is the state of one node of a product state.
type Local struct {
	// Level, when 2 or more, is the node's level, and Bloch is ignored.
	Level int
	// Bloch is the state within levels 0 and 1. Shorter than 1, it is mixed.
	Bloch [3]float64
}

// marks is a product state on any number of nodes: a pattern that repeats, but for some nodes.
type marks struct {
	pattern    []Local
	exceptions map[int]Local
}

func (m *marks) fill(nodes int) ([]Local, error) {
	if len(m.pattern) == 0 || nodes%len(m.pattern) != 0 {
		return nil, fmt.Errorf("an initial state of %d entries does not repeat to fill %s", len(m.pattern), diag.Count(nodes, "node"))
	}
	locals, last := slices.Repeat(m.pattern, nodes/len(m.pattern)), 0
	for node, local := range m.exceptions {
		if last = max(last, node); node < nodes {
			locals[node] = local
		}
	}
	if last >= nodes {
		return nil, fmt.Errorf("the initial state marks node %d, and the nodes are 0 to %d", last, nodes-1)
	}
	return locals, nil
}

// currentMarks returns the marks, unless a program has changed the state that they gave.
func (in Initial) currentMarks() *marks {
	if in.marks == nil || in.Kind != Product {
		return nil
	}
	if locals, _ := in.marks.fill(len(in.Locals)); !slices.Equal(locals, in.Locals) {
		return nil
	}
	return in.marks
}

// resized returns a product state's entries for another number of nodes.
func (in Initial) resized(nodes int) ([]Local, error) {
	m := in.currentMarks()
	if m == nil {
		m = &marks{pattern: shortestPattern(in.Locals)}
	}
	return m.fill(nodes)
}

func shortestPattern(locals []Local) []Local {
	for period := 1; period < len(locals); period++ {
		if len(locals)%period == 0 && slices.Equal(locals[period:], locals[:len(locals)-period]) {
			return locals[:period]
		}
	}
	return locals
}
