package marginal

import (
	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/schedule"
)

// Nodes is classical gossip. Each node has Width numbers, one node after another.
type Nodes struct {
	Width int
	// Local says what a local operation does to a node's numbers. It is nil if there is none.
	Local  bloch.Table
	change []float64 // zero between steps
}

// Rate implements System.
func (*Nodes) Rate(step schedule.Step) float64 { return busiest(step) }

// Step implements System.
func (s *Nodes) Step(x []float64, step schedule.Step) {
	w := s.Width
	if step.Kind == schedule.OneNode {
		s.AddChange(x, x, step.Nodes, s.Local(step.Operation))
		return
	}
	if step.IsExchange() {
		tensor.Mix(x[step.Nodes[0]*w:][:w], x[step.Nodes[1]*w:][:w], step.Alpha())
		return
	}
	if s.change == nil {
		s.change = make([]float64, len(x))
	}
	for _, move := range step.Moves {
		for i, from := range move.From {
			to := move.To[i] * w
			for k, v := range x[from*w:][:w] {
				s.change[to+k] += move.P * (v - x[to+k])
			}
		}
	}
	for _, node := range step.Nodes {
		for k := node * w; k < (node+1)*w; k++ {
			x[k], s.change[k] = x[k]+s.change[k], 0
		}
	}
}

// AddChange adds to out, which may be x, what a change of each of the nodes does to x.
func (s *Nodes) AddChange(out, x []float64, nodes []int, c *bloch.Change) {
	for _, node := range nodes {
		c.Add(out[node*s.Width:], x[node*s.Width:], s.Width, 1)
	}
}
