package cluster

import (
	"math/bits"
	"slices"
)

const (
	// A window grows by choice up to so many qubits, and so many gates on several.
	windowQubits, windowGates = 4, 32
	// furtherGates is how far it looks beyond an ending that will do.
	furtherGates = 3
)

// window is a block in the making. Its first ops, as many as taken, are marked as taken.
type window struct {
	*cutter
	ops          []*op
	taken        int
	qubits, bits []int
	steps        []step
}

// ending is a place where a window could end: its length there, and the shape up to it.
type ending struct {
	ops, bits int
	shape     *shape
	// loses says that the shape measures or discards a qubit.
	loses bool
}

// grow extends the window and returns its best ending. That is the first at which it
// entangles nothing, either for any input or with a qubit lost. Failing those it is the first
// that entangles nothing given the known states, or else the very first. In these cases
// it also returns an op that stood in the window's way, if one did.
func (w *window) grow(seed *op) (best ending, first *op) {
	var endings []ending
	for next := seed; next != nil && len(endings) < windowGates; next, first = w.successor() {
		w.take(next)
		w.takeFollowers()
		e := w.ending()
		if local, ok := w.localise(e, e.loses); ok {
			return w.assumeLess(local), nil
		}
		if endings = append(endings, e); seed.qubits < 2 {
			break
		}
	}
	for _, e := range endings {
		if local, ok := w.localise(e, true); ok {
			return local, first
		}
	}
	best = endings[0]
	best.shape = w.assuming(best.shape, 0)
	return best, first
}

// assumeLess looks a little further for an ending that assumes fewer states. A block that
// ends early only because its inputs happen to be simple would leave a gate that entangles.
func (w *window) assumeLess(best ending) ending {
	for range furtherGates {
		next, _ := w.successor()
		if best.shape.assumptions() < 2 || next == nil {
			break
		}
		if added, _ := w.needs(next); added > 0 {
			break
		}
		w.take(next)
		w.takeFollowers()
		if later, ok := w.localise(w.ending(), true); ok && later.shape.assumptions() < best.shape.assumptions() {
			best = later
		}
	}
	return best
}

// take adds an op, after the plain ones that come before it.
func (w *window) take(o *op) {
	for i, l := range o.lines {
		if i < o.qubits && !slices.Contains(w.qubits, l) {
			w.qubits = append(w.qubits, l)
		} else if i >= o.qubits && !slices.Contains(w.bits, l) {
			w.bits = append(w.bits, l)
		}
		for w.lines[l].pending()[0] != o {
			w.take(w.lines[l].pending()[0])
		}
	}
	w.advance(o, 1)
	w.ops, w.taken = append(w.ops, o), w.taken+1
	if o.action != nil {
		w.steps = append(w.steps, w.step(o))
	}
}

func (w *window) step(o *op) step {
	s := step{action: o.action, bit: int8(slices.Index(w.bits, o.bit)), guard: int8(slices.Index(w.bits, o.guard.line)), wanted: o.guard.value}
	for i, l := range o.lines[:o.qubits] {
		s.qubits[i] = int8(slices.Index(w.qubits, l))
	}
	return s
}

func (w *window) undo(to int) {
	for ; w.taken > to; w.taken-- {
		w.advance(w.ops[w.taken-1], -1)
	}
}

func (w *window) redo(to int) {
	for ; w.taken < to; w.taken++ {
		w.advance(w.ops[w.taken], 1)
	}
}

// needs returns how many qubits the op would add, and whether the window has room for it.
func (w *window) needs(o *op) (qubits int, fits bool) {
	bits := len(w.bits)
	for i, l := range o.lines {
		if i < o.qubits && !slices.Contains(w.qubits, l) {
			qubits++
		} else if i >= o.qubits && !slices.Contains(w.bits, l) {
			bits++
		}
	}
	return qubits, o.test == nil && bits <= maxBits && (qubits == 0 || len(w.qubits)+qubits <= windowQubits)
}

// takeFollowers adds what comes next on the window's lines, and is noise or acts on at most one of its qubits.
func (w *window) takeFollowers() {
	for before := 0; before < w.taken; {
		before = w.taken
		for _, l := range slices.Concat(w.qubits, w.bits) {
			for len(w.lines[l].pending()) > 0 {
				o := w.lines[l].pending()[0]
				added, fits := w.needs(o)
				if small := o.qubits < 2 || o.action == nil; !small || added > 0 || !fits || w.blocker(o) != nil {
					break
				}
				w.take(o)
			}
		}
	}
}

