package route

import (
	"fmt"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gadget"
)

// A shapeSet holds the shapes in which one kind of gadget can do an exchange.
type shapeSet struct {
	// The shapes by where the ancilla enters: between the nodes, next to the node on
	// wire 1, next to both, or with no link at all.
	between, beside, triangle, apart []*shape
	// coin says that a gadget.Coin with this mixture comes before the shape's gates.
	coin    bool
	mixture gadget.Mixture
	// holes counts the clean qubits that an exchange takes.
	holes int
	// reach is the greatest distance at which two nodes can be exchanged.
	reach uint16
}

// A shape is a gadget on wires 0, 1 and 2, with what the search must know of it.
type shape struct {
	build func(alpha float64, wires [3]int) []circuit.Op
	// ancilla is the wire on which it enters, and to[w] where wire w's content leaves.
	ancilla int
	to      [3]int
	// uses[w] counts the two-qubit gates on the pair of wires other than w.
	uses  [3]float32
	gates int
	// Wire w is busy from after first[w] of those gates until after last[w].
	first, last [3]float32
}

var stay = [3]int{0, 1, 2}

func newShapeSet(kind gadget.Kind, mixture gadget.Mixture) (*shapeSet, error) {
	switch kind {
	case gadget.Compact:
		return compactShapes(), nil
	case gadget.FeedForward:
		// The bit is filled in when the gates are written.
		swap := newShape(2, stay, func(_ float64, w [3]int) []circuit.Op { return gadget.Swap(w[0], w[1]) })
		return &shapeSet{apart: []*shape{swap}, coin: true, mixture: gadget.Measure, holes: 1, reach: 1}, nil
	case gadget.Fredkin:
		return fredkinShapes(mixture)
	}
	return nil, fmt.Errorf("unknown gadget %q", kind)
}

func compactShapes() *shapeSet {
	k := &shapeSet{between: lineShapes(1), beside: lineShapes(2), holes: 1, reach: 2}
	for _, to := range [][3]int{stay, {1, 0, 2}} {
		k.triangle = append(k.triangle, newShape(2, to, func(alpha float64, w [3]int) []circuit.Op {
			return gadget.Triangle(alpha, w[0], w[1], w[2], to != stay)
		}))
	}
	return k
}

// lineShapes lists every order in which the roles can leave. If the ancilla leaves
// in the middle the gates can run from either end, which frees the ends at
// different times.
func lineShapes(ancilla int) []*shape {
	var shapes []*shape
	for _, to := range [][3]int{stay, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		for _, end := range []int{0, 2} {
			if end == 2 && to[ancilla] != 1 {
				continue
			}
			other := 3 - ancilla
			shapes = append(shapes, newShape(ancilla, to, func(alpha float64, w [3]int) []circuit.Op {
				in, out := gadget.Roles{w[0], w[other], w[ancilla]}, gadget.Roles{w[to[0]], w[to[other]], w[to[ancilla]]}
				return gadget.Line(alpha, [3]int{w[end], w[1], w[2-end]}, in, out)
			}))
		}
	}
	return shapes
}

func fredkinShapes(mixture gadget.Mixture) (*shapeSet, error) {
	k := &shapeSet{coin: true, mixture: mixture, holes: 1, reach: 1}
	switch mixture {
	case gadget.Purify:
		k.holes = 2
	case gadget.Measure, gadget.None:
	default:
		return nil, fmt.Errorf("unknown mixture %q", mixture)
	}
	cswap := func(form func(a, j, k int) []circuit.Op) []*shape {
		return []*shape{newShape(2, stay, func(_ float64, w [3]int) []circuit.Op { return form(w[2], w[1], w[0]) })}
	}
	k.beside, k.triangle = cswap(gadget.CSwapLine), cswap(gadget.CSwapTriangle)
	return k, nil
}

func newShape(ancilla int, to [3]int, build func(float64, [3]int) []circuit.Op) *shape {
	s := &shape{build: build, ancilla: ancilla, to: to}
	for _, op := range build(0.5, stay) {
		if len(op.Qubits) != 2 {
			continue
		}
		s.uses[3-op.Qubits[0]-op.Qubits[1]]++
		for _, w := range op.Qubits {
			if s.last[w] == 0 {
				s.first[w] = float32(s.gates)
			}
			s.last[w] = float32(s.gates + 1)
		}
		s.gates++
	}
	return s
}

// leastGates returns the number of gates in the shapeSet's cheapest shape.
func (k *shapeSet) leastGates() int {
	if k.apart != nil {
		return k.apart[0].gates
	}
	return k.triangle[0].gates
}
