package plan

import (
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/internal/linalg"
)

// places hands out slots or cells, reusing those that were given back.
type places struct {
	count int
	free  []int
}

func (p *places) take() int {
	if last := len(p.free) - 1; last >= 0 {
		place := p.free[last]
		p.free = p.free[:last]
		return place
	}
	p.count++
	return p.count - 1
}

func (p *places) live() int { return p.count - len(p.free) }

// emit adds a step whose slots and cells have been taken, and gives back those that it frees.
func (p *planner) emit(s Step) {
	if p.Sampled {
		for _, c := range s.Cases {
			weigh(&s, c.Outcomes)
		}
		if !s.IsLocal() {
			p.entangled = min(p.entangled+len(s.Controls)+len(s.Slots), p.slots.live())
			p.plan.Width = max(p.plan.Width, p.entangled)
			p.entangled -= len(s.Slots) - s.Outputs
		}
	} else {
		p.plan.Width = p.slots.count
	}
	p.slots.free = append(p.slots.free, s.Slots[s.Outputs:]...)
	p.cells.free = append(p.cells.free, s.Forgets...)
	s.Width, s.Live, s.LiveCells = p.plan.Width, p.slots.live(), p.cells.live()
	p.plan.Steps, p.held = append(p.plan.Steps, s), p.held+s.bytes()
}

// weigh works out what can be said of the outcomes' probabilities without a state.
func weigh(s *Step, outcomes []Outcome) {
	if len(outcomes) == 1 {
		outcomes[0].Sure, outcomes[0].Mean = 1, 1
		return
	}
	dim, born := 1<<s.Inputs, len(s.Slots)-s.Inputs
	for i := range outcomes {
		o := &outcomes[i]
		full := linalg.Mul(linalg.Dagger(o.Matrix), o.Matrix)
		o.Effect, o.Sure = linalg.Zero(dim), 1
		for row := range dim {
			// Gershgorin's discs bound the least eigenvalue.
			diagonal := real(full.At(row<<born, row<<born))
			floor := 2 * diagonal
			for col := range dim {
				o.Effect.Data[row*dim+col] = full.At(row<<born, col<<born)
				floor -= cmplx.Abs(o.Effect.At(row, col))
			}
			o.Sure, o.Mean = max(0, min(o.Sure, floor)), o.Mean+diagonal/float64(dim)
		}
		if o.Sure < roundoff {
			o.Sure = 0
		}
	}
}

// commit turns a block, whose nodes are the last ones scheduled, into steps.
func (p *planner) commit(b *block) {
	if p.Literal {
		p.emitEach(b)
		return
	}
	local := p.Sampled && b.localise()
	if !local {
		b.compress(1)
	}
	inputs, outputs := b.lines(true), b.lines(false)
	// A qubit that enters and leaves keeps its slot, so a gate keeps its shape.
	staying := slices.DeleteFunc(slices.Clone(inputs), func(l *line) bool { return b.position(l) < 0 })
	inputs, outputs = leading(staying, inputs), leading(staying, outputs)

	s := Step{Inputs: len(inputs), Outputs: len(outputs), Cases: make([]Case, 1)}
	var columns, rows []int
	for _, l := range inputs {
		columns = append(columns, slices.Index(b.legs, leg{l, true}))
		s.Slots, l.place = append(s.Slots, l.place), -1
	}
	for i, l := range outputs {
		if rows = append(rows, b.position(l)); i == len(s.Slots) {
			s.Slots = append(s.Slots, p.slots.take())
		}
		l.place = s.Slots[i]
	}
	for _, l := range b.bits {
		l.place = p.cells.take()
		s.Writes = append(s.Writes, l.place)
	}
	for _, r := range b.released {
		r.line.known = r.state
	}
	for _, t := range b.terms {
		o := Outcome{Matrix: square(t.entries, rows, columns), Values: t.values}
		if local {
			o.Local = reorder(b.routes(t.entries), rows, columns)
		}
		s.Cases[0].Outcomes = append(s.Cases[0].Outcomes, o)
	}
	if len(s.Slots)+len(s.Writes) > 0 {
		p.emit(s)
	}
}

// leading returns first, and then the rest of all.
func leading(first, all []*line) []*line {
	return slices.Concat(first, slices.DeleteFunc(all, func(l *line) bool { return slices.Contains(first, l) }))
}

