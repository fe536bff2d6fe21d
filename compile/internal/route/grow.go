package route

import (
	"cmp"
	"math"
	"slices"

	"github.com/qgossip/qgossip/compile/internal/gadget"
)

// A partial is an embedding of the first few nodes in the placing order.
type partial struct {
	at   layout
	use  []int32
	cost float32
}

// A shoot is a partial with one more node.
type shoot struct {
	parent int
	option
}

// grown returns embeddings of little error, for a circuit whose nodes are measured.
// A depth-first search keeps its early choices however poor the rest turns out, so
// this one grows many embeddings side by side, a node at a time.
func (s *search) grown(e *embedding) []layout {
	const (
		budget, mostPerQubit = 12_000, 3 // partials of one piece in all, and for each qubit
		keep                 = 24
	)
	nodes, size := len(e.order), s.chip.size()
	width := min(budget/nodes, mostPerQubit*size)
	if tooLarge := width < size/2; s.job.measure == nil || s.job.Fresh || tooLarge {
		return nil
	}
	// The fuller the chip, the more a qubit that is used up or cut off must cost.
	fullness := float32(2*nodes) / float32(size)
	rents := []float32{0, 8 * fullness * errorWeight}
	if fullness > 0.6 {
		rents = []float32{8 * errorWeight, 32 * errorWeight}
	}
	found := make([][]layout, len(rents))
	s.each(len(found), func(_ *boardEditor, piece int) {
		embedder := e.newEmbedder(s.random(piece))
		embedder.style, embedder.ceiling = sparing, math.MaxFloat32
		if s.job.Gadget == gadget.FeedForward {
			embedder.style = packed
		}
		grown := embedder.grow(width, rents[piece]*e.unit)
		for _, p := range grown[:min(len(grown), keep)] {
			found[piece] = append(found[piece], p.at)
		}
	})
	return slices.Concat(found...)
}

// grow returns whole embeddings, the cheapest first.
func (e *embedder) grow(width int, rent float32) []partial {
	beam, next := []partial{{at: e.at, use: e.use}}, []partial{}
	var shoots []shoot
	for q := range int32(e.chip.size()) {
		shoots = append(shoots, shoot{0, option{q, e.restCost(q), e.restCost(q)}})
	}
	for place := range e.order {
		next = next[:0]
		for _, s := range e.varied(shoots, width) {
			var reused partial
			if len(next) < cap(next) {
				reused = next[:len(next)+1][len(next)]
			}
			reused.at, reused.use = append(reused.at[:0], beam[s.parent].at...), append(reused.use[:0], beam[s.parent].use...)
			e.at, e.use = reused.at, reused.use
			e.settle(place, s.qubit)
			next, e.reserved = append(next, partial{e.at, e.use, s.cost}), e.reserved[:0]
		}
		if beam, next, shoots = next, beam, shoots[:0]; place+1 == len(e.order) {
			break
		}
		open := e.openAfter(place)
		for i, p := range beam {
			e.at, e.use, e.options = p.at, p.use, e.options[:0]
			var spent float32
			if rent > 0 {
				spent = rent * float32(e.chip.size()-e.room(open))
			}
			e.listOptions(place + 1)
			for _, o := range e.options {
				shoots = append(shoots, shoot{i, option{o.qubit, p.cost + o.cost, p.cost + o.cost + spent}})
			}
		}
	}
	slices.SortStableFunc(beam, func(a, b partial) int { return cmp.Compare(a.cost, b.cost) })
	return beam
}

// openAfter lists the nodes up to a place in the order that have an edge to a later one.
func (e *embedding) openAfter(place int) (open []int32) {
	placed := e.order[:place+1]
	for _, edges := range e.earlier[place+1:] {
		for _, edge := range edges {
			if slices.Contains(placed, edge.to) && !slices.Contains(open, edge.to) {
				open = append(open, edge.to)
			}
		}
	}
	return open
}

// room counts the unused qubits that the open nodes can still reach.
func (e *embedder) room(open []int32) (count int) {
	from := make([]int32, len(open))
	for i, node := range open {
		from[i] = e.at[node]
	}
	isHole := func(q int32) bool { return e.use[q] != taken }
	for e.flood.start(from...); ; {
		q := e.flood.find(isHole, isHole)
		if q < 0 {
			return count
		}
		if e.use[q] == 0 {
			count++
		}
	}
}

// varied keeps the best shoots, but only a few that end on any one qubit. Otherwise
// all would be slight changes of one embedding, and meet the same dead end.
func (e *embedder) varied(shoots []shoot, width int) []shoot {
	slices.SortFunc(shoots, func(a, b shoot) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.parent, b.parent), cmp.Compare(a.qubit, b.qubit))
	})
	ending, most := make([]int, e.chip.size()), 1+2*width/e.chip.size()
	kept := shoots[:0]
	for _, s := range shoots {
		if ending[s.qubit]++; ending[s.qubit] <= most && len(kept) < width {
			kept = append(kept, s)
		}
	}
	return kept
}
