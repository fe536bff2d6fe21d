package cluster

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

// maxWaiting bounds how many windows may wait for others to be cut first.
const maxWaiting = 64

// line is the life of a qubit or a bit.
type line struct {
	// ops act on the line in this order, and those before next are taken.
	ops  []*op
	next int
	kept bool
	// used says that a block has the line.
	used bool
	// known says that the qubit is in this state when there have been no faults.
	known bool
	state [2]complex128
}

func (l *line) pending() []*op { return l.ops[l.next:] }

func (l *line) ended() bool { return l.next == len(l.ops) && !l.kept }

// cutter cuts the ops into blocks.
type cutter struct {
	program *Program
	ops     []*op
	lines   []line
	shapes  map[string]*shape
	key     []byte
	// waiting holds the first ops of windows that wait for another block.
	waiting []*op
}

func newCutter(p *Program, ops []*op) *cutter {
	c := &cutter{program: p, ops: ops, lines: make([]line, p.lines), shapes: map[string]*shape{}}
	for i := range c.lines {
		c.lines[i] = line{known: true, state: [2]complex128{1, 0}}
	}
	for _, o := range ops {
		for _, l := range o.lines {
			c.lines[l].ops = append(c.lines[l].ops, o)
		}
	}
	for _, d := range p.digits {
		c.lines[max(d.Slot, d.Cell)].kept = true
	}
	return c
}

func (c *cutter) cutAll(ctx context.Context) error {
	// A plain op joins the block of a neighbour, if it has any.
	for _, plain := range []bool{false, true} {
		for _, o := range c.ops {
			if o.done || o.plain() != plain {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			c.cut(o)
		}
	}
	return nil
}

// blocker returns an op that must come before the given one, and is not plain.
func (c *cutter) blocker(o *op) *op {
	for _, l := range o.lines {
		for _, earlier := range c.lines[l].pending() {
			if earlier == o {
				break
			} else if !earlier.plain() {
				return earlier
			}
		}
	}
	return nil
}

// cut makes a block that has the seed, which has no blocker. If a better one could be
// had once something else is done, it does that first.
func (c *cutter) cut(seed *op) {
	for !seed.done {
		if seed.test != nil {
			c.advance(seed, 1)
			c.lines[seed.bit].used = true
			c.program.blocks = append(c.program.blocks, block{test: seed.test, bits: []int{seed.bit}})
			return
		}
		w := &window{cutter: c}
		best, first := w.grow(seed)
		if first != nil {
			w.undo(0)
			if c.blocker(first) == nil && !slices.Contains(c.waiting, first) {
				c.waiting = append(c.waiting, seed)
				c.cut(first)
				c.waiting = c.waiting[:len(c.waiting)-1]
				continue
			}
			w.redo(best.ops)
		}
		w.undo(best.ops)
		w.commit(best)
	}
}

// advance marks an op as taken, or with -1 takes that back.
func (c *cutter) advance(o *op, by int) {
	o.done = by > 0
	for _, l := range o.lines {
		c.lines[l].next += by
	}
}

// assuming returns the shared shape that assumes only some of the states that the given one does.
func (c *cutter) assuming(s *shape, wires uint) *shape {
	fewer := &shape{wires: slices.Clone(s.wires), steps: s.steps, keptBits: s.keptBits}
	for i := range fewer.wires {
		fewer.wires[i].assumed = wires>>i&1 == 1
	}
	c.key = fewer.appendKey(c.key[:0])
	if shared := c.shapes[string(c.key)]; shared != nil {
		return shared
	}
	fewer.instruments = map[situation]*instrument{}
	c.shapes[string(c.key)] = fewer
	return fewer
}

// learn notes which of a block's qubits leave in one state, whatever happens without faults.
func (c *cutter) learn(qubits []int, instruments []*instrument) {
	var states [maxQubits][2]complex128
	var agreed [maxQubits]int
	terms := 0
	for _, i := range instruments {
		if i == nil {
			continue
		}
		for _, t := range i.terms {
			terms++
			for _, r := range t.routes {
				state := [2]complex128{r.turn[0], r.turn[1]}
				if r.from >= 0 {
					from := &c.lines[qubits[r.from]]
					if !from.known || len(i.terms) > 1 {
						continue
					}
					state = from.state
					r.turn.Apply(state[:], 0)
				}
				if agreed[r.to] == 0 || sameState(state, states[r.to]) {
					states[r.to], agreed[r.to] = state, agreed[r.to]+1
				}
			}
		}
	}
	for i, l := range qubits {
		c.lines[l].known, c.lines[l].state = agreed[i] == terms, states[i]
	}
}

func sameState(a, b [2]complex128) bool {
	return ket.Abs2(a[0]*b[1]-a[1]*b[0]) <= ket.ProductError*ket.ProductError
}
