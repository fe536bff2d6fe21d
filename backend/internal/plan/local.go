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

const (
	// productError is how far an entry may lie from that of a product. It only
	// affects sampling, where no number of shots could show it.
	productError = 1e-10
	// maxRemixLegs bounds the search for a local remix, whose cost is 4 to this power.
	maxRemixLegs = 6
)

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
	pivot := 0
	for i, z := range entries {
		if ket.Abs2(z) > ket.Abs2(entries[pivot]) {
			pivot = i
		}
	}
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
	if factors(entries, pivot, 1<<out) {
		state := [2]complex128{entries[pivot&^(1<<out)], entries[pivot|1<<out]}
		cmplxs.ScaleReal(1/math.Sqrt(ket.Weight(state[:])), state[:])
		return Route{From: -1, Turn: [4]complex128(ket.Preparation(state).Data)}, true
	}
	for in, g := range b.legs {
		if pair := 1<<out | 1<<in; g.input && factors(entries, pivot, pair) {
			at := entries[pivot&^pair:]
			turn := [4]complex128{at[0], at[1<<in], at[1<<out], at[pair]}
			length := math.Sqrt(ket.Weight(turn[:]) / 2)
			cmplxs.ScaleReal(1/length, turn[:])
			skew := math.Abs(ket.Weight(turn[:2])-1) + cmplx.Abs(cmplxs.Dot(turn[:2], turn[2:]))
			return Route{From: in, Turn: turn}, skew*length <= productError
		}
	}
	return Route{}, false
}

// factors reports whether the entries are a product of a vector on the legs in
// mask and one on the rest. The pivot is the index of the largest.
func factors(entries []complex128, pivot, mask int) bool {
	allowed := productError * productError * ket.Abs2(entries[pivot])
	for i, z := range entries {
		if ket.Abs2(z*entries[pivot]-entries[i&mask|pivot&^mask]*entries[pivot&mask|i&^mask]) > allowed {
			return false
		}
	}
	return true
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
		for _, root := range productMixtures(pair[0].entries, pair[1].entries, 1<<out|1<<in) {
			length := math.Sqrt(ket.Weight(root[:]))
			if length == 0 {
				continue
			}
			cmplxs.ScaleReal(1/length, root[:])
			if mixed := []term{mix(root[0], root[1]), mix(-cmplx.Conj(root[1]), cmplx.Conj(root[0]))}; b.allLocal(mixed) {
				return mixed
			}
		}
	}
	return nil
}

// productMixtures returns candidates (x, y) for which xu + yv factors between the
// legs in mask and the rest. Every 2×2 minor must then vanish, and each is a
// quadratic form in x and y.
func productMixtures(u, v []complex128, mask int) [][2]complex128 {
	var forms [][3]complex128
	for i := range u {
		for j := range i {
			if k, l := i&mask|j&^mask, j&mask|i&^mask; i&mask > j&mask && i&^mask > j&^mask {
				forms = append(forms, [3]complex128{
					u[i]*u[j] - u[k]*u[l], u[i]*v[j] + v[i]*u[j] - u[k]*v[l] - v[k]*u[l], v[i]*v[j] - v[k]*v[l],
				})
			}
		}
	}
	var f, normal [3]complex128
	for _, form := range forms {
		if ket.Weight(form[:]) > ket.Weight(f[:]) {
			f = form
		}
	}
	for _, g := range forms {
		cross := [3]complex128{f[1]*g[2] - f[2]*g[1], f[2]*g[0] - f[0]*g[2], f[0]*g[1] - f[1]*g[0]}
		if ket.Weight(cross[:]) > ket.Weight(normal[:]) {
			normal = cross
		}
	}
	// Two independent forms fix (x², xy, y²) as their cross product. If there is only one, its roots serve.
	if ket.Abs2(normal[0]) < ket.Abs2(normal[2]) {
		normal[0], normal[1] = normal[1], normal[2]
	}
	radical := cmplx.Sqrt(f[1]*f[1] - 4*f[0]*f[2])
	if ket.Abs2(f[1]+radical) < ket.Abs2(f[1]-radical) {
		radical = -radical
	}
	q := -(f[1] + radical) / 2
	return [][2]complex128{{normal[0], normal[1]}, {q, f[0]}, {f[2], q}}
}
