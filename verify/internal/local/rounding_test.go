package local

import (
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/verify/internal/exact"
)

// The target is the gate's own rounded matrix. The true gate keeps the trace, and that does not.
func TestDistanceCoversTheRoundingOfGates(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for range 50 {
		op := circuit.RY.On(0).With(random.Float64())
		m := op.Matrix()
		want := exact.Weight(m.At(0, 0), m.At(1, 0)).Minus(exact.Of(1)).Abs()
		if bound := distance(t, []circuit.Op{op}, []int{0}, Channel{1, [][]complex128{m.Data}}); !(bound >= want) {
			t.Errorf("ry(%v) is at least %g from its matrix, and the bound is %g", op.Params[0], want, bound)
		}
	}
}

// For a multiple of the identity the bound is tight, so its own sums must not round it down.
func TestDistanceCoversItsOwnRounding(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		scale := complex(2+random.Float64(), 0)
		want := exact.Weight(scale).Minus(exact.Of(1)).Abs()
		d, _ := Dilate(t.Context(), nil, []int{0, 1})
		bound, err := d.Distance(t.Context(), []int{0, 1}, Channel{2, [][]complex128{linalg.Scale(scale, linalg.Identity(4)).Data}})
		if err != nil || !(bound > want && bound < 1.01*want) {
			t.Errorf("the distance is %.17g, and the bound %.17g", want, bound)
		}
	}
}
