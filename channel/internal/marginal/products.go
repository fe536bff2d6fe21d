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
		s.AddChange(x, x, step.Nodes[0], s.nodes.Local(step.Operation))
		return
	}
	for i := range s.axes * s.axes {
		s.pairs.Step(s.Pairs(x, 1+i/s.axes, 1+i%s.axes), step)
	}
	s.nodes.Step(x[s.pairsSize():], step)
}

// AddChange adds to out, which may be x, what a change of one node does to x.
func (s *Products) AddChange(out, x []float64, node int, c *bloch.Change) {
	if *c == (bloch.Change{}) {
		return
	}
	n := s.pairs.Nodes
	for b := range s.axes {
		s.addAlong(out, x, c, b, b*n*n+node*n, 1, s.axes*n*n)
		s.addAlong(out, x, c, b, b*s.axes*n*n+node, n, n*n)
	}
	s.nodes.AddChange(out[s.pairsSize():], x[s.pairsSize():], node, c)
}

// addAlong changes the products of one node's observables, which are so far apart, with
// observable b of every node, which are a stride apart. It spoils the diagonal, which means nothing.
func (s *Products) addAlong(out, x []float64, c *bloch.Change, b, first, stride, apart int) {
	alone, width := x[s.pairsSize()+1+b:], s.nodes.Width
	for other, at := 0, first; other < s.pairs.Nodes; other, at = other+1, at+stride {
		v0, v1, v2, v3 := alone[other*width], x[at], 0.0, 0.0
		if s.axes > 1 {
			if v2 = x[at+apart]; s.axes > 2 {
				v3 = x[at+2*apart]
			}
		}
		for a := range s.axes {
			row := &c[1+a]
			out[at+a*apart] += row[0]*v0 + row[1]*v1 + row[2]*v2 + row[3]*v3
		}
	}
}
