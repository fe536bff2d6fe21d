package plan

import (
	"cmp"
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend"
)

const (
	// maxGrowths bounds how often one block is extended in search of a better end.
	maxGrowths = 40
	// maxIdleGrowths bounds that for a block that holds no new qubit and has traced none out.
	maxIdleGrowths = 3
	// maxCone bounds the nodes that may be pulled forward to let another join a block.
	maxCone = 64
	// maxDenseSlots is the widest that a block grows by choice, unless it is local.
	maxDenseSlots = 3
)

// planner schedules the nodes in the order of the text, but pulls forward what
// lets a block finish with its qubits.
type planner struct {
	*graph
	plan         Plan
	slots, cells places
	// entangled is at least the number of qubits that a sampled shot holds in its vector.
	entangled int
	searches  int
	// held is the bytes of the steps so far, and checked what it was when memory was last looked at.
	held, checked int
	operations    int
}

// Build plans the request. It fails with ErrTooWide or a *memory.TooLarge, or when ctx ends.
func Build(ctx context.Context, r *backend.Request, o Options) (*Plan, error) {
	if err := requireMemory(nodeBytes*len(r.Ops), len(r.Ops)); err != nil {
		return nil, err
	}
	p := &planner{graph: newGraph(r, o), operations: len(r.Ops)}
	shown := 0
	// Preparing a qubit waits until the qubit is needed.
	for _, patient := range []bool{true, false} {
		for _, n := range p.nodes {
			if n.done || patient && len(n.op.Qubits) < 2 && !slices.ContainsFunc(n.lines, (*line).stored) {
				continue
			}
			if err := p.schedule(ctx, n); err != nil {
				return nil, err
			}
			if steps := len(p.plan.Steps); o.Hopeless != nil && steps > shown+shown/8 {
				if shown = steps; o.Hopeless(&p.plan) {
					p.plan.Cells = p.cells.count
					return &p.plan, nil
				}
			}
		}
	}
	p.finish()
	if p.plan.Width > MaxWidth {
		return nil, ErrTooWide
	}
	return &p.plan, nil
}

func (p *planner) schedule(ctx context.Context, n *node) error {
	cone := p.cone(n, len(p.nodes))
	for i, first := range cone {
		if !first.done {
			p.fuse(cone[i:])
		}
		if p.plan.Width > MaxWidth {
			return ErrTooWide
		}
		if err := cmp.Or(ctx.Err(), p.checkMemory()); err != nil {
			return err
		}
	}
	return nil
}

// cone lists, in order, a node and the unscheduled nodes that it waits for, or
// nothing if they are more than limit.
func (p *planner) cone(n *node, limit int) []*node {
	p.searches++
	cone := []*node{n}
	for i := 0; i < len(cone); i++ {
		for _, l := range cone[i].lines {
			waiting := l.nodes[l.next:]
			at, _ := slices.BinarySearchFunc(waiting, cone[i], byOrder)
			if at > 0 && waiting[at-1].visit != p.searches {
				waiting[at-1].visit = p.searches
				cone = append(cone, waiting[at-1])
			}
		}
		if len(cone) > limit {
			return nil
		}
	}
	slices.SortFunc(cone, byOrder)
	return cone
}

// fuse schedules at least the first node of the cone, with as many more as make a good block.
func (p *planner) fuse(cone []*node) {
	b := newBlock()
	whole := p.extend(&b, cone)
	if len(b.nodes) == 0 {
		advance(cone[0], 1)
		p.emitNode(cone[0])
		p.emitEnds(cone[0], (*line).finished)
		return
	}
	best := b
	if whole {
		best = p.grow(&b)
	}
	for _, n := range slices.Backward(b.nodes[len(best.nodes):]) {
		advance(n, -1)
	}
	p.commit(&best)
}

// grow extends the block, and returns its best snapshot. A local block is best of
// all, then one that leaves the least behind to be stored. A unitary start is not
// joined to a random end for nothing, since shots can share it while it stands alone.
func (p *planner) grow(b *block) (best block) {
	leastStored, idle := 0, 0
	for growth := range maxGrowths {
		inputs, outputs := b.shape()
		awaited := b.awaited()
		if inputs == 0 && outputs == 1 && awaited == 0 {
			b.traced = false // so far it has only prepared a mixed qubit
		}
		stored, closed := outputs-inputs+awaited, b.traced && awaited == 0
		if (closed || stored == 0 && awaited == 0) && b.localise() {
			return *b
		}
		better := leastStored > 0 && stored < leastStored || closed && stored <= leastStored && len(best.terms) > 1
		if growth == 0 || better && max(inputs, outputs) <= maxDenseSlots {
			best, leastStored = *b, stored
		}
		if stored <= 0 && !closed {
			idle++
		}
		next := b.successor(closed)
		if next == nil || idle > maxIdleGrowths {
			break
		}
		if cone := p.cone(next, maxCone); cone == nil || !p.extend(b, cone) {
			break
		}
	}
	return best
}

// successor returns the earliest node that comes next on a line of the block. A
// closed block takes only one that is ready and brings in no other qubit.
func (b *block) successor(closed bool) (first *node) {
	outside := func(l *line) bool { return b.position(l) < 0 }
	for _, l := range append(b.lines(false), b.bits...) {
		if !l.pending() {
			continue
		}
		n := l.nodes[l.next]
		if closed && (!n.ready() || slices.ContainsFunc(n.qubits(), outside)) {
			continue
		}
		if first == nil || n.order < first.order {
			first = n
		}
	}
	return first
}

// extend takes the nodes in order, and reports whether all of them fitted.
func (p *planner) extend(b *block, nodes []*node) bool {
	for _, n := range nodes {
		if n.done {
			continue
		}
		if !b.fits(n) {
			return false
		}
		from := len(b.nodes)
		for follower := n; follower != nil; follower = b.follower(b.nodes[from:]) {
			advance(follower, 1)
			b.take(follower, p.Literal)
		}
	}
	return true
}

// follower returns a node that can join at no cost after those just taken: noise
// or a one-qubit operation, on qubits that are in the block.
func (b *block) follower(taken []*node) *node {
	outside := func(l *line) bool { return b.position(l) < 0 }
	for _, lines := range [][]*line{taken[len(taken)-1].lines, taken[0].lines} {
		for _, l := range lines {
			if !l.pending() {
				continue
			}
			n := l.nodes[l.next]
			small := len(n.op.Qubits) < 2 || !n.op.Gate.IsUnitary()
			if small && n.ready() && !slices.ContainsFunc(n.qubits(), outside) && b.fits(n) {
				return n
			}
		}
	}
	return nil
}

// advance marks a node as scheduled, or with -1 takes that back.
func advance(n *node, by int) {
	n.done = by > 0
	for _, l := range n.lines {
		l.next += by
	}
}
