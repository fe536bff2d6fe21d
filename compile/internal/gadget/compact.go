package gadget

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// Triangle does an exchange in five CZ gates on three wires that are all linked.
// The ancilla keeps its wire. So do the nodes, unless cross makes them trade.
func Triangle(alpha float64, j, k, a int, cross bool) []circuit.Op {
	return triangleForm.on(angle(alpha, cross), j, k, a)
}

// Roles gives the wires of node j, node k and the ancilla, in that order.
type Roles [3]int

// Line does an exchange in six CZ gates, three on each link of a line of three
// wires. The roles enter and leave on those wires, in any order.
func Line(alpha float64, line [3]int, in, out Roles) []circuit.Op {
	if out[2] == line[p] {
		line[p], line[r] = line[r], line[p]
	}
	place := func(wire int) int { return slices.Index(line[:], wire) }
	cross := (place(in[0]) < place(in[1])) != (place(out[0]) < place(out[1]))
	return lineForms[place(out[2])][place(in[2])].on(angle(alpha, cross), line[:]...)
}

// angle returns asin √α. An exchange followed by a swap is the exchange with 1-α,
// so the forms need only cover nodes that leave in the order in which they came.
func angle(alpha float64, cross bool) float64 {
	if cross {
		return math.Atan2(math.Sqrt(1-alpha), math.Sqrt(alpha))
	}
	return math.Atan2(math.Sqrt(alpha), math.Sqrt(1-alpha))
}

// In the forms, each row ends with a two-qubit gate.
var triangleForm = form{
	h(p), cz(p, q),
	rx(+1, r), h(p), cz(p, r),
	rx(-1, r), h(q), cz(q, r),
	rx(+1, r), cz(p, r),
	h(p), h(q), cz(p, q),
	h(p),
}

// lineForms is indexed by the wire on which the ancilla leaves, then enters.
var lineForms = [3][3]form{
	q: {
		p: {
			h(p), sdg(q), cz(p, q),
			h(r), sxdg(q), cz(r, q),
			rx(+1, q), ry(+1, r), cz(r, q),
			ry(-1, p), h(p), cz(p, q),
			h(r), sx(q), cz(r, q),
			h(p), cz(p, q),
			h(p),
		},
		q: {
			rx(+1, q), h(r), cz(r, q),
			h(p), cz(p, q),
			rx(-1, q), h(r), cz(r, q),
			h(p), cz(p, q),
			rx(+1, q), h(r), cz(r, q),
			h(p), cz(p, q),
			h(p), h(r),
		},
		r: {
			h(r), h(q), sdg(q), cz(r, q),
			sxdg(q), cz(p, q),
			rx(+1, q), ry(-1, r), h(r), cz(r, q),
			ry(+1, p), cz(p, q),
			h(r), sx(q), cz(r, q),
			h(p), cz(p, q),
			h(p),
		},
	},
	r: {
		p: {
			h(p), h(q), z(q), cz(p, q),
			h(q), h(r), z(r), cz(q, r),
			rx(+1, r), h(q), cz(q, r),
			rz(-1, p), h(p), cz(p, q),
			rx(+1, p), h(q), cz(p, q),
			h(q), h(r), cz(q, r),
			h(p), h(q),
		},
		q: {
			h(q), h(r), z(r), cz(q, r),
			h(p), z(p), cz(p, q),
			rx(+1, r), h(q), cz(q, r),
			rx(-1, p), cz(p, q),
			rx(+1, p), h(q), cz(p, q),
			h(q), h(r), cz(q, r),
			h(p), h(q),
		},
		r: {
			h(q), z(q), h(r), cz(q, r),
			h(p), z(p), h(q), cz(p, q),
			rz(+1, r), h(q), h(r), cz(q, r),
			rx(-1, p), cz(p, q),
			rx(+1, p), h(q), cz(p, q),
			h(q), h(r), cz(q, r),
			h(p), h(q),
		},
	},
}
