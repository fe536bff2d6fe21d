package schedule

import "github.com/qgossip/qgossip/circuit"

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
}

// Local is the state of one node of a product state.
type Local struct {
	// Level, when 2 or more, is the node's level, and Bloch is ignored.
	Level int
	// Bloch is the state within levels 0 and 1. Shorter than 1, it is mixed.
	Bloch [3]float64
}
