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
	n := s.pairs.Nodes
	// fibre has the node's observables, stride apart, times one fixed observable of another node.
	fibre := func(first, stride int, alone float64) {
		v := bloch.Vector{alone}
		for a := range s.axes {
			v[1+a] = x[first+a*stride]
		}
		for a := range s.axes {
			out[first+a*stride] += c[1+a].Dot(v)
		}
	}
	for other := range n {
		for b := 0; b < s.axes && other != node; b++ {
			alone := s.Node(x, other)[1+b]
			fibre(b*n*n+node*n+other, s.axes*n*n, alone)
			fibre(b*s.axes*n*n+other*n+node, n*n, alone)
		}
	}
	s.nodes.AddChange(out[s.pairsSize():], x[s.pairsSize():], node, c)
}