// successor returns the next gate on the window's qubits: one among them if it can, and else the
// earliest. If that must wait, it returns instead what could be done first, when that may help.
func (w *window) successor() (next, first *op) {
	for _, l := range w.qubits {
		pending := w.lines[l].pending()
		if len(pending) == 0 {
			continue
		}
		o := pending[0]
		if added, fits := w.needs(o); added == 0 && fits && w.blocker(o) == nil {
			return o, nil
		} else if fits && (next == nil || o.order < next.order) {
			next = o
		}
	}
	if next == nil || w.blocker(next) == nil {
		return next, nil
	}
	if len(w.qubits) > 2 || len(w.waiting) >= maxWaiting {
		return nil, nil
	}
	for o := next; o != nil; o = w.blocker(o) {
		first = o
	}
	return nil, first
}

// ending describes the window as it stands, with every known state assumed.
func (w *window) ending() ending {
	e := ending{ops: w.taken, bits: len(w.bits), shape: &shape{steps: slices.Clip(w.steps)}}
	for _, number := range w.qubits {
		l := &w.lines[number]
		e.shape.wires = append(e.shape.wires, wire{assumed: l.known, fresh: !l.used, state: l.state, ends: l.ended()})
		e.loses = e.loses || l.ended()
	}
	for i, l := range w.bits {
		e.shape.keptBits |= bit(!w.lines[l].ended()) << i
	}
	e.loses = e.loses || slices.ContainsFunc(w.steps, func(s step) bool { return len(s.action.matrices) > 1 })
	return e
}

// localise looks for the fewest known states that make the ending entangle nothing.
// A state that is known but not needed is forgotten: a fault would soon change it.
func (w *window) localise(e ending, mayAssume bool) (ending, bool) {
	var known uint
	for i, wire := range e.shape.wires {
		known |= uint(bit(wire.assumed && mayAssume)) << i
	}
	for count := range bits.OnesCount(known) + 1 {
		for some := range known + 1 {
			if some&^known != 0 || bits.OnesCount(some) != count {
				continue
			}
			s := w.assuming(e.shape, some)
			if !slices.ContainsFunc(w.usual(s, e.bits), func(i *instrument) bool { return i != nil && i.entangles() }) {
				e.shape = s
				return e, true
			}
		}
	}
	return e, false
}

// usual returns a shape's instruments without faults, by the value of the window's first bits.
func (w *window) usual(s *shape, bits int) []*instrument {
	var set byte
	for i, l := range w.bits[:bits] {
		set |= bit(w.lines[l].used) << i
	}
	instruments := make([]*instrument, set+1)
	for value := range set + 1 {
		if value&^set == 0 {
			instruments[value] = w.program.instrument(s, s.usual(value), nil)
		}
	}
	return instruments
}

// commit makes a block of the window up to the ending.
func (w *window) commit(e ending) {
	b := block{qubits: w.qubits[:len(e.shape.wires)], bits: w.bits[:e.bits], faultless: 1}
	w.learn(b.qubits, w.usual(e.shape, e.bits))
	var assumed uint
	for i, wire := range e.shape.wires {
		if assumed |= uint(bit(wire.assumed || wire.fresh)) << i; wire.assumed && !wire.fresh {
			b.checked = append(b.checked, int8(i))
		}
	}
	b.shape = w.assuming(e.shape, assumed)
	steps := make([]step, 0, len(b.shape.steps))
	for _, o := range w.ops[:e.ops] {
		s := w.step(o)
		if s.action == nil {
			s.action = o.noise.certain()
		}
		if s.action != nil {
			steps = append(steps, s)
			continue
		}
		b.sites = append(b.sites, site{fault{s, int32(len(steps))}, o.noise})
		b.faultless *= o.noise.chances[0]
	}
	// Noise that always acts had no say in the cutting, but belongs to the shape, which is then the block's own.
	if len(steps) > len(b.shape.steps) {
		b.shape = &shape{wires: b.shape.wires, steps: steps, keptBits: b.shape.keptBits, instruments: map[situation]*instrument{}}
	}
	b.usual = w.usual(b.shape, e.bits)
	for _, l := range slices.Concat(b.qubits, b.bits) {
		w.lines[l].used = true
	}
	w.program.blocks = append(w.program.blocks, b)
}
