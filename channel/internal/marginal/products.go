package marginal

import (
	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/schedule"
)

// Products is Pairs where there are local operations. Those mix a node's observables
// with one another and with the identity, so it follows every product of two
// observables of a basis, and each alone.
type Products struct {
	pairs Pairs
	nodes Nodes
	// axes counts the basis's observables after the identity.
	axes int
}

// NewProducts returns the system for a basis that starts with the identity.
func NewProducts(nodes, threads int, basis bloch.Basis) *Products {
	return &Products{Pairs{Nodes: nodes, Threads: threads}, Nodes{Width: len(basis), Local: basis.Table()}, len(basis) - 1}
}

// Size returns how many numbers the system has.
func (s *Products) Size() int { return s.pairsSize() + s.pairs.Nodes*s.nodes.Width }

func (s *Products) pairsSize() int { return s.axes * s.axes * s.pairs.Nodes * s.pairs.Nodes }

// Pairs returns the matrix, within x, of observable a on one node times b on another. Neither is the identity.
func (s *Products) Pairs(x []float64, a, b int) []float64 {
	size := s.pairs.Nodes * s.pairs.Nodes
	return x[((a-1)*s.axes+b-1)*size:][:size]
}

// Node returns one node's expectations, within x.
func (s *Products) Node(x []float64, node int) []float64 {
	return x[s.pairsSize()+node*s.nodes.Width:][:s.nodes.Width]
}

// Rate implements System.
func (s *Products) Rate(step schedule.Step) float64 { return s.pairs.Rate(step) }

// Step implements System.
func (s *Products) Step(x []float64, step schedule.Step) {
	if step.Kind == schedule.OneNode {
		s.AddChange(x, x, step.Nodes, s.nodes.Local(step.Operation))
		return
	}
	for i := range s.axes * s.axes {
		s.pairs.Step(s.Pairs(x, 1+i/s.axes, 1+i%s.axes), step)
	}
	s.nodes.Step(x[s.pairsSize():], step)
}

// AddChange adds to out what a change of each of the nodes does to x. For one node, out may be x.
func (s *Products) AddChange(out, x []float64, nodes []int, c *bloch.Change) {
	if *c == (bloch.Change{}) {
		return
	}
	// The nodes' columns share cache lines, so they go together through a few rows at a time.
	const band = 32
	n := s.pairs.Nodes
	for b := range s.axes {
		for _, node := range nodes {
			s.addAlong(out, x, c, b, line{b*n*n + node*n, 1, s.axes * n * n}, 0, n)
		}
		for from := 0; from < n; from += band {
			for _, node := range nodes {
				s.addAlong(out, x, c, b, line{b*s.axes*n*n + node, n, n * n}, from, min(from+band, n))
			}
		}
	}
	s.nodes.AddChange(out[s.pairsSize():], x[s.pairsSize():], nodes, c)
}

// line says where one node's products with another's observable are: the other nodes
// are a stride apart, and the node's own observables so far apart.
type line struct{ first, stride, apart int }

// addAlong changes a node's products with observable b of a range of other nodes.
// It spoils the diagonal, which means nothing.
func (s *Products) addAlong(out, x []float64, c *bloch.Change, b int, l line, from, to int) {
	alone, width, axes, m := x[s.pairsSize()+1+b:], s.nodes.Width, s.axes, *c
	for other, at := from, l.first+from*l.stride; other < to; other, at = other+1, at+l.stride {
		v0, v1, v2, v3 := alone[other*width], x[at], 0.0, 0.0
		if axes > 1 {
			if v2 = x[at+l.apart]; axes > 2 {
				v3 = x[at+2*l.apart]
				out[at+2*l.apart] += m[3][0]*v0 + m[3][1]*v1 + m[3][2]*v2 + m[3][3]*v3
			}
			out[at+l.apart] += m[2][0]*v0 + m[2][1]*v1 + m[2][2]*v2 + m[2][3]*v3
		}
		out[at] += m[1][0]*v0 + m[1][1]*v1 + m[1][2]*v2 + m[1][3]*v3
	}
}
