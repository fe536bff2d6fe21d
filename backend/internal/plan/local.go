package plan

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

// An operator is local when it only turns single qubits and permutes them. It
// then entangles nothing and its probability is the same in every state, so a
// sampled shot applies it without touching an amplitude.

// maxRemixLegs bounds the search for a local remix.
const maxRemixLegs = 6

// localise reports whether the terms are all local, remixing them if that makes them so.
func (b *block) localise() bool {
	if inputs, outputs := b.shape(); inputs > outputs || len(b.terms) > 2*fewTerms {
		return false
	}
	fewest := *b
	fewest.compress(1)
	var terms []term
	for _, group := range fewest.records() {
		if !b.allLocal(group) {
			if group = b.remix(group); group == nil {
				return b.allLocal(b.terms)
			}
		}
		terms = append(terms, group...)
	}
	b.terms = terms
	return true
}

func (b *block) allLocal(terms []term) bool {
	return !slices.ContainsFunc(terms, func(t term) bool { return b.routes(t.entries) == nil })
}

// routes returns the source of each output leg of a local operator, at that
// leg's position and with From the position of an input leg. Otherwise it returns nil.
func (b *block) routes(entries []complex128) []Route {
	pivot := ket.Largest(entries)
	routes := make([]Route, len(b.legs))
	unrouted, _ := b.shape()
	for out, g := range b.legs {
		if g.input {
			continue
		}
		route, ok := b.route(entries, pivot, out)
		if !ok {
			return nil
		}
		if routes[out] = route; route.From >= 0 {
			unrouted--
		}
	}
	if unrouted != 0 {
		return nil
	}
	return routes
}

func (b *block) route(entries []complex128, pivot, out int) (Route, bool) {
	if ket.Factors(entries, pivot, 1<<out) {
		state := [2]complex128{entries[pivot&^(1<<out)], entries[pivot|1<<out]}
		cmplxs.ScaleReal(1/math.Sqrt(ket.Weight(state[:])), state[:])
		return Route{From: -1, Turn: [4]complex128(ket.Preparation(state).Data)}, true
	}
	for in, g := range b.legs {
		if pair := 1<<out | 1<<in; g.input && ket.Factors(entries, pivot, pair) {
			at := entries[pivot&^pair:]
			turn := [4]complex128{at[0], at[1<<in], at[1<<out], at[pair]}
			length := math.Sqrt(ket.Weight(turn[:]) / 2)
			cmplxs.ScaleReal(1/length, turn[:])
			skew := math.Abs(ket.Weight(turn[:2])-1) + cmplx.Abs(cmplxs.Dot(turn[:2], turn[2:]))
			return Route{From: in, Turn: turn}, skew*length <= ket.ProductError
		}
	}
	return Route{}, false
}

// remix looks for a unitary mixing of two terms that makes both local, which
// leaves their channel as it is. It returns nil if it finds none.
func (b *block) remix(pair []term) []term {
	out := slices.IndexFunc(b.legs, func(g leg) bool { return !g.input })
	if len(pair) != 2 || out < 0 || len(b.legs) > maxRemixLegs {
		return nil
	}
	mix := func(x, y complex128) term {
		entries := make([]complex128, len(pair[0].entries))
		cmplxs.AddScaled(entries, x, pair[0].entries)
		cmplxs.AddScaled(entries, y, pair[1].entries)
		return term{entries, pair[0].values}
	}
	// In a local operator, one output factors off alone or with one of the inputs.
	for in, g := range b.legs {
		if !g.input && in != out {
			continue
		}
		roots, count := ket.ProductMixtures(pair[0].entries, pair[1].entries, 1<<out|1<<in)
		for _, root := range roots[:count] {
			if mixed := []term{mix(root[0], root[1]), mix(-cmplx.Conj(root[1]), cmplx.Conj(root[0]))}; b.allLocal(mixed) {
				return mixed
			}
		}
	}
	return nil
}
