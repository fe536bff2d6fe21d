// Package spectrum finds the gap of a weighted graph's Laplacian L, and the
// weights that make it largest. Both rest on solving L x = b by sparse
// elimination, which keeps even a gap of 1e-15 accurate.
package spectrum

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/partition"
)

// Link is an edge between two different nodes, with a weight above 0.
type Link struct {
	A, B   int
	Weight float64
}

// solver eliminates nodes, those with the fewest neighbours first. Inside it,
// nodes are numbered in that order.
type solver struct {
	place      []int // of each node in the order
	components [][]int
	// later has each node's neighbours that remain when it is eliminated, and weights their links.
	later   [][]int32
	weights [][]float64
	degree  []float64 // the sum of those weights: 0 for the last node of a component
	// earlier has the nodes in whose later list a node is, and where in it.
	earlier [][][2]int32
	slots   []*float64 // where each link's weight starts
	// ground, when not nil, is a node whose value is held at 0, in place of the mean.
	ground *int
	// factorWork and solveWork count the operations of one factoring and of one solution.
	factorWork, solveWork int
}

func newSolver(ctx context.Context, nodes int, links []Link) (*solver, error) {
	order, later, err := eliminationOrder(ctx, nodes, links)
	if err != nil {
		return nil, err
	}
	s := &solver{
		place: make([]int, nodes), later: later, weights: make([][]float64, nodes),
		degree: make([]float64, nodes), earlier: make([][][2]int32, nodes),
	}
	for k, node := range order {
		s.place[node] = k
	}
	for k, list := range later {
		for i, node := range list {
			list[i] = int32(s.place[node])
		}
		slices.Sort(list)
		for i, other := range list {
			s.earlier[other] = append(s.earlier[other], [2]int32{int32(k), int32(i)})
		}
		s.weights[k] = make([]float64, len(list))
		s.factorWork, s.solveWork = s.factorWork+len(list)*(len(list)+3)/2, s.solveWork+2*len(list)+4
	}
	joined := partition.New(nodes)
	for _, link := range links {
		a, b := s.place[link.A], s.place[link.B]
		joined.Join(a, b)
		i, _ := slices.BinarySearch(later[min(a, b)], int32(max(a, b)))
		s.slots = append(s.slots, &s.weights[min(a, b)][i])
	}
	s.components = joined.Sets()
	return s, nil
}

// factor takes in the weight of each link. Eliminating a node joins its neighbours,
// as the star-mesh transform does, so nothing is ever subtracted.
func (s *solver) factor(ctx context.Context, weight func(link int) float64) error {
	for _, weights := range s.weights {
		clear(weights)
	}
	for link, slot := range s.slots {
		*slot += weight(link)
	}
	gained := make([]float64, len(s.later))
	for k, weights := range s.weights {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, source := range s.earlier[k] {
			j, i := source[0], source[1]
			if s.weights[j][i] == 0 {
				continue
			}
			share, others, from := s.weights[j][i]/s.degree[j], s.later[j][i+1:], s.weights[j][i+1:]
			if len(others) == len(gained)-k-1 {
				floats.AddScaled(gained[k+1:], share, from)
				continue
			}
			for at, other := range others {
				gained[other] += share * from[at]
			}
		}
		for i, other := range s.later[k] {
			weights[i], gained[other] = weights[i]+gained[other], 0
		}
		s.degree[k] = floats.Sum(weights)
	}
	return nil
}

// solve replaces x, which must be centred, by L⁺x.
func (s *solver) solve(x []float64) {
	if s.ground != nil {
		x[*s.ground] = -floats.Sum(x)
	}
	for k, later := range s.later {
		if s.degree[k] == 0 {
			x[k] = 0
			continue
		}
		x[k] /= s.degree[k]
		for i, other := range later {
			x[other] += s.weights[k][i] * x[k]
		}
	}
	for k, later := range slices.Backward(s.later) {
		if s.degree[k] > 0 {
			pull := 0.0
			for i, other := range later {
				pull += s.weights[k][i] * x[other]
			}
			x[k] += pull / s.degree[k]
		}
	}
	s.centre(x)
}

// centre removes each component's mean, or the ground's value.
func (s *solver) centre(x []float64) {
	if s.ground != nil {
		floats.AddConst(-x[*s.ground], x)
		return
	}
	for _, component := range s.components {
		tensor.ProjectOrbit(x, component, tensor.Deviation)
	}
}
