// Package arrange finds places for the vertices of a graph, from its links alone.
// A link is about 1 long, Y grows downwards, and nothing is random.
package arrange

import (
	"math"
	"slices"
)

// Point is a place in the plane.
type Point struct{ X, Y float64 }

// Distance returns the distance between two points.
func (p Point) Distance(q Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }

// Graph lists the neighbours of each vertex, in order.
type Graph [][]int

// New returns the graph with these links, which may repeat.
func New(vertices int, links [][2]int) Graph {
	g := make(Graph, vertices)
	for _, l := range links {
		g[l[0]], g[l[1]] = append(g[l[0]], l[1]), append(g[l[1]], l[0])
	}
	for v := range g {
		slices.Sort(g[v])
		g[v] = slices.Compact(g[v])
	}
	return g
}

// Hops returns each vertex's distance from the nearest source, or -1.
func (g Graph) Hops(sources ...int) []int {
	hops, queue := slices.Repeat([]int{-1}, len(g)), slices.Clone(sources)
	for _, v := range sources {
		hops[v] = 0
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, w := range g[queue[0]] {
			if hops[w] < 0 {
				hops[w], queue = hops[queue[0]]+1, append(queue, w)
			}
		}
	}
	return hops
}

// Dense reports whether most pairs are linked, so that no arrangement is better than a circle.
func (g Graph) Dense() bool {
	ends := 0
	for _, neighbours := range g {
		ends += len(neighbours)
	}
	return 4*ends > 3*len(g)*(len(g)-1)
}

// Place arranges any graph: paths in rows, lattices as such, and others by their distances.
func (g Graph) Place() []Point {
	if at := g.Lattice(); at != nil {
		if !slices.ContainsFunc(at, func(p Point) bool { return p.Y != 0 }) {
			return snake(len(g))
		}
		return at
	}
	if len(g) > mostByStress || g.Dense() {
		return circle(len(g))
	}
	return g.byStress()
}

// Lattice arranges a graph that is numbered along the rows of a square lattice, as
// grids and IBM's heavy-hex chips are. For any other it returns nil.
func (g Graph) Lattice() []Point {
	first := slices.IndexFunc(g, func(neighbours []int) bool { return len(neighbours) > 0 })
	if first < 0 {
		return nil
	}
	at, placed := make([]Point, len(g)), make([]bool, len(g))
	taken := map[Point]bool{{}: true}
	placed[first] = true
	for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, w := range g[v] {
			want := at[v]
			if way := math.Copysign(1, float64(w-v)); w == v+1 || w == v-1 {
				want.X += way
			} else {
				want.Y += way
			}
			if placed[w] && at[w] != want || !placed[w] && taken[want] {
				return nil
			} else if !placed[w] {
				at[w], placed[w], taken[want], queue = want, true, true, append(queue, w)
			}
		}
	}
	if slices.Contains(placed, false) {
		return nil
	}
	return at
}

// snake folds a path into rows that run left and right in turn.
func snake(n int) []Point {
	const longestUnfolded = 10
	across := max(longestUnfolded, int(math.Ceil(math.Sqrt(1.5*float64(n)))))
	at := make([]Point, n)
	for v := range at {
		row, column := v/across, v%across
		if row%2 == 1 {
			column = across - 1 - column
		}
		at[v] = Point{float64(column), 1.2 * float64(row)}
	}
	return at
}

func circle(n int) []Point {
	at, radius := make([]Point, n), max(1, float64(n)/(2*math.Pi))
	for v := range at {
		sin, cos := math.Sincos(2 * math.Pi * float64(v) / float64(n))
		at[v] = Point{radius * sin, -radius * cos}
	}
	return at
}

// Among returns the graph of some vertices, which are sorted, numbered from 0.
func (g Graph) Among(vertices []int) Graph {
	part := make(Graph, len(vertices))
	for i, v := range vertices {
		for _, w := range g[v] {
			if k, found := slices.BinarySearch(vertices, w); found {
				part[i] = append(part[i], k)
			}
		}
	}
	return part
}
