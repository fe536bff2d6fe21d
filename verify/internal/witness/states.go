package witness

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// onNode returns the expectation of factors on the data of one node.
func (s *search) onNode(factors []factor, state nodeState) float64 {
	value := 1.0
	for _, f := range factors {
		value *= state[f.wire%s.width][[...]int{pauliX: 0, pauliY: 1, pauliZ: 2}[f.letter]]
	}
	return value
}

// byNode splits factors on the data into those of each node.
func (s *search) byNode(factors []factor) [][]factor {
	var nodes [][]factor
	for start, i := 0, 1; i <= len(factors); i++ {
		if i == len(factors) || factors[i].wire/s.width != factors[start].wire/s.width {
			nodes, start = append(nodes, factors[start:i]), i
		}
	}
	return nodes
}

// withOneApart returns, for each node, the expectation when that node is in the
// state apart and all the others are in the state common.
func (s *search) withOneApart(terms []term, common, apart nodeState) []float64 {
	values, base := make([]float64, s.Protocol.Network.Nodes), 0.0
	s.work += len(values)
	for _, t := range terms {
		nodes := s.byNode(t.factors)
		s.work += 4 + len(nodes)*len(nodes)
		all := t.weight
		for _, own := range nodes {
			all *= s.onNode(own, common)
		}
		base += all
		for i, own := range nodes {
			value := t.weight * s.onNode(own, apart)
			for j := 0; j < len(nodes) && value != 0; j++ {
				if j != i {
					value *= s.onNode(nodes[j], common)
				}
			}
			values[own[0].wire/s.width] += value - all
		}
	}
	for node := range values {
		values[node] += base
	}
	return values
}

// earlier turns such values after some steps into the values before them. Steps
// only change which node is apart, so this is classical gossip.
func (s *search) earlier(values []float64, steps []int) {
	change := make([]float64, len(values))
	for _, index := range slices.Backward(steps) {
		s.spread(values, change, s.Steps[index], true)
	}
}

// spread does one step of classical gossip, or its transpose. The scratch space is zero before and after.
func (s *search) spread(values, change []float64, step schedule.Step, backward bool) {
	s.work += len(step.Moves)
	for _, move := range step.Moves {
		for i, from := range move.From {
			to := move.To[i]
			if backward {
				from, to = to, from
			}
			change[to] += move.P * (values[from] - values[to])
		}
	}
	for _, node := range step.Nodes {
		values[node], change[node] = values[node]+change[node], 0
	}
}

// summing bounds the rounding in an expectation of the terms.
func summing(terms []term) float64 {
	total, longest := 0.0, 0
	for _, t := range terms {
		total, longest = total+math.Abs(t.weight), max(longest, len(t.factors))
	}
	return total * float64(4*(len(terms)+longest)+16) * local.Unit
}

// initially returns the expectation in the protocol's initial state, which is a product, GHZ or W.
func (s *search) initially(terms []term) float64 {
	total := 0.0
	for _, t := range terms {
		nodes, value := s.byNode(t.factors), 1.0
		s.work += 4 + len(nodes)
		switch s.Protocol.Initial.Kind {
		case schedule.GHZ:
			value = s.inGHZ(nodes)
		case schedule.W:
			value = s.inW(nodes)
		default:
			for _, own := range nodes {
				value *= s.onNode(own, s.stateOf(s.Protocol.Initial.Locals[own[0].wire/s.width]))
			}
		}
		total += t.weight * value
	}
	return total
}

func (s *search) inGHZ(nodes [][]factor) float64 {
	levels, sum := s.Protocol.Network.Dimension, complex(0, 0)
	for row := range levels {
		for col := range levels {
			if row == col || len(nodes) == s.Protocol.Network.Nodes {
				sum += s.element(nodes, func(int) (int, int) { return row, col })
			}
		}
	}
	return real(sum) / float64(levels)
}

func (s *search) inW(nodes [][]factor) float64 {
	count := s.Protocol.Network.Nodes
	level := map[bool]int{true: 1}
	sum := complex(float64(count-len(nodes)), 0) * s.element(nodes, func(int) (int, int) { return 0, 0 })
	for left := range nodes {
		for right := range nodes {
			sum += s.element(nodes, func(i int) (int, int) { return level[i == left], level[i == right] })
		}
	}
	return real(sum) / float64(count)
}

// element returns the matrix element between the basis states that give each node a row and a column.
func (s *search) element(nodes [][]factor, levels func(i int) (row, col int)) complex128 {
	value := complex(1, 0)
	s.work += len(nodes)
	for i, own := range nodes {
		row, col := levels(i)
		var p local.Pauli
		for _, f := range own {
			shift := s.width - 1 - f.wire%s.width
			p.X, p.Z = p.X|uint64(f.letter&1)<<shift, p.Z|uint64(f.letter>>1)<<shift
		}
		if row != col^int(p.X) {
			return 0
		}
		value *= p.Phase(uint64(col))
	}
	return value
}
