package route

import (
	"cmp"
	"math"
	"slices"

	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// A find is a layout with the cost that its search put on it.
type find struct {
	layout layout
	cost   float32
}

// embed returns a few of the best layouts that it finds in any of the styles.
func (s *search) embed(e *embedding, styles ...style) []layout {
	const (
		pieces, keep = 2, 2 // for each style
		// The nodes that one piece may place: a base, and more with the size of the job.
		baseTries, triesPerNode, triesPerTask, maxTries = 500, 40, 4, 20_000
	)
	nodes := len(e.order)
	tries := baseTries + triesPerNode*nodes + min(triesPerTask*len(s.job.tasks), maxTries)
	roots := s.chip.bestFirst()
	finds := make([][]find, pieces*len(styles))
	s.each(len(finds), func(_ *boardEditor, piece int) {
		embedder := e.newEmbedder(s.random(piece))
		embedder.style = styles[piece/pieces]
		found := embedder.attempts(s, roots, piece%pieces, pieces, tries)
		slices.SortStableFunc(found, func(a, b find) int { return cmp.Compare(a.cost, b.cost) })
		finds[piece] = found[:min(len(found), keep)]
	})
	var layouts []layout
	for _, f := range slices.Concat(finds...) {
		if !slices.ContainsFunc(layouts, func(l layout) bool { return slices.Equal(l, f.layout) }) {
			layouts = append(layouts, f.layout)
		}
	}
	return layouts
}

// attempts spends some tries on short searches from every stride-th root. They
// differ in how choosy they are about links, and in what they favour.
func (e *embedder) attempts(s *search, roots []int32, first, stride, tries int) []find {
	ceilings := []float32{math.MaxFloat32, linkCost(1.5 * errorWeight), linkCost(3 * errorWeight), math.MaxFloat32, linkCost(8 * errorWeight)}
	var found []find
	for n := 0; tries > 0 && s.ctx.Err() == nil; n++ {
		root := roots[(first+n*stride)%len(roots)]
		if n >= len(roots)/stride || n%2 == 1 && len(e.order) > len(roots)/8 {
			root = roots[e.rng.IntN(len(roots))]
		}
		e.ceiling = ceilings[n%len(ceilings)]
		e.noise, e.hug = errorWeight*float32(n%3), 0
		if (n+first)%2 == 0 {
			e.hug = 4 * errorWeight
		}
		// Most searches are short, but now and then one may go deep.
		allowed := min(tries, (3*len(e.order)+8)<<(2*(n%8/7)))
		e.tries = allowed
		if l, cost := e.attempt(root); l != nil {
			found = append(found, find{l, cost})
		}
		tries -= allowed - e.tries + 1
	}
	return found
}

// styles lists the styles in which the gadget needs no hop.
func (s *search) styles() []style {
	switch s.job.Gadget {
	case gadget.FeedForward:
		return []style{packed}
	case gadget.Fredkin:
		return []style{private, shared}
	}
	return []style{spaced, private, shared}
}

// annealed returns layouts that start from different parts of the chip.
func (s *search) annealed(e *embedding, count int) []layout {
	const movesPerNode, maxWork = 150, 4_000_000
	nodes := len(e.order)
	moves := min(movesPerNode*nodes, maxWork/(1+2*e.network.edges()/nodes))
	roots := s.goodAreas(2*nodes, count)
	layouts := make([]layout, count)
	s.each(count, func(_ *boardEditor, i int) {
		layouts[i] = e.anneal(s.random(i), roots[i%len(roots)], float32(i%2)+0.3, moves)
	})
	return layouts
}

// goodAreas returns the centres of some areas of the given size that are compact and have good links.
func (s *search) goodAreas(size, count int) []int32 {
	const maxCentres = 256
	c, f := s.chip, newFlood(s.chip)
	means := make([]float32, c.size())
	for q := range means {
		means[q] = c.meanLink(int32(q))
	}
	var areas []option
	for centre := 0; centre < c.size(); centre += 1 + c.size()/maxCentres {
		f.start(int32(centre))
		area := option{qubit: int32(centre), cost: means[centre]}
		for range min(size, c.size()) - 1 {
			q := f.advance()
			area.cost += means[q] + 0.2*float32(f.visits[q].depth)
		}
		areas = append(areas, area)
	}
	slices.SortStableFunc(areas, func(a, b option) int { return cmp.Compare(a.cost, b.cost) })
	var centres []int32
	for _, area := range areas[:min(len(areas), count)] {
		centres = append(centres, area.qubit)
	}
	return centres
}

// each runs numbered pieces of work in parallel. The caller looks at ctx afterwards.
func (s *search) each(count int, work func(w *boardEditor, piece int)) {
	s.round++
	_ = parallel.For(s.ctx, s.job.Threads, count, func(_, piece int) { work(newBoardEditor(s.job, s.chip), piece) })
}
