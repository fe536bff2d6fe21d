package plan

import (
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
)

// Lines is a request in which each life of a qubit or bit has a number of its own,
// and starts at 0. It keeps only the operations that can affect the digits, so it has
// no unconditional resets and no final measurements.
type Lines struct {
	Ops []circuit.Op
	// Digits name a line as their Slot if it is a qubit's, and as their Cell if it is a bit's.
	Digits []Digit
	Count  int
}

// LinesOf fails only with a *memory.TooLarge.
func LinesOf(r *backend.Request) (*Lines, error) {
	const bytesForEachOp = 4 * nodeBytes // a node, a copy, and what is made of that
	if err := requireMemory(bytesForEachOp*len(r.Ops), len(r.Ops)); err != nil {
		return nil, err
	}
	g := newGraph(r, Options{})
	lines := &Lines{Ops: make([]circuit.Op, len(g.nodes))}
	number := func(l *line) int {
		if !l.stored() {
			l.place = lines.Count
			lines.Count++
		}
		return l.place
	}
	for i, n := range g.nodes {
		lines.Ops[i] = n.op.Renumbered(
			func(qubit int) int { return number(n.lines[slices.Index(n.op.Qubits, qubit)]) },
			func(bit int) int { return number(n.lineOf(bit)) })
	}
	for _, out := range g.outputs {
		digit := Digit{Slot: number(out.line), Cell: -1, Flip: out.flip}
		if out.line.isBit {
			digit.Slot, digit.Cell = digit.Cell, digit.Slot
		}
		lines.Digits = append(lines.Digits, digit)
	}
	return lines, nil
}
