package route

import "slices"

// A flood is a breadth-first search of the chip whose cost follows what it visits.
type flood struct {
	links [][]link
	// visits[q] is current if its round is.
	visits []visit
	round  uint32
	queue  []int32
	// next and offset say which link of which qubit in the queue comes next.
	next, offset int
}

type visit struct {
	round       uint32
	from, depth int32
}

func newFlood(c *chip) flood { return flood{links: c.links, visits: make([]visit, c.size())} }

// start begins a search outward from the sources, which it does not yield.
func (f *flood) start(sources ...int32) {
	f.round++
	f.queue, f.next, f.offset = append(f.queue[:0], sources...), 0, 0
	for _, q := range sources {
		f.visits[q] = visit{round: f.round, from: -1}
	}
}

// avoid keeps the search off some qubits.
func (f *flood) avoid(qubits ...int32) {
	for _, q := range qubits {
		f.visits[q].round = f.round
	}
}

// advance returns the next nearest qubit, or -1 when there is none.
func (f *flood) advance() int32 {
	for ; f.next < len(f.queue); f.next, f.offset = f.next+1, 0 {
		from := f.queue[f.next]
		for links := f.links[from]; f.offset < len(links); {
			q := links[f.offset].to
			f.offset++
			if f.visits[q].round != f.round {
				f.visits[q] = visit{f.round, from, f.visits[from].depth + 1}
				f.queue = append(f.queue, q)
				return q
			}
		}
	}
	return -1
}

// stopAtLast keeps the search from going on through the qubit that it just yielded.
func (f *flood) stopAtLast() { f.queue = f.queue[:len(f.queue)-1] }

// find returns the nearest wanted qubit, or -1. Unless open is nil, the search
// keeps to the qubits that it accepts.
func (f *flood) find(open, wanted func(q int32) bool) int32 {
	for {
		q := f.advance()
		switch {
		case q >= 0 && open != nil && !open(q):
			f.stopAtLast()
		case q < 0 || wanted(q):
			return q
		}
	}
}

// pathFrom appends the way from a visited qubit back to its source, with both ends.
func (f *flood) pathFrom(q int32, path []int32) []int32 {
	for path = slices.Grow(path, int(f.visits[q].depth)+1); q >= 0; q = f.visits[q].from {
		path = append(path, q)
	}
	return path
}

// carry hops the content of a path's first qubit to its last.
func (w *boardEditor) carry(path []int32) {
	for i := 1; i < len(path); i++ {
		w.do(hopOn(path[i-1], path[i]))
	}
}
