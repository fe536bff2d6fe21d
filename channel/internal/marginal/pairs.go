package marginal

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/schedule"
)

// Pairs has one number for each ordered pair of nodes, as a square matrix in
// rows. A permutation P takes it to P X Pᵀ. The diagonal mixes only with itself.
// It knows no local operation: Products does.
type Pairs struct {
	Nodes, Threads int

	// The last step that was not an exchange, as the flows into each of its nodes.
	last   *schedule.Move
	inflow [][]inflow
	flows  []flow // the same in one list, which is quicker to run through
	place  []int  // a node's place in that step, or -1
	rows   []float64
}

// inflow is one move's share in a node's new value.
type inflow struct {
	from int
	move *schedule.Move
}

type flow struct {
	to, from int32
	p        float64
}

// Rate implements System.
func (*Pairs) Rate(step schedule.Step) float64 { return 2 * busiest(step) }

// Step implements System.
func (s *Pairs) Step(x []float64, step schedule.Step) {
	switch {
	case len(step.Moves) == 0:
	case step.IsExchange():
		s.exchange(x, step.Nodes[0], step.Nodes[1], step.Alpha())
	default:
		s.mixture(x, step)
	}
}

func (s *Pairs) exchange(x []float64, j, k int, alpha float64) {
	n := s.Nodes
	rowJ, rowK := x[j*n:][:n], x[k*n:][:n]
	// Where both nodes are in the pair, they move together and not each by its own coin.
	jj, jk, kj, kk := rowJ[j], rowJ[k], rowK[j], rowK[k]
	tensor.Mix(rowJ, rowK, alpha)
	for row := 0; row < len(x); row += n {
		shift := alpha * (x[row+k] - x[row+j])
		x[row+j], x[row+k] = x[row+j]+shift, x[row+k]-shift
	}
	rowJ[j], rowK[k] = jj+alpha*(kk-jj), kk+alpha*(jj-kk)
	rowJ[k], rowK[j] = jk+alpha*(kj-jk), kj+alpha*(jk-kj)
}

// mixture uses P X Pᵀ - X = D X + X Dᵀ + D X Dᵀ for D = P - I, which is zero
// outside the few nodes of each move.
func (s *Pairs) mixture(x []float64, step schedule.Step) {
	const worthThreads = 1 << 16
	n, threads := s.Nodes, 1
	s.prepare(step)
	if len(step.Nodes)*n >= worthThreads {
		threads = s.Threads
	}
	// One step is short: the caller looks at its context between steps.
	_ = parallel.For(context.Background(), threads, len(step.Nodes), func(_, place int) {
		s.newRow(s.rows[place*n:][:n], x, step, place)
	})
	before := make([]float64, n)
	for node, place := range s.place {
		row := x[node*n:][:n]
		if place >= 0 {
			copy(row, s.rows[place*n:])
			continue
		}
		for _, other := range step.Nodes {
			before[other] = row[other]
		}
		s.gossip(row, before)
	}
}

// gossip adds to out the change that the step makes along a row.
func (s *Pairs) gossip(out, row []float64) {
	for _, f := range s.flows {
		out[f.to] += f.p * (row[f.from] - row[f.to])
	}
}

// newRow computes the row of the node that has the given place in the step.
func (s *Pairs) newRow(out, x []float64, step schedule.Step, place int) {
	n := s.Nodes
	own := x[step.Nodes[place]*n:][:n]
	copy(out, own)
	s.gossip(out, own)
	leaving := 0.0
	for _, in := range s.inflow[place] {
		source, p := x[in.from*n:][:n], in.move.P
		floats.AddScaled(out, p, source)
		leaving += p
		for i, to := range in.move.To {
			from := in.move.From[i]
			out[to] += p * (source[from] - source[to] - own[from] + own[to])
		}
	}
	floats.AddScaled(out, -leaving, own)
}

func (s *Pairs) prepare(step schedule.Step) {
	if s.last == &step.Moves[0] {
		return
	}
	s.last, s.inflow, s.place = &step.Moves[0], make([][]inflow, len(step.Nodes)), slices.Repeat([]int{-1}, s.Nodes)
	s.flows = s.flows[:0]
	for place, node := range step.Nodes {
		s.place[node] = place
	}
	for m := range step.Moves {
		move := &step.Moves[m]
		for i, to := range move.To {
			if from := move.From[i]; from != to {
				s.inflow[s.place[to]] = append(s.inflow[s.place[to]], inflow{from, move})
				s.flows = append(s.flows, flow{int32(to), int32(from), move.P})
			}
		}
	}
	if size := len(step.Nodes) * s.Nodes; len(s.rows) < size {
		s.rows = make([]float64, size)
	}
}
