package cluster

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

// maxRemixEntries and maxRemixTerms bound the search for a local remix.
const maxRemixEntries, maxRemixTerms = 128, 8

// instrument is what a block does in one situation. Its local terms come first, and
// the others are grouped by their inputs.
type instrument struct {
	terms []term
	local int
}

// term is a Kraus operator as a product: qubits that are passed on or made anew, and a core for the rest.
type term struct {
	routes []route
	bits   byte
	// chance is set in a local term, which has no core.
	chance float64
	// core takes the wires in inputs to those in outputs, as forest.Weigh wants it.
	core            []complex128
	inputs, outputs []int8
}

// route says that a wire leaves with the qubit that another brought, turned by a unitary
// gate. If from is -1 it leaves with a new qubit, whose state is the first two entries.
type route struct {
	from, to int8
	turn     ket.Turn
}

// entangles reports whether the term may join clusters.
func (t *term) entangles() bool { return len(t.inputs) > 1 || len(t.outputs) > 1 }

func (i *instrument) entangles() bool {
	return slices.ContainsFunc(i.terms[i.local:], func(t term) bool { return t.entangles() })
}

// unravel works out the shape's instrument. Operators that record the same bits can be
// remixed without changing the channel, and it looks for a mixing that entangles nothing.
func (s *shape) unravel(in situation, faults []fault) *instrument {
	operators, inputs, outputs := s.multiply(in, faults)
	f := factoriser{inputs, outputs}
	terms := make([]term, len(operators))
	for i, o := range operators {
		terms[i] = f.factorise(o)
	}
	if len(operators) <= maxRemixTerms && len(operators[0].entries) <= maxRemixEntries {
		for i := range terms {
			for j := i + 1; j < len(terms) && terms[i].entangles(); j++ {
				if terms[j].entangles() && terms[i].bits == terms[j].bits {
					f.remix(operators[i], operators[j], &terms[i], &terms[j])
				}
			}
		}
	}
	slices.SortStableFunc(terms, func(a, b term) int {
		return cmp.Or(cmp.Compare(bit(a.core != nil), bit(b.core != nil)), slices.Compare(a.inputs, b.inputs))
	})
	result := &instrument{terms: terms}
	for result.local < len(terms) && terms[result.local].core == nil {
		result.local++
	}
	return result
}

// factoriser knows the wire of each bit in the index of an operator's entries: the inputs, then the outputs.
type factoriser struct{ inputs, outputs []int8 }

func (f factoriser) factorise(o operator) term {
	t := term{bits: o.bits, routes: make([]route, 0, len(f.outputs))}
	pivot, peeled, scale := ket.Largest(o.entries), 0, 1.0
	for i, wire := range f.outputs {
		r, legs, atPivot := f.route(o.entries, pivot, len(f.inputs)+i)
		if legs == 0 {
			t.outputs = append(t.outputs, wire)
			continue
		}
		r.to = wire
		t.routes, peeled, scale = append(t.routes, r), peeled|legs, scale/math.Sqrt(ket.Abs2(atPivot))
	}
	if peeled == len(o.entries)-1 {
		t.chance = ket.Abs2(o.entries[pivot]) * scale * scale
		return t
	}
	for i, wire := range f.inputs {
		if peeled>>i&1 == 0 {
			t.inputs = append(t.inputs, wire)
		}
	}
	t.core = make([]complex128, 0, 1<<(len(t.inputs)+len(t.outputs)))
	for i := 0; i < len(o.entries); i = ket.Next(i, peeled) {
		t.core = append(t.core, o.entries[i|pivot&peeled]*complex(scale, 0))
	}
	return t
}

// route finds the factor that holds an output, if that is a state or a unitary gate on one
// input. It also returns the factor's bits of the index, or 0, and its entry at the pivot.
func (f factoriser) route(entries []complex128, pivot, out int) (r route, legs int, atPivot complex128) {
	row := pivot >> out & 1
	if legs = 1 << out; ket.Factors(entries, pivot, legs) {
		a, b := entries[pivot&^legs], entries[pivot|legs]
		shrink := complex(1/math.Sqrt(ket.Abs2(a)+ket.Abs2(b)), 0)
		r = route{from: -1, turn: ket.Turn{a * shrink, b * shrink}}
		return r, legs, r.turn[row]
	}
	for in, wire := range f.inputs {
		if legs = 1<<out | 1<<in; !ket.Factors(entries, pivot, legs) {
			continue
		}
		at := entries[pivot&^legs:]
		a, b, c, d := at[0], at[1<<in], at[1<<out], at[legs]
		upper, lower := ket.Abs2(a)+ket.Abs2(b), ket.Abs2(c)+ket.Abs2(d)
		skew := (upper-lower)*(upper-lower) + ket.Abs2(a*cmplx.Conj(c)+b*cmplx.Conj(d))
		if skew > ket.ProductError*ket.ProductError*upper*upper {
			break
		}
		shrink := complex(1/math.Sqrt(upper), 0)
		r = route{from: wire, turn: ket.Turn{a * shrink, b * shrink, c * shrink, d * shrink}}
		return r, legs, r.turn[2*row+pivot>>in&1]
	}
	return route{}, 0, 0
}

// remix replaces the terms of two operators by those of a unitary mixing that entangles nothing, if it finds one.
func (f factoriser) remix(u, v operator, first, second *term) {
	mixed := operator{make([]complex128, len(u.entries)), u.bits}
	mix := func(by [2]complex128) (vanishes bool) {
		total := 0.0
		for i := range mixed.entries {
			z := by[0]*u.entries[i] + by[1]*v.entries[i]
			mixed.entries[i], total = z, total+ket.Abs2(z)
		}
		return total < noWeight
	}
	termOf := func(by [2]complex128) term {
		if mix(by) {
			return term{bits: u.bits} // it never happens
		}
		return f.factorise(mixed)
	}
	// In such an operator each output factors off, alone or with one of the inputs. So one
	// output settles the matter, unless it factors off in every mixture.
	settled := false
	for out := len(f.inputs); out < len(f.inputs)+len(f.outputs) && !settled; out++ {
		settled = true
		for in := range len(f.inputs) + 1 {
			legs := 1<<out | 1<<in&(1<<len(f.inputs)-1)
			roots, count := ket.ProductMixtures(u.entries, v.entries, legs)
			if count == 0 {
				settled = false
				break
			}
			for _, root := range roots[:count] {
				if vanishes := mix(root); !vanishes && !ket.Factors(mixed.entries, ket.Largest(mixed.entries), legs) {
					continue
				}
				if a, b := termOf(root), termOf(opposite(root)); !a.entangles() && !b.entangles() {
					*first, *second = a, b
					return
				}
			}
		}
	}
}
