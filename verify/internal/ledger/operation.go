package ledger

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// Operation is a local operation on one of a shape's data.
type Operation struct {
	Datum int
	schedule.Operation
}

// KrausError bounds the diamond distance between an operation and its Kraus
// operators as they are computed, and applied once in ordinary arithmetic.
func KrausError(o *schedule.Operation) float64 {
	excess := floats.Norm(o.Bloch[:], 2) - 1
	if o.Action == schedule.Reset {
		excess = max(0, excess) // a shorter vector is a mixed state
	}
	return 64*local.Unit + 4*math.Abs(excess)
}

// expect sets what the block should do to the given data: its steps, in turn.
func (s *Shape) expect(claim *Claim, steps, data []int) error {
	isLocal := func(index int) bool { return claim.Steps[index].Kind == schedule.OneNode }
	if !slices.ContainsFunc(steps, isLocal) {
		return s.mix(claim, steps, data)
	}
	for _, index := range steps {
		if !isLocal(index) {
			return errors.New("it has both local operations and other steps")
		}
		step := claim.Steps[index]
		s.Operations = append(s.Operations, Operation{slices.Index(data, step.Nodes[0]), *step.Operation})
		s.rounding += KrausError(step.Operation)
	}
	return nil
}

// operations is target for a block of local operations.
func (s *Shape) operations() (local.Channel, float64, error) {
	n := len(s.In)
	target := local.Channel{Inputs: n}
	if !local.Fits(1, 3*n) { // the work of one product
		return target, 0, local.ErrTooLarge
	}
	products := []linalg.Matrix{linalg.Identity(1 << n)}
	for _, o := range s.Operations {
		own := o.Kraus()
		if !local.Fits(len(products)*len(own), 2*n) {
			return target, 0, local.ErrTooLarge
		}
		var longer []linalg.Matrix
		for _, k := range own {
			k = linalg.Kron(linalg.Kron(linalg.Identity(1<<o.Datum), k), linalg.Identity(1<<(n-1-o.Datum)))
			for _, earlier := range products {
				longer = append(longer, linalg.Mul(k, earlier))
			}
		}
		products = longer
	}
	for _, m := range products {
		target.Kraus = append(target.Kraus, m.Data)
	}
	return target, s.rounding * math.Exp2(float64(n-1)/2), nil
}
