package fuse

import (
	"cmp"
	"container/heap"
	"math"
)

// order lists the blocks, without the result, so that the state stays small. It
// grows only when nothing else can be done; of two rules for where, the better wins.
func (g *graph) order() (blocks []Block, peak int) {
	count := len(g.blocks)
	asWritten, byNextDeath := make([]int32, count), make([]int32, count)
	for at := count - 1; at >= 0; at-- {
		byNextDeath[at] = int32(count)
		for _, bond := range g.blocks[at].Out {
			byNextDeath[at] = min(byNextDeath[at], byNextDeath[g.to[bond]])
		}
		if g.growth(g.blocks[at]) < 0 {
			byNextDeath[at] = int32(at)
		}
	}
	best, other := g.greedy(asWritten), g.greedy(byNextDeath)
	if cmp.Or(cmp.Compare(other.peak, best.peak), cmp.Compare(other.work, best.work)) < 0 {
		best = other
	}
	blocks = make([]Block, len(best.places))
	for i, at := range best.places {
		blocks[i] = g.blocks[at]
	}
	return blocks, best.peak
}

type ordering struct {
	places []int32
	peak   int
	work   float64
}

// greedy takes the ready blocks that shrink the state, then those that keep its
// size, then those that grow it, each kind by rank and then as written.
func (g *graph) greedy(rank []int32) ordering {
	var ready queue
	waiting := make([]int, len(g.blocks))
	offer := func(at int32) {
		if b := g.blocks[at]; b.Kind != removed && b.Kind != result {
			heap.Push(&ready, candidate{cmp.Compare(g.growth(b), 0), rank[at], at})
		}
	}
	for at, b := range g.blocks {
		if waiting[at] = len(b.In); waiting[at] == 0 {
			offer(int32(at))
		}
	}
	var o ordering
	for live := 0; len(ready) > 0; {
		at := ready[0].at
		heap.Pop(&ready)
		live += g.growth(g.blocks[at])
		o.places, o.peak, o.work = append(o.places, at), max(o.peak, live), o.work+math.Ldexp(1, live)
		for _, bond := range g.blocks[at].Out {
			if waiting[g.to[bond]]--; waiting[g.to[bond]] == 0 {
				offer(g.to[bond])
			}
		}
	}
	return o
}

type candidate struct {
	growth   int
	rank, at int32
}

type queue []candidate

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return cmp.Or(q[i].growth-q[j].growth, int(q[i].rank-q[j].rank), int(q[i].at-q[j].at)) < 0
}
func (q *queue) Push(c any) { *q = append(*q, c.(candidate)) }

// Pop drops the last candidate. Callers read the first beforehand.
func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
