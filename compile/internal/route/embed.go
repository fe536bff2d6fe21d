package route

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A style is a family of embeddings. They run from roomy to tight.
type style uint8

const (
	// spaced puts a hole of its own between the nodes of every edge, with no second
	// way round. On a lattice that leaves few choices, so large networks are found.
	spaced style = iota
	// private gives every edge a hole of its own, between its nodes or beside them.
	private
	// shared lets edges share their holes, and packs the nodes closely.
	shared
	// sparing lets them share at the price of the waiting that it causes.
	sparing
	// packed only links the nodes of every edge, and leaves ancillas to be fetched.
	packed
)

// An embedder searches depth first for a layout on which no node ever has to move.
type embedder struct {
	*embedding
	style style
	rng   *rand.Rand
	// Links that cost more than ceiling are not used.
	ceiling float32
	// Each choice is blurred by up to noise. hug favours qubits with few free
	// neighbours, which leaves the rest of the chip in one piece.
	noise, hug float32
	// tries counts down the nodes that may still be placed.
	tries int
	at    layout
	// use is taken for a node's qubit, and otherwise counts the edges that the hole serves.
	use      []int32
	reserved []int32
	options  []option
	flood    flood
	best     layout
	least    float32
}

const taken = -1

// waitingNodes is about how many nodes one late reset holds up.
const waitingNodes = 16

// An embedding is what the attempts to embed one network share.
type embedding struct {
	job     *job
	chip    *chip
	network network
	order   []int32
	// earlier holds, by place in the order, the edges to nodes before it.
	earlier [][]edge
	tethers []tether
	// duration is a guess at how long the circuit takes, and unit the mean count of an edge.
	duration, unit float32
}

type option struct {
	qubit      int32
	cost, rank float32
}

func newEmbedding(j *job, c *chip, n network) *embedding {
	e := &embedding{job: j, chip: c, network: n, order: n.placingOrder(), earlier: make([][]edge, len(n))}
	e.tethers = n.tethers(e.order)
	placed := make([]bool, len(n))
	for i, node := range e.order {
		for _, edge := range n[node] {
			if placed[edge.to] {
				e.earlier[i] = append(e.earlier[i], edge)
			}
		}
		placed[node] = true
		e.duration = max(e.duration, 2*float32(j.shapeSet.leastGates())*n.load(node))
		e.unit += n.load(node)
	}
	e.unit = max(e.unit/float32(max(2*n.edges(), 1)), 1)
	return e
}

func (e *embedding) newEmbedder(rng *rand.Rand) *embedder {
	return &embedder{
		embedding: e, rng: rng, at: make(layout, len(e.network)), use: make([]int32, e.chip.size()), flood: newFlood(e.chip),
	}
}

// attempt searches with the first node on root, and returns the best layout that
// it finds, or nil, and its cost.
func (e *embedder) attempt(root int32) (layout, float32) {
	e.best, e.least = nil, math.MaxFloat32
	e.descend(0, root, e.restCost(root))
	return e.best, e.least
}

// restCost is the cost of a datum's waiting on q, and of its readout.
func (e *embedding) restCost(q int32) float32 {
	cost := e.chip.qubits[q].idle * e.duration
	if e.job.measure != nil {
		cost += e.chip.qubits[q].readout + e.chip.qubits[q].shunned
	}
	return cost
}

// descend puts the node at a place in the order on q, and goes on with the next.
func (e *embedder) descend(place int, q int32, cost float32) {
	e.tries--
	reserved := len(e.reserved)
	e.settle(place, q)
	if place++; place == len(e.order) {
		e.best, e.least = slices.Clone(e.at), cost
	} else {
		base := len(e.options)
		e.listOptions(place)
		for i, end := base, len(e.options); i < end && e.tries > 0; i++ {
			if o := e.options[i]; cost+o.cost < e.least*float32(place+2)/float32(len(e.order)+1) {
				e.descend(place, o.qubit, cost+o.cost)
			}
		}
		e.options = e.options[:base]
	}
	e.unsettle(q, reserved)
}

// settle takes q for the node at a place in the order, with a hole for each of its
// edges so far. It returns their cost, and false if an edge is left without.
func (e *embedder) settle(place int, q int32) (cost float32, ok bool) {
	e.at[e.order[place]], e.use[q] = q, taken
	for _, edge := range e.earlier[place] {
		hole, each, ok := e.bestSite(e.at[edge.to], q)
		if !ok {
			return 0, false
		}
		if hole >= 0 {
			e.use[hole]++
			e.reserved = append(e.reserved, hole)
		}
		cost += edge.count * each
	}
	return cost + e.restCost(q), true
}

