package su2

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gatetest"
	"github.com/qgossip/qgossip/internal/linalg"
)

func TestEulerAnglesGiveTheProductBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		g, ops := Identity, make([]circuit.Op, 1+rng.IntN(4))
		for i := range ops {
			ops[i] = gatetest.RandomGate(rng, 1)
			g = g.Then(FromOp(&ops[i]))
		}
		e := g.Euler()
		got := circuit.U3.On(0).With(e.Tilt, e.After, e.Before).Matrix()
		if d := linalg.DifferenceUpToPhase(got, gatetest.Matrix(1, ops...)); d > 2*Rounding {
			t.Fatalf("%v has the angles %v, which are off by %g", ops, e, d)
		}
	}
}

func TestEulerKeepsTinyTilts(t *testing.T) {
	for _, tilt := range []float64{1e-13, 1e-9, math.Pi - 1e-9, math.Pi/2 + 1e-13} {
		if got := RZ(0.3).Then(RY(tilt)).Then(RZ(1)).Euler().Tilt; !(math.Abs(got-tilt) <= 1e-15) {
			t.Errorf("the tilt %g became %g", tilt, got)
		}
	}
}

func TestRound(t *testing.T) {
	for angle, want := range map[float64]float64{
		-math.Pi: math.Pi, 3 * math.Pi: math.Pi, 2*math.Pi + 1e-15: 0, -1e-16: 0,
		math.Pi/2 - 1e-15: math.Pi / 2, 3 * math.Pi / 2: -math.Pi / 2, 1e-14: 1e-14, 0.3: 0.3,
	} {
		if got := Round(angle); math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("Round(%v) = %v, want %v", angle, got, want)
		}
	}
}
