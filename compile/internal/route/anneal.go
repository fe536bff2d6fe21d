package route

import (
	"math"
	"math/rand/v2"
	"slices"
)

// An annealer finds a layout that keeps the nodes of busy edges near each other,
// for a network that does not embed.
type annealer struct {
	*embedding
	rng *rand.Rand
	// crowding is the cost of an exchange between linked qubits, which may have no hole at hand.
	crowding float32
	at       layout
	holder   []int32
	// rest is, for each qubit, what a meeting there costs beyond perfect links.
	rest []float32
}

// anneal grows a layout greedily from root, then improves it with random moves.
func (e *embedding) anneal(rng *rand.Rand, root int32, crowding float32, moves int) layout {
	a := &annealer{
		embedding: e, rng: rng, crowding: crowding, at: make(layout, len(e.network)),
		holder: slices.Repeat([]int32{clean}, e.chip.size()), rest: make([]float32, e.chip.size()),
	}
	for q := range int32(e.chip.size()) {
		a.rest[q] = 3 * (e.chip.meanLink(q) - 1)
	}
	a.grow(root)
	const hot, cold = 1.5, 0.05
	temperature, cooling := hot*float64(e.unit), math.Pow(cold/hot, 1/float64(max(moves, 1)))
	for range moves {
		a.shake(float32(temperature * rng.ExpFloat64()))
		temperature *= cooling
	}
	return a.at
}

// cost prices some of a node's edges with the node on q.
func (a *annealer) cost(edges []edge, q int32) float32 {
	distances, reach := a.chip.distances(q), a.job.shapeSet.reach
	total := a.restCost(q)
	for _, e := range edges {
		each := a.rest[q]
		if d := distances[a.at[e.to]]; d > reach {
			each += 2 * float32(d-reach)
		} else if d < reach {
			each += a.crowding
		}
		total += e.count * each
	}
	return total
}

func (a *annealer) grow(root int32) {
	const choices = 8
	f, near := newFlood(a.chip), root
	for place, node := range a.order {
		if len(a.earlier[place]) > 0 {
			near = a.at[a.earlier[place][0].to]
		}
		if place > 0 {
			f.start(near)
			least := float32(math.MaxFloat32)
			for range choices {
				q := f.find(nil, func(q int32) bool { return a.holder[q] == clean })
				if q < 0 {
					break
				}
				if cost := a.cost(a.earlier[place], q); cost < least {
					near, least = q, cost
				}
			}
		}
		a.at[node], a.holder[near] = near, node
	}
}

// shake moves a random node next to itself or to one that it meets, if that costs
// less than the allowance. A node that is in the way takes its place.
func (a *annealer) shake(allowance float32) {
	node := int32(a.rng.IntN(len(a.at)))
	from, edges := a.at[node], a.network[node]
	to := from
	if i := a.rng.IntN(2*len(edges) + 1); i < len(edges) {
		to = a.at[edges[i].to]
	}
	for range 1 + a.rng.IntN(2) {
		links := a.chip.links[to]
		to = links[a.rng.IntN(len(links))].to
	}
	other := a.holder[to]
	if other == node {
		return
	}
	both := func() float32 {
		cost := a.cost(edges, a.at[node])
		if other != clean {
			cost += a.cost(a.network[other], a.at[other])
		}
		return cost
	}
	before := both()
	if a.trade(from, to); both() > before+allowance {
		a.trade(from, to)
	}
}

func (a *annealer) trade(p, q int32) {
	a.holder[p], a.holder[q] = a.holder[q], a.holder[p]
	for _, qubit := range [2]int32{p, q} {
		if node := a.holder[qubit]; node != clean {
			a.at[node] = qubit
		}
	}
}
