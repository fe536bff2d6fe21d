package tiling

import (
	"math"
	"math/bits"
)

// Work is about the nanoseconds that one core takes over the plan.
func (p *Plan) Work() (work float64) {
	const perCopy, perBlock = 2, 1
	for i := range p.passes {
		s := &p.passes[i]
		work += math.Ldexp(perCopy+perBlock*float64(s.steps()), bits.OnesCount64(s.outer)+s.slots+len(s.positions))
	}
	return work
}
