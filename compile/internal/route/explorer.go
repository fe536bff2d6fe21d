package route

import "github.com/qgossip/qgossip/compile/internal/gadget"

const (
	// maxSites is how many ancillas are tried for one position of the nodes, and
	// maxFetches how many if they must be brought.
	maxSites, maxFetches = 8, 3
	// Nodes up to nearby links apart are brought together along every shortest way,
	// by up to maxForks hops from each position. From further off, the best hop is taken.
	nearby, maxForks = 5, 4
	// hope is the most that the rest of an exchange is expected to lower the tension.
	hope = 3
)

// An explorer tries the ways to do one task from one board, and offers each
// result to a shortlist. It leaves the board as it found it.
type explorer struct {
	*boardEditor
	list *shortlist
	// pinned allows only the exchanges that move no datum.
	pinned bool
	pair   [2]int32
	// turn varies where a long list of links is entered, to spread the ancillas.
	turn int
	// paths is a stack of ways across the chip.
	paths []int32
}

func (e *explorer) offer() { e.list.offer(&e.tally, e.trail) }

// hopeless reports whether a way that needs some more gates cannot make the list.
func (e *explorer) hopeless(gates int) bool {
	return e.score()+float64(gates)-hope > e.list.threshold()
}

func (e *explorer) exploreExchange(pair [2]int32) {
	e.pair = pair
	if e.pinned {
		e.meet()
	} else {
		e.approach(0)
	}
}

// approach hops the nodes towards each other. Hops of the two commute, so once the
// second node has hopped only it may: mover is the first that still can.
func (e *explorer) approach(mover int) {
	distance := e.chip.distances(e.at[e.pair[0]])[e.at[e.pair[1]]]
	if e.hopeless(e.job.shapeSet.leastGates() + int(max(distance, 2)-2)) {
		return
	}
	if distance <= e.job.shapeSet.reach && e.meet() || distance == 1 {
		return
	}
	var options [2 * maxForks]fork
	forks := e.forks(mover, distance, options[:0])
	start := e.mark()
	if distance > nearby {
		e.do(e.bestFork(forks).action())
		e.approach(0)
		e.undo(start)
		return
	}
	for _, f := range forks {
		e.do(f.action())
		e.approach(f.mover)
		e.undo(start)
	}
}

// A fork is a hop of one of the two nodes.
type fork struct {
	mover    int
	from, to int32
}

func (f fork) action() action { return hopOn(f.from, f.to) }

func (e *explorer) forks(mover int, distance uint16, forks []fork) []fork {
	for ; mover < 2; mover++ {
		from, toOther := e.at[e.pair[mover]], e.chip.distances(e.at[e.pair[1-mover]])
		limit := len(forks) + maxForks
		for _, l := range e.chip.links[from] {
			if toOther[l.to] < distance && len(forks) < limit {
				forks = append(forks, fork{mover, from, l.to})
			}
		}
	}
	return forks
}

func (e *explorer) bestFork(forks []fork) fork {
	start, best, least := e.mark(), forks[0], 0.0
	for i, f := range forks {
		e.do(f.action())
		if i == 0 || e.score() < least {
			best, least = f, e.score()
		}
		e.undo(start)
	}
	return best
}

// meet tries the exchange with the nodes where they are. It reports whether there
// was an ancilla at hand, in which case moving them closer gains nothing.
func (e *explorer) meet() bool {
	j, k := e.at[e.pair[0]], e.at[e.pair[1]]
	switch {
	case e.chip.link(j, k) == nil:
		return e.meetAcross(j, k)
	case e.job.shapeSet.apart != nil:
		e.meetApart(j, k)
	case !e.meetBeside(j, k) && !e.pinned:
		e.fetch([]int32{j, k}, nil, func(ancilla int32) { e.tryBeside(j, k, ancilla) })
	}
	return true
}

func (e *explorer) meetAcross(j, k int32) (found bool) {
	if e.job.shapeSet.between == nil {
		return false
	}
	sites := 0
	try := func(middle int32) { e.try(e.job.shapeSet.between, [4]int32{j, middle, k}) }
	for _, l := range e.chip.links[j] {
		if sites < maxSites && e.usable(l.to) && e.chip.link(l.to, k) != nil {
			sites++
			try(l.to)
		}
	}
	if sites > 0 || e.pinned {
		return sites > 0
	}
	for _, l := range e.chip.links[j] {
		if sites < maxFetches && e.chip.link(l.to, k) != nil {
			sites++
			e.fetchOnto(l.to, []int32{j, k}, try)
		}
	}
	return false
}

