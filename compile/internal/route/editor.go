package route

import "github.com/qgossip/qgossip/compile/internal/gadget"

// A boardEditor does actions on a board, prices them, and can take them back.
type boardEditor struct {
	*board
	job  *job
	chip *chip
	// ahead, unless nil, keeps the board's tension.
	ahead *lookahead
	// outlook picks how far ahead a routine's hops look.
	outlook int
	// trail and changes record what was done since the boardEditor stepped on the board.
	trail   []action
	changes []change
	// gateLoss adds up the error of the gates paid for. Undoing does not take it back.
	gateLoss float32
	flood
}

type change struct {
	qubit int32
	was   cell
}

// A mark is a moment to go back to.
type mark struct {
	trail, changes int
	tally          tally
}

func newBoardEditor(j *job, c *chip) *boardEditor {
	return &boardEditor{job: j, chip: c, flood: newFlood(c)}
}

func (w *boardEditor) stepOn(b *board) { w.board, w.trail, w.changes = b, w.trail[:0], w.changes[:0] }

func (w *boardEditor) mark() mark { return mark{len(w.trail), len(w.changes), w.tally} }

func (w *boardEditor) undo(m mark) {
	for i := len(w.changes) - 1; i >= m.changes; i-- {
		c := w.changes[i]
		w.cells[c.qubit] = c.was
		if c.was.content >= 0 {
			w.at[c.was.content] = c.qubit
		}
	}
	w.trail, w.changes, w.tally = w.trail[:m.trail], w.changes[:m.changes], m.tally
}

// usable reports whether q can be an ancilla now.
func (w *boardEditor) usable(q int32) bool {
	content := w.cells[q].content
	return content == clean || content == dirty && !w.job.Fresh
}

func (w *boardEditor) do(a action) {
	w.trail = append(w.trail, a)
	q := a.qubits[0]
	switch a.verb {
	case hop:
		w.hop(q, a.qubits[1])
	case exchange:
		w.exchange(a.shape, a.qubits)
	case claim:
		w.payReset(q)
		w.set(q, a.token, w.cells[q].ready)
	case apply:
		w.apply(a.gate, q, a.qubits[1], a.crossed)
	case release:
		w.set(q, dirty, w.cells[q].ready)
	}
}

// set puts a content on a qubit, which is busy until the given time. A token pays
// for all the time that passes on its qubit.
func (w *boardEditor) set(q, content int32, until float32) {
	was := w.cells[q]
	w.changes = append(w.changes, change{q, was})
	if was.content >= 0 {
		w.cost += float64(w.chip.qubits[q].idle * (until - was.ready))
	}
	if content == dirty && !w.job.Fresh {
		until += w.chip.qubits[q].resetTime
	}
	w.cells[q] = cell{content, until}
	if content == was.content {
		return
	}
	w.hash ^= w.hashOf(was.content, q) ^ w.hashOf(content, q)
	if w.ahead != nil && w.ahead.holeWorth > 0 {
		w.tension -= w.ahead.holeWorth * float64(w.contacts(q, content)-w.contacts(q, was.content))
	}
	if content >= 0 {
		if w.ahead != nil && int(content) < w.job.program.Data {
			w.tension += w.ahead.change(content, q, w.at) + w.shunning(q) - w.shunning(w.at[content])
		}
		w.at[content] = q
	}
}

// shunning keeps nodes off a poor readout at every depth, since a series measures them at
// several. It stays below the price of a hop, so it only decides how a gadget's qubits leave.
func (w *boardEditor) shunning(q int32) float64 {
	if w.job.measure == nil {
		return 0
	}
	return float64(min(w.chip.qubits[q].shunned, 1))
}

// contacts counts the links between a token and a usable hole that q has with the given content.
func (w *boardEditor) contacts(q, content int32) (count int) {
	if content == dirty && w.job.Fresh {
		return 0
	}
	for _, l := range w.chip.links[q] {
		if content < 0 && w.cells[l.to].content >= 0 || content >= 0 && w.usable(l.to) {
			count++
		}
	}
	return count
}

func (w *boardEditor) hashOf(content, q int32) uint64 {
	if content == clean || content == dirty && !w.job.Fresh {
		return 0
	}
	return fingerprint(content, q)
}

func (w *boardEditor) payReset(q int32) {
	if w.cells[q].content == dirty && !w.job.Fresh {
		w.cost += float64(w.chip.qubits[q].reset)
	}
}

// pay adds some gates on a link, and returns how long they take.
func (w *boardEditor) pay(a, b int32, gates float32) float32 {
	l := w.chip.link(a, b)
	w.gates += int(gates)
	w.gateLoss += gates * l.loss
	w.cost += float64(gates * l.cost)
	return gates * l.time
}

func (w *boardEditor) hop(a, b int32) {
	first, second := w.cells[a], w.cells[b]
	gates := hopGates(first.content, second.content, w.job.Fresh)
	if gates == 0 {
		return
	}
	w.payReset(a)
	w.payReset(b)
	if !w.job.Fresh {
		first.content, second.content = max(first.content, clean), max(second.content, clean)
	}
	until := max(first.ready, second.ready) + w.pay(a, b, float32(gates))
	w.set(a, second.content, until)
	w.set(b, first.content, until)
}

func (w *boardEditor) exchange(s *shape, qubits [4]int32) {
	was := [3]cell{w.cells[qubits[0]], w.cells[qubits[1]], w.cells[qubits[2]]}
	ancilla := qubits[s.ancilla]
	w.payReset(ancilla)
	was[s.ancilla] = cell{dirty, w.tossCoin(ancilla, qubits[3])}
	var slot, start float32
	for wire, gates := range s.uses {
		if gates > 0 {
			slot += w.pay(qubits[(wire+1)%3], qubits[(wire+2)%3], gates)
		}
	}
	slot /= float32(s.gates)
	for wire := range was {
		start = max(start, was[wire].ready-s.first[wire]*slot)
	}
	for wire, to := range s.to {
		w.set(qubits[to], was[wire].content, start+s.last[to]*slot)
	}
}

// tossCoin prices what the gadget does to its ancilla first, and returns when that ends.
func (w *boardEditor) tossCoin(ancilla, spare int32) float32 {
	ready := w.cells[ancilla].ready
	switch w.job.shapeSet.mixture {
	case gadget.Measure:
		w.cost += float64(w.chip.qubits[ancilla].readout)
		ready += w.chip.qubits[ancilla].readoutTime
	case gadget.Purify:
		w.payReset(spare)
		ready = max(ready, w.cells[spare].ready) + w.pay(ancilla, spare, 1)
		w.set(spare, dirty, ready)
	}
	return ready
}

func (w *boardEditor) apply(g *gate, a, b int32, crossed bool) {
	if g.tokens[1] == noToken {
		return
	}
	gates := float32(1)
	if crossed {
		gates, a, b = 2, b, a
	}
	until := max(w.cells[a].ready, w.cells[b].ready) + w.pay(a, b, gates)
	w.set(a, g.tokens[0], until)
	w.set(b, g.tokens[1], until)
}

// finalCost adds the wait of each datum until the last is done, and its readout.
func (w *boardEditor) finalCost() float64 {
	data := w.at[:w.job.program.Data]
	var finish float32
	for _, q := range data {
		finish = max(finish, w.cells[q].ready)
	}
	cost := w.cost
	for _, q := range data {
		cost += float64(w.chip.qubits[q].idle * (finish - w.cells[q].ready))
		if w.job.measure != nil {
			cost += float64(w.chip.qubits[q].readout)
		}
	}
	return cost
}
