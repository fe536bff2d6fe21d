package route

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// foresight is how many later pairs of operands are weighed in choosing a hop.
const foresight = 8

// Each of those pairs counts for one of these times as much as the one before.
var fades = []float64{0.6, 0.8, 0.3}

// perform does a routine's gates in order, within an arena. It brings the operands
// of each together, and gives a hole to each token for as long as it is in use.
func (w *boardEditor) perform(gates []gate, inside arena) {
	for i := range gates {
		g := &gates[i]
		for side, token := range g.operands() {
			if g.opens[side] {
				w.do(action{verb: claim, token: token, qubits: [4]int32{w.holeFor(token, gates[i:], inside)}})
			}
		}
		a := action{verb: apply, gate: g}
		if g.tokens[1] != noToken {
			w.unite(gates[i:], inside)
			a.qubits[1], a.crossed = w.at[g.tokens[1]], w.worthCrossing(gates[i:])
		}
		a.qubits[0] = w.at[g.tokens[0]]
		w.do(a)
		for side, token := range g.operands() {
			if g.closes[side] {
				w.do(action{verb: release, token: token, qubits: [4]int32{w.at[token]}})
			}
		}
	}
}

// holeFor returns the usable hole that is nearest to the token's first partner.
func (w *boardEditor) holeFor(token int32, gates []gate, inside arena) int32 {
	near := w.firstPartner(token, gates, inside)
	if w.usable(near) {
		return near
	}
	w.start(near)
	best := w.find(inside.open, w.usable)
	// As near, a clean hole saves a reset.
	for w.cells[best].content == dirty {
		q := w.advance()
		if q < 0 || w.visits[q].depth > w.visits[best].depth {
			break
		}
		if w.cells[q].content == clean && inside.open(q) {
			best = q
		}
	}
	return best
}

// firstPartner returns the qubit of the first token on the board that the given one
// meets, or failing that of any that is soon in use, or some qubit of the arena.
func (w *boardEditor) firstPartner(token int32, gates []gate, inside arena) int32 {
	const patience = 256 // gates
	fallback := int32(-1)
	for i := range gates[:min(len(gates), patience)] {
		operands := gates[i].operands()
		for _, other := range operands {
			if !w.holds(other) {
				continue
			}
			if slices.Contains(operands, token) {
				return w.at[other]
			}
			if fallback < 0 {
				fallback = w.at[other]
			}
		}
	}
	if fallback >= 0 || inside == nil {
		return max(fallback, 0)
	}
	fallback = math.MaxInt32
	for q := range inside {
		fallback = min(fallback, q)
	}
	return fallback
}

// unite brings the operands of the first gate onto a link. They meet at the point
// of a shortest way that is best for the gates after it.
func (w *boardEditor) unite(gates []gate, inside arena) {
	a, b := w.at[gates[0].tokens[0]], w.at[gates[0].tokens[1]]
	if w.chip.link(a, b) != nil {
		return
	}
	w.start(b)
	forth := w.pathFrom(w.find(inside.open, func(q int32) bool { return q == a }), nil)
	back := slices.Clone(forth)
	slices.Reverse(back)
	hops := len(forth) - 2
	meet := func(own int) {
		w.carry(forth[:own+1])
		w.carry(back[:hops-own+1])
	}
	start, best, least := w.mark(), 0, math.Inf(1)
	for _, own := range slices.Compact([]int{0, hops / 2, (hops + 1) / 2, hops}) {
		meet(own)
		if cost := w.score() + w.strain(gates); cost < least {
			best, least = own, cost
		}
		w.undo(start)
	}
	meet(best)
}

// worthCrossing reports whether the operands of the first gate should trade qubits
// as it acts, which takes one more gate where a swap would take three.
func (w *boardEditor) worthCrossing(gates []gate) bool {
	const leastGain = 0.5 // below the one gate, since strain understates a swap
	g := &gates[0]
	if g.op.If != nil || g.op.Gate != circuit.CX && g.op.Gate != circuit.CZ {
		return false
	}
	start, straight := w.mark(), w.strain(gates)
	if straight == 0 {
		return false
	}
	w.apply(g, w.at[g.tokens[0]], w.at[g.tokens[1]], true)
	crossed := w.strain(gates)
	w.undo(start)
	return crossed+leastGain < straight
}

// strain estimates the gates that hops will take for the gates after the first.
// A pair of tokens counts once, as it stays together once united.
func (w *boardEditor) strain(gates []gate) float64 {
	pairs := make([][2]int32, 0, foresight)
	total, weight := 0.0, 2.0
	for i := 1; i < min(len(gates), 8*foresight) && len(pairs) < foresight; i++ {
		pair := gates[i].pair()
		if pair[0] == noToken || !w.holds(pair[0]) || !w.holds(pair[1]) || slices.Contains(pairs, pair) {
			continue
		}
		total += weight * float64(w.gap(w.at[pair[0]], w.at[pair[1]]))
		pairs, weight = append(pairs, pair), weight*fades[w.outlook%len(fades)]
	}
	return total
}

// gap returns how many qubits lie between two. On a large chip it counts up to 2.
func (w *boardEditor) gap(a, b int32) int {
	switch {
	case w.chip.size() <= maxTabledChip:
		return int(w.chip.distances(a)[b]) - 1
	case w.chip.link(a, b) != nil:
		return 0
	case slices.ContainsFunc(w.chip.links[a], func(l link) bool { return w.chip.link(l.to, b) != nil }):
		return 1
	}
	return 2
}
