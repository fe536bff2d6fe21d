package study

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/schedule"
)

// course is a protocol's steps, as they act on one number for each node. The fits
// follow it many times, with another α or with losses, which package channel has not.
type course []schedule.Step

// follow calls visit with the values after each of the depths, which ascend. Each
// node has a row of values. When lose is not nil, it changes a node's row before and
// after every step that the node takes part in.
func (c course) follow(rows [][]float64, depths []int, lose func(node int), visit func(depth int)) {
	changes, done := make([][]float64, len(rows)), 0
	for node, row := range rows {
		changes[node] = make([]float64, len(row))
	}
	loseAll := func(nodes []int) {
		for i := 0; lose != nil && i < len(nodes); i++ {
			lose(nodes[i])
		}
	}
	for i, depth := range depths {
		for ; done < depth; done++ {
			step := &c[done]
			loseAll(step.Nodes)
			for _, move := range step.Moves {
				for k, to := range move.To {
					for column, arriving := range rows[move.From[k]] {
						changes[to][column] += move.P * (arriving - rows[to][column])
					}
				}
			}
			for _, node := range step.Nodes {
				floats.Add(rows[node], changes[node])
				clear(changes[node])
			}
			loseAll(step.Nodes)
		}
		visit(i)
	}
}

// values returns the nodes' values after each depth, for a node that keeps the
// given share of its value in each half of a step. Nil shares lose nothing.
func (c course) values(start []float64, depths []int, kept []float64) [][]float64 {
	now, all := slices.Clone(start), make([][]float64, len(depths))
	var lose func(int)
	if kept != nil {
		lose = func(node int) { now[node] *= kept[node] }
	}
	c.follow(slices.Collect(slices.Chunk(now, 1)), depths, lose, func(i int) { all[i] = slices.Clone(now) })
	return all
}

// lastWaits returns, for each node, the layers of steps for which it must wait after its last step,
// when all run as late as they can. In a sweep along a path, the first node waits for all the others.
func (c course) lastWaits(nodes int) []float64 {
	waits, lead := make([]float64, nodes), make([]float64, nodes)
	for _, step := range slices.Backward(c) {
		after := 0.0
		for _, node := range step.Nodes {
			after = max(after, lead[node])
		}
		for _, node := range step.Nodes {
			if lead[node] == 0 {
				waits[node] = after
			}
			lead[node] = after + 1
		}
	}
	return waits
}

// family is a protocol's course for any α, in which each move's probability is linear.
type family struct{ atZero, atOne, between course }

func familyOf(p schedule.Protocol) (f *family, err error) {
	f = &family{}
	for alpha, steps := range []*course{&f.atZero, &f.atOne} {
		p.Schedule.Alpha = float64(alpha)
		if *steps, err = p.Steps(); err != nil {
			return nil, err
		}
	}
	f.between = slices.Clone(f.atZero)
	for i := range f.between {
		f.between[i].Moves = slices.Clone(f.between[i].Moves)
	}
	return f, nil
}

// at returns the course for an α, which lasts until the next call.
func (f *family) at(alpha float64) course {
	for i, step := range f.between {
		for k := range step.Moves {
			step.Moves[k].P = (1-alpha)*f.atZero[i].Moves[k].P + alpha*f.atOne[i].Moves[k].P
		}
	}
	return f.between
}
