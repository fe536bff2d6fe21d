package driver

import (
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/state"
)

const (
	amplitudeBytes = 16
	// stepWork stands for the bookkeeping of one step on one vector.
	stepWork = 100
)

// cost bounds what a plan takes: its memory, and its work in complex multiplications.
type cost struct{ bytes, work float64 }

// size returns 2 to the given power, held where products of a few such stay finite.
func size(qubits int) float64 { return math.Ldexp(1, min(qubits, 200)) }

// withHeadroom adds room for a view's table, for tiles, and for the steps in which Go's heap grows.
func withHeadroom(bytes float64) float64 {
	const heapSteps = 192 << 20
	return bytes + bytes/viewRun + min(bytes, heapSteps)
}

// tableBytes is the memory of a map from outcomes to numbers.
func tableBytes(outcomes float64, digits int) float64 {
	const entryBytes = 80
	return outcomes * float64(entryBytes+digits)
}

// operatorWork is that of one of a step's operators on one vector.
func operatorWork(s *plan.Step) float64 { return stepWork + size(s.Width+len(s.Slots)) }

// sampledCost takes the shots to part at every random step, until they are on the most paths.
func (e *engine) sampledCost(job backend.Job, p *plan.Plan, most float64) cost {
	shots, paths := float64(job.Shots), 1.0
	c := cost{bytes: size(p.Width)*amplitudeBytes*(1+e.config.Copies) + tableBytes(min(shots, size(len(p.Digits))), len(p.Digits))}
	for i := range p.Steps {
		s := &p.Steps[i]
		paths = min(paths*float64(s.Branching()), shots, most)
		if c.work += paths * stepWork; !s.IsLocal() {
			c.work += paths * size(s.Width+len(s.Slots))
		}
	}
	return c
}

// ensembleBytes is the memory for compressing so many vectors. That takes a transposed
// copy and an index of its rows, and garbage can double both.
func ensembleBytes(vectors float64, width int) float64 {
	const copies, index = 4, 8
	return (copies*vectors+index)*size(width)*amplitudeBytes + vectors*stepWork
}

// exactCost takes every outcome to be possible, and every rank to be as high as it
// can be, but a step to leave no more than the most vectors.
func (e *engine) exactCost(job backend.Job, p *plan.Plan, most float64) cost {
	vector := size(p.Width) * amplitudeBytes
	c := cost{bytes: vector * (1 + e.config.Copies)}
	vectors, branches := 1.0, 1.0
	for i := range p.Steps {
		s := &p.Steps[i]
		grown := vectors * float64(s.Branching())
		branches = min(branches*size(len(s.Writes)), size(s.LiveCells), grown, most)
		c.work += grown * operatorWork(s)
		if vectors = min(grown, branches*size(s.Live), most); grown > 1 {
			c.bytes = max(c.bytes, ensembleBytes(grown, s.Width)+e.config.Copies*size(s.Width)*amplitudeBytes)
		}
		if s.Branching() > 1 || len(s.Forgets) > 0 {
			c.work += grown * size(s.Live) * vectors / branches
		}
	}
	c.bytes += vector / 2 // the probabilities
	if job.State {
		columns := vectors * size(len(p.Others))
		c.bytes += state.Bytes(min(len(p.Digits), 200), 2) + vectors*vector
		c.work += columns * size(2*len(p.Digits))
	}
	return c
}