func (e *embedder) unsettle(q int32, reserved int) {
	for _, hole := range e.reserved[reserved:] {
		e.use[hole]--
	}
	e.use[q], e.reserved = 0, e.reserved[:reserved]
}

// bestSite returns the hole, or -1 if none is wanted, with which two qubits do an
// exchange best, and the cost of that beyond the fewest gates on perfect links.
func (e *embedder) bestSite(j, k int32) (hole int32, cost float32, ok bool) {
	direct := e.chip.link(j, k)
	switch {
	case direct != nil && (direct.cost > e.ceiling || e.style == spaced):
		return 0, 0, false
	case e.style == packed && direct == nil:
		return 0, 0, false
	case e.style == packed:
		return -1, 3 * (direct.cost - 1), true
	case direct == nil:
		return e.siteBetween(j, k)
	}
	for _, node := range [2]int32{j, k} {
		for _, l := range e.chip.links[node] {
			if !e.canServe(l) {
				continue
			}
			each := e.siteCost(*direct, l)
			if e.chip.link(j+k-node, l.to) != nil {
				each-- // a triangle saves a gate
			}
			if !ok || each < cost {
				hole, cost, ok = l.to, each, true
			}
		}
	}
	return hole, cost + 1, ok
}

func (e *embedder) siteBetween(j, k int32) (hole int32, cost float32, ok bool) {
	ways := 0
	for _, l := range e.chip.links[j] {
		other := e.chip.link(k, l.to)
		if other == nil {
			continue
		}
		ways++
		if each := e.siteCost(*other, l); e.canServe(l) && other.cost <= e.ceiling && (!ok || each < cost) {
			hole, cost, ok = l.to, each, true
		}
	}
	return hole, cost + 1, ok && (e.style != spaced || ways == 1)
}

func (e *embedder) canServe(l link) bool {
	return l.cost <= e.ceiling && (e.use[l.to] == 0 || e.use[l.to] > 0 && (e.style == shared || e.style == sparing))
}

// siteCost prices the error of an exchange on two links, the second of which ends on the hole.
func (e *embedder) siteCost(first, second link) float32 {
	hole := &e.chip.qubits[second.to]
	cost := 3*(first.cost+second.cost-2) + hole.reset
	if e.style == sparing {
		// There are no detours here, so a poor link keeps only the surcharge that is due to its own nodes.
		losses := 3*(first.loss+second.loss) + hole.reset
		cost = losses + (cost-losses)*worstWeight
		// Each further edge makes all that share the hole, and their neighbours, wait for its resets.
		cost += float32(e.use[second.to]) * waitingNodes * hole.idle * hole.resetTime
	}
	if e.style == shared && e.use[second.to] == 0 {
		cost += 3 * errorWeight // room is short, so sharing is to be preferred
	}
	return cost
}

// listOptions appends the qubits on which the node at a place fits, best first.
func (e *embedder) listOptions(place int) {
	const maxOptions = 16
	base, reach := len(e.options), int32(e.job.shapeSet.reach)
	if e.style == packed {
		reach = 1
	}
	if len(e.earlier[place]) > 0 {
		e.flood.start(e.at[e.earlier[place][0].to])
	} else {
		// A new part of the network goes near the last node.
		e.flood.start(e.at[e.order[place-1]])
		reach = math.MaxInt32
	}
	for seen := 0; seen < maxOptions; {
		q := e.flood.advance()
		if q < 0 || e.flood.visits[q].depth > reach {
			break
		}
		if e.use[q] == 0 {
			seen++
			e.consider(place, q)
		}
	}
	slices.SortFunc(e.options[base:], func(a, b option) int { return cmp.Compare(a.rank, b.rank) })
}

func (e *embedder) consider(place int, q int32) {
	var bias float32
	if t := e.tethers[place]; t.edges > 0 {
		reach := int(e.job.shapeSet.reach)
		if e.style == packed {
			reach = 1
		}
		distance := int(e.chip.distances(e.at[t.node])[q])
		if distance > reach*t.edges {
			return
		}
		bias = e.hug * float32(distance)
	}
	reserved := len(e.reserved)
	cost, ok := e.settle(place, q)
	free := 0
	for _, l := range e.chip.links[q] {
		if e.use[l.to] == 0 || e.canServe(l) {
			free++
		}
	}
	e.unsettle(q, reserved)
	// A spaced or packed node needs a link for each edge that is still to come.
	coming := len(e.network[e.order[place]]) - len(e.earlier[place])
	if !ok || free < coming && (e.style == spaced || e.style == packed) {
		return
	}
	bias += e.hug*float32(free) + e.noise*e.rng.Float32()
	if len(e.earlier[place]) == 0 {
		bias += errorWeight * float32(e.flood.visits[q].depth)
	}
	e.options = append(e.options, option{q, cost, cost + e.unit*bias})
}