func (e *explorer) meetBeside(j, k int32) bool {
	sites := 0
	for _, node := range [2]int32{j, k} {
		links := e.chip.links[node]
		for i, next := 0, e.turn*maxSites%len(links); i < len(links) && sites < maxSites; i, next = i+1, next+1 {
			if next == len(links) {
				next = 0
			}
			if q := links[next].to; e.usable(q) && (node == j || e.chip.link(j, q) == nil) {
				sites++
				e.tryBeside(j, k, q)
			}
		}
	}
	return sites > 0
}

func (e *explorer) meetApart(j, k int32) {
	e.start(j, k)
	for range maxSites {
		q := e.find(nil, e.usable)
		if q < 0 {
			return
		}
		e.try(e.job.shapeSet.apart, [4]int32{j, k, q})
	}
}

// tryBeside tries an ancilla that is linked to one or both of two linked nodes.
func (e *explorer) tryBeside(j, k, ancilla int32) {
	shapes := e.job.shapeSet.beside
	if e.chip.link(k, ancilla) == nil {
		j, k = k, j
	} else if e.chip.link(j, ancilla) != nil {
		shapes = e.job.shapeSet.triangle
	}
	if e.job.shapeSet.mixture != gadget.Purify {
		e.try(shapes, [4]int32{j, k, ancilla})
		return
	}
	e.fetch([]int32{ancilla}, []int32{j, k}, func(spare int32) { e.try(shapes, [4]int32{j, k, ancilla, spare}) })
}

func (e *explorer) try(shapes []*shape, qubits [4]int32) {
	if e.hopeless(shapes[0].gates) {
		return
	}
	// Most shapes can be ruled out by their gates and by where they leave the nodes.
	var tension [3][3]float64
	if e.ahead != nil && len(shapes) > 1 {
		for from, row := range tension {
			for to := range row {
				if from != to && from != shapes[0].ancilla {
					tension[from][to] = e.ahead.change(e.cells[qubits[from]].content, qubits[to], e.at)
				}
			}
		}
	}
	start, least := e.mark(), e.score()+float64(shapes[0].gates)
	if e.ahead != nil {
		least -= 3 * e.ahead.holeWorth // about the most contacts that a reordering gains
	}
	for _, s := range shapes {
		change := tension[0][s.to[0]] + tension[1][s.to[1]] + tension[2][s.to[2]]
		if e.pinned && s.to != stay || least+change >= e.list.threshold() {
			continue
		}
		e.do(action{verb: exchange, shape: s, qubits: qubits})
		e.offer()
		e.undo(start)
	}
}

// fetch brings each of the nearest usable holes in turn next to one of the
// targets, without disturbing those or the fixed qubits, and calls use with its qubit.
func (e *explorer) fetch(targets, fixed []int32, use func(q int32)) {
	e.bring(targets, fixed, 1, use)
}

// fetchOnto is fetch for a hole that is to end on the target itself.
func (e *explorer) fetchOnto(target int32, fixed []int32, use func(q int32)) {
	e.bring([]int32{target}, fixed, 0, use)
}

func (e *explorer) bring(targets, fixed []int32, short int, use func(q int32)) {
	base, ends := len(e.paths), make([]int, 0, maxFetches)
	e.start(targets...)
	e.avoid(fixed...)
	for nearest := int32(0); len(ends) < maxFetches; {
		q := e.advance()
		if q < 0 || len(ends) > 0 && e.visits[q].depth > nearest || e.pinned && e.visits[q].depth > 1 {
			break
		}
		if e.usable(q) {
			nearest, e.paths = e.visits[q].depth, e.pathFrom(q, e.paths)
			ends = append(ends, len(e.paths))
		}
	}
	start, from := e.mark(), base
	for _, end := range ends {
		e.carry(e.paths[from : end-short])
		use(e.paths[end-short-1])
		e.undo(start)
		from = end
	}
	e.paths = e.paths[:base]
}
