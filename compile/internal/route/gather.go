package route

// An arena is the set of qubits that a routine may touch. A nil arena is the whole chip.
type arena map[int32]bool

func (a arena) open(q int32) bool { return a == nil || a[q] }

// exploreRoutine gathers a routine's data around each of a few of them in turn, and
// does it there, so that its block touches no bystander.
func (e *explorer) exploreRoutine(r *routine) {
	const centres = 4
	start, tries := e.mark(), 1
	if len(r.data) <= 2*centres {
		tries = min(max(len(r.data), 1), centres)
	}
	for i := range tries {
		inside := e.gather(r.data, len(r.data)*(2*i+1)/(2*tries), r.holes(e.job.Fresh), nil)
		if !e.hopeless(0) {
			e.outlook = i + e.list.parent
			e.do(action{verb: begin})
			e.perform(r.gates, inside)
			e.do(action{verb: end})
			e.offer()
		}
		e.undo(start)
	}
}

// gather hops some tokens, and some usable holes, into a connected set around
// tokens[centre], and returns that set. It keeps off the locked qubits, and
// returns nil if they are in the way.
func (w *boardEditor) gather(tokens []int32, centre, holes int, locked arena) arena {
	wanted := make(map[int32]bool, len(tokens))
	for _, token := range tokens {
		wanted[token] = true
	}
	var members []int32
	if len(tokens) > 0 {
		members = append(members, w.at[tokens[centre]])
	} else if w.start(0); w.usable(0) {
		members = append(members, 0)
	} else {
		members = append(members, w.find(nil, w.usable))
	}
	open := func(q int32) bool { return !locked[q] }
	members = w.enlist(members, len(tokens), open, func(q int32) bool { return wanted[w.cells[q].content] })
	if members = w.enlist(members, len(tokens)+holes, open, w.usable); members == nil {
		return nil
	}
	inside := make(arena, len(members))
	for _, q := range members {
		inside[q] = true
	}
	return inside
}

// enlist grows a connected set to the given size, by carrying the nearest wanted
// content to its edge. It returns nil if there is too little within reach.
func (w *boardEditor) enlist(members []int32, size int, open, wanted func(q int32) bool) []int32 {
	var path []int32
	for members != nil && len(members) < size {
		w.start(members...)
		for near, known := true, len(members); near && len(members) < size; {
			q := w.find(open, wanted)
			if q < 0 {
				return nil
			}
			path = w.pathFrom(q, path[:0])
			if near = len(path) == 2; near {
				// Nothing moves, so the search can go on, with this qubit as a source.
				w.visits[q].from, w.visits[q].depth = -1, 0
			} else if len(members) > known {
				break // a newer member may be nearer to something
			}
			w.carry(path[:len(path)-1])
			members = append(members, path[len(path)-2])
		}
	}
	return members
}
