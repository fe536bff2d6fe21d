package gadget

import "github.com/qgossip/qgossip/circuit"

// A form is a circuit on up to three wires, with one free angle.
type form []entry

type entry struct {
	gate  circuit.Gate
	wires []int
	sign  float64 // of the angle, or 0 if the gate takes none
}

// The wires of a form. On a line, q is the one in the middle.
const (
	p = iota
	q
	r
)

func fixed(gate circuit.Gate) func(wires ...int) entry {
	return func(wires ...int) entry { return entry{gate: gate, wires: wires} }
}

func turn(gate circuit.Gate) func(sign float64, wire int) entry {
	return func(sign float64, wire int) entry { return entry{gate: gate, wires: []int{wire}, sign: sign} }
}

var (
	h, z       = fixed(circuit.H), fixed(circuit.Z)
	s, sdg     = fixed(circuit.S), fixed(circuit.Sdg)
	t, tdg     = fixed(circuit.T), fixed(circuit.Tdg)
	sx, sxdg   = fixed(circuit.SX), fixed(circuit.SXdg)
	cx, cz     = fixed(circuit.CX), fixed(circuit.CZ)
	rx, ry, rz = turn(circuit.RX), turn(circuit.RY), turn(circuit.RZ)
)

// on returns the form's operations at the given angle on the given wires.
func (f form) on(angle float64, wires ...int) []circuit.Op {
	ops := make([]circuit.Op, len(f))
	qubits := make([]int, 0, 2*len(f))
	forward, backward := []float64{angle}, []float64{-angle}
	for i, e := range f {
		start := len(qubits)
		for _, w := range e.wires {
			qubits = append(qubits, wires[w])
		}
		ops[i] = e.gate.On(qubits[start:len(qubits):len(qubits)]...)
		if e.sign > 0 {
			ops[i].Params = forward
		} else if e.sign < 0 {
			ops[i].Params = backward
		}
	}
	return ops
}
