package route

import (
	"context"
	"math"
	"slices"
)

// A shortlist keeps the best few results of one task, no two with the same contents.
type shortlist struct {
	width int
	// entries is sorted by score.
	entries []entry
	actions []action
	// parent is the board that is being explored.
	parent int
}

type entry struct {
	score      float64
	hash       uint64
	parent     int
	from, upTo int // in actions
}

// margin is how far behind the leader a result can be and still be worth keeping.
const margin = 8

func (s *shortlist) threshold() float64 {
	switch len(s.entries) {
	case 0:
		return math.Inf(1)
	case s.width:
		return s.entries[s.width-1].score
	}
	return s.entries[0].score + margin
}

func (s *shortlist) offer(t *tally, trail []action) {
	score := t.score()
	if score >= s.threshold() {
		return
	}
	slot := 0
	for slot < len(s.entries) && s.entries[slot].hash != t.hash {
		slot++
	}
	switch {
	case slot == s.width:
		slot--
	case slot == len(s.entries):
		s.entries = append(s.entries, entry{})
	case s.entries[slot].score <= score:
		return
	}
	for ; slot > 0 && s.entries[slot-1].score > score; slot-- {
		s.entries[slot] = s.entries[slot-1]
	}
	s.entries[slot] = entry{score, t.hash, s.parent, len(s.actions), len(s.actions) + len(trail)}
	s.actions = append(s.actions, trail...)
}

// A sweep is one pass of a beam search over a list of tasks.
type sweep struct {
	tasks     []task
	width     int
	foresight lookaheadWeights
	// pinned keeps every datum where it is, and gives up if that is not enough.
	pinned bool
	// unprepared leaves out the preparation, which a sweep is otherwise to follow.
	unprepared bool
}

// A history is the actions that led to a board, latest part first.
type history struct {
	before  *history
	actions []action
}

// A beam is the boards that a sweep has kept so far.
type beam struct {
	explorer
	boards, spare []*board
	histories     []*history
}

// run does the tasks from a board, which it takes over, and returns the best board
// at the end with what led to it. It returns nil if it gives up or ctx ends.
func (s sweep) run(ctx context.Context, w *boardEditor, start *board) (*board, []action) {
	const patience = 256 // tasks between looks at ctx
	b := beam{
		explorer: explorer{boardEditor: w, list: &shortlist{width: s.width}, pinned: s.pinned},
		boards:   []*board{start}, histories: []*history{nil},
	}
	if !s.pinned {
		w.ahead = newLookahead(w.job, w.chip, s.tasks, s.foresight)
		defer func() { w.ahead = nil }()
	}
	for i := range s.tasks {
		b.turn = i
		if (i%patience == 0 || s.tasks[i].routine != nil) && ctx.Err() != nil || !b.extend(&s.tasks[i]) {
			return nil, nil
		}
	}
	return b.winner()
}

func (b *beam) extend(t *task) bool {
	if b.ahead != nil {
		b.ahead.pass(t, b.boards)
	}
	b.list.entries, b.list.actions = b.list.entries[:0], b.list.actions[:0]
	b.explore(t.pair, t.routine)
	if len(b.list.entries) == 0 {
		if b.pinned {
			return false
		}
		b.explore(t.pair, b.job.spelledOut(t))
	}
	b.promote()
	return true
}

func (b *beam) explore(pair [2]int32, r *routine) {
	for i, board := range b.boards {
		b.list.parent = i
		b.stepOn(board)
		if r == nil {
			b.exploreExchange(pair)
		} else {
			b.exploreRoutine(r)
		}
	}
}

// promote makes the shortlist the beam. A parent's last child takes over its
// board, so a beam of width 1 copies nothing.
func (b *beam) promote() {
	entries := b.list.entries
	children := make([]int, len(b.boards))
	for _, e := range entries {
		children[e.parent]++
	}
	for i, count := range children {
		if count == 0 {
			b.spare = append(b.spare, b.boards[i])
		}
	}
	boards, histories := make([]*board, len(entries)), make([]history, len(entries))
	latest := make([]*history, len(entries))
	for i, e := range entries {
		boards[i] = b.boards[e.parent]
		if children[e.parent]--; children[e.parent] > 0 {
			boards[i] = b.takeSpare().copyFrom(boards[i])
		}
		histories[i] = history{b.histories[e.parent], slices.Clone(b.list.actions[e.from:e.upTo])}
		latest[i] = &histories[i]
		b.stepOn(boards[i])
		for _, a := range histories[i].actions {
			b.do(a)
		}
	}
	b.boards, b.histories = boards, latest
}

func (b *beam) takeSpare() *board {
	if len(b.spare) == 0 {
		return &board{}
	}
	last := b.spare[len(b.spare)-1]
	b.spare = b.spare[:len(b.spare)-1]
	return last
}

func (b *beam) winner() (*board, []action) {
	best, least := 0, math.Inf(1)
	for i, board := range b.boards {
		b.stepOn(board)
		if cost := b.finalCost(); cost < least {
			best, least = i, cost
		}
	}
	count := 0
	for h := b.histories[best]; h != nil; h = h.before {
		count += len(h.actions)
	}
	actions := make([]action, count)
	for h := b.histories[best]; h != nil; h = h.before {
		count -= len(h.actions)
		copy(actions[count:], h.actions)
	}
	return b.boards[best], actions
}
