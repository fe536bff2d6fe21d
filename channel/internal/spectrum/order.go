package spectrum

import (
	"container/heap"
	"context"
	"slices"

	"github.com/qgossip/qgossip/internal/diag"
)

const (
	// maxOrderingWork bounds the neighbours that are read while the order is chosen.
	maxOrderingWork = 600_000_000
	// maxDenseCore bounds the nodes that are left to be treated as a complete graph.
	maxDenseCore = 3000
)

// ErrTooLarge refuses a graph whose elimination would take minutes.
var ErrTooLarge = diag.TooLarge("", "the network is too large and too well connected for its spectrum to be computed")

// shrinking is a graph whose nodes are eliminated one by one.
type shrinking struct {
	near   [][]int32 // may still list nodes that are gone
	degree []int
	gone   []bool
	marked []int // the value of work when a node was last seen in a list
	work   int
}

// eliminationOrder returns the nodes by minimum degree, and the neighbours that each has left.
func eliminationOrder(ctx context.Context, nodes int, links []Link) (order []int, later [][]int32, err error) {
	g := shrinking{near: make([][]int32, nodes), degree: make([]int, nodes), gone: make([]bool, nodes), marked: make([]int, nodes)}
	for _, link := range links {
		g.near[link.A], g.near[link.B] = append(g.near[link.A], int32(link.B)), append(g.near[link.B], int32(link.A))
	}
	queue := &byDegree{}
	for node, near := range g.near {
		slices.Sort(near)
		g.near[node] = slices.Compact(near)
		g.degree[node] = len(g.near[node])
		heap.Push(queue, [2]int{g.degree[node], node})
	}
	for len(order) < nodes && g.work < maxOrderingWork && ctx.Err() == nil {
		top := heap.Pop(queue).([2]int)
		degree, node := top[0], top[1]
		if g.gone[node] || degree != g.degree[node] {
			continue
		}
		if 5*degree > nodes-len(order) {
			break // the rest is as good as complete
		}
		order, later = append(order, node), append(later, g.eliminate(node))
		for _, other := range later[len(later)-1] {
			heap.Push(queue, [2]int{g.degree[other], int(other)})
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	var core []int32
	for node, gone := range g.gone {
		if !gone {
			core = append(core, int32(node))
		}
	}
	if len(core) > maxDenseCore {
		return nil, nil, ErrTooLarge
	}
	for i, node := range core {
		order, later = append(order, int(node)), append(later, slices.Clone(core[i+1:]))
	}
	return order, later, nil
}

// eliminate removes a node, joins its neighbours to one another, and returns them.
func (g *shrinking) eliminate(node int) []int32 {
	g.gone[node] = true
	list := slices.DeleteFunc(g.near[node], func(other int32) bool { return g.gone[other] })
	if len(list) == 1 { // spares a hub a scan for each of its leaves
		g.degree[list[0]]--
		return list
	}
	for _, a := range list {
		g.work += len(g.near[a]) + len(list)
		g.marked[a] = g.work
		kept := g.near[a][:0]
		for _, b := range g.near[a] {
			if !g.gone[b] {
				kept, g.marked[b] = append(kept, b), g.work
			}
		}
		for _, b := range list {
			if g.marked[b] != g.work {
				kept = append(kept, b)
			}
		}
		g.near[a], g.degree[a] = kept, len(kept)
	}
	return list
}

// byDegree is a heap of nodes, each after its degree.
type byDegree [][2]int

func (h *byDegree) Len() int           { return len(*h) }
func (h *byDegree) Less(i, j int) bool { return slices.Compare((*h)[i][:], (*h)[j][:]) < 0 }
func (h *byDegree) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *byDegree) Push(x any)         { *h = append(*h, x.([2]int)) }
func (h *byDegree) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