// square returns a term as a matrix, with qubits in |0> added to its narrower side.
func square(entries []complex128, rows, columns []int) linalg.Matrix {
	slots := max(len(rows), len(columns))
	m, columnOffsets := linalg.Zero(1<<slots), ket.Offsets(columns)
	for r, rowOffset := range ket.Offsets(rows) {
		for c, columnOffset := range columnOffsets {
			m.Data[r<<(slots-len(rows))*m.Dim+c<<(slots-len(columns))] = entries[rowOffset|columnOffset]
		}
	}
	return m
}

// reorder renumbers routes from the legs of a block to the slots of its step.
func reorder(byLeg []Route, rows, columns []int) []Route {
	routes := make([]Route, len(rows))
	for i, position := range rows {
		routes[i] = Route{From: slices.Index(columns, byLeg[position].From), Turn: byLeg[position].Turn}
	}
	return routes
}

// emitEach emits a block's nodes one by one. Of the block's own arithmetic it uses
// only the states in which qubits left, and it projects on those: an engine that
// disagreed would lose trace.
func (p *planner) emitEach(b *block) {
	released := b.released
	for i, n := range b.nodes {
		p.emitNode(n)
		p.emitEnds(n, func(l *line) bool { return l.finished() && l.nodes[len(l.nodes)-1] == n })
		for ; len(released) > 0 && released[0].after == i+1; released = released[1:] {
			l, state := released[0].line, released[0].state
			l.known = state
			p.emitDrop(l, []Outcome{{Matrix: linalg.Of(cmplx.Conj(state[0]), cmplx.Conj(state[1]), 0, 0)}})
		}
	}
}

// emitNode emits a node as it stands.
func (p *planner) emitNode(n *node) {
	var slots []int
	for _, l := range n.lines {
		if p.store(l); !l.isBit {
			slots = append(slots, l.place)
		}
	}
	cases, controls := n.cases(func(l *line) int { return l.place })
	s := Step{Controls: slots[:controls], Slots: slots[controls:], Cases: cases}
	s.Inputs, s.Outputs = len(s.Slots), len(s.Slots)
	if writes(n.op) {
		s.Writes = []int{n.lineOf(n.op.Bit).place}
	}
	p.emit(s)
}

// emitEnds discards the lines that end at a node.
func (p *planner) emitEnds(n *node, ends func(*line) bool) {
	for _, l := range n.lines {
		switch {
		case !ends(l):
		case l.isBit:
			p.emit(Step{Forgets: []int{l.place}})
			l.place = -1
		default:
			p.emitDrop(l, discarding())
		}
	}
}

func (p *planner) emitDrop(l *line, outcomes []Outcome) {
	p.emit(Step{Slots: []int{l.place}, Inputs: 1, Cases: []Case{{Outcomes: outcomes}}})
	l.place = -1
}

// store gives a line a place, if it has none, and puts its known state there.
func (p *planner) store(l *line) {
	switch {
	case l.stored():
	case l.isBit:
		l.place = p.cells.take()
	default:
		l.place = p.slots.take()
		s := Step{Slots: []int{l.place}, Outputs: 1}
		if m := ket.Preparation(l.known); l.known[1] != 0 {
			s.Cases = []Case{{Outcomes: []Outcome{{Matrix: m, Local: []Route{{From: -1, Turn: [4]complex128(m.Data)}}}}}}
		}
		p.emit(s)
	}
}

// finish says where the digits are read.
func (p *planner) finish() {
	for _, out := range p.outputs {
		l, digit := out.line, Digit{Slot: -1, Cell: -1}
		switch certain := !l.stored() && !p.State && l.known[0]*l.known[1] == 0; {
		case l.isBit:
			digit.Cell = l.place
		case certain && l.known[0] == 0:
			out.flipFirst([]float64{1, 1})
		case !certain:
			p.store(l)
			digit.Slot = l.place
		}
		digit.Flip = out.flip
		p.plan.Digits = append(p.plan.Digits, digit)
	}
	for _, l := range p.lasting {
		if l.stored() {
			p.plan.Others = append(p.plan.Others, l.place)
		}
	}
	p.plan.Slots, p.plan.Cells = p.slots.count, p.cells.count
}
