package route

import (
	"cmp"
	"slices"

	"github.com/qgossip/qgossip/internal/text/number"
)

// A network lists, for each datum's token, the tokens that it meets.
type network [][]edge

type edge struct {
	to int32
	// count is how many times the two meet.
	count float32
}

// newNetwork counts the meetings in some tasks, and in some routines that may be nil.
func newNetwork(data int, tasks []task, more ...*routine) network {
	n, index := make(network, data), map[[2]int32]int{}
	add := func(pairs [][2]int32) {
		for _, pair := range pairs {
			for _, ends := range [2][2]int32{pair, {pair[1], pair[0]}} {
				i, ok := index[ends]
				if !ok {
					i = len(n[ends[0]])
					index[ends], n[ends[0]] = i, append(n[ends[0]], edge{to: ends[1]})
				}
				n[ends[0]][i].count++
			}
		}
	}
	for i := range tasks {
		add(tasks[i].pairs())
	}
	for _, r := range more {
		if r != nil {
			add(r.pairs)
		}
	}
	return n
}

func (n network) edges() int {
	ends := 0
	for _, edges := range n {
		ends += len(edges)
	}
	return ends / 2
}

// load returns how many meetings a node has.
func (n network) load(node int32) (total float32) {
	for _, e := range n[node] {
		total += e.count
	}
	return total
}

// placingOrder lists the nodes so that each is as tied down by those before it as
// can be. A connected part starts from its hub, or from an end if it is a path.
func (n network) placingOrder() []int32 {
	roots := number.UpTo(int32(len(n)))
	rank := func(node int32) int {
		if degree := len(n[node]); degree == 1 || degree == 2 {
			return 3 - degree
		}
		return len(n[node])
	}
	slices.SortStableFunc(roots, func(a, b int32) int { return cmp.Compare(rank(b), rank(a)) })
	order, ties, placed := make([]int32, 0, len(n)), make([]int, len(n)), make([]bool, len(n))
	for _, root := range roots {
		for frontier := []int32{root}; len(frontier) > 0 && !placed[frontier[0]]; {
			node := slices.MaxFunc(frontier, func(a, b int32) int { return cmp.Compare(ties[a], ties[b]) })
			i := slices.Index(frontier, node)
			frontier = slices.Delete(frontier, i, i+1)
			order, placed[node] = append(order, node), true
			for _, e := range n[node] {
				if ties[e.to]++; ties[e.to] == 1 && !placed[e.to] {
					frontier = append(frontier, e.to)
				}
			}
		}
	}
	return order
}

// A tether says that a node is some edges away from one that is placed before it,
// along nodes that are placed after it.
type tether struct {
	node  int32
	edges int
}

// tethers returns, for each place in the order, the node's nearest tether if it has
// one. They lead a cycle back to where it started.
func (n network) tethers(order []int32) []tether {
	const patience = 2048 // nodes that one search visits
	place := make([]int, len(n))
	for i, node := range order {
		place[node] = i
	}
	tethers, seen := make([]tether, len(n)), slices.Repeat([]int{-1}, len(n))
	var queue []tether
	for i, node := range order {
		queue, seen[node] = append(queue[:0], tether{node: node}), i
		for next := 0; next < min(len(queue), patience) && tethers[i].edges == 0; next++ {
			from := queue[next]
			for _, e := range n[from.node] {
				if place[e.to] < i && from.edges > 0 {
					tethers[i] = tether{e.to, from.edges + 1}
				} else if place[e.to] > i && seen[e.to] != i {
					queue, seen[e.to] = append(queue, tether{e.to, from.edges + 1}), i
				}
			}
		}
	}
	return tethers
}
