package prepare

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/exact"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

func TestProductsAreWithinTheDrift(t *testing.T) {
	c, random := newChain(1), rand.New(rand.NewPCG(1, 1))
	want := [2]exact.Number{exact.Of(1), exact.Of(0)}
	for range 100 {
		m := circuit.U3.On(0).With(random.Float64(), random.Float64(), random.Float64()).Matrix()
		if err := c.apply(m, []int{0}); err != nil {
			t.Fatal(err)
		}
		row := func(i int) exact.Number {
			return exact.Of(m.At(i, 0)).Times(want[0]).Plus(exact.Of(m.At(i, 1)).Times(want[1]))
		}
		want = [2]exact.Number{row(0), row(1)}
	}
	got := c.sites[0].data
	if off := math.Hypot(want[0].Minus(exact.Of(got[0])).Abs(), want[1].Minus(exact.Of(got[1])).Abs()); !(off <= c.drift) {
		t.Errorf("the state is off by %g, and the drift is %g", off, c.drift)
	}
}

func TestAFactorisationIsWithinTheDriftAndTheSkew(t *testing.T) {
	const side = 4
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 40 {
		c, m := newChain(0), make([]complex128, side*side)
		for i := range m {
			// In every other trial the last row is faint enough to be dropped.
			if m[i] = complex(random.NormFloat64(), random.NormFloat64()); trial%2 == 1 && i >= len(m)-side {
				m[i] *= truncation / 2
			}
		}
		cmplxs.ScaleReal(1/cmplxs.Norm(m, 2), m)
		rest, isometry, rank := c.split(slices.Clone(m), side)
		off, skew := 0.0, 0.0
		for i, v := range m {
			entry := exact.Of(v)
			for k := range rank {
				entry = entry.Minus(exact.Of(rest[i/side*rank+k]).Times(exact.Of(isometry[k*side+i%side])))
			}
			off = math.Hypot(off, entry.Abs())
		}
		for row := range slices.Chunk(isometry, side) {
			skew = max(skew, exact.Weight(row...).Minus(exact.Of(1)).Abs())
		}
		if !(off <= c.drift && skew <= c.skew) {
			t.Errorf("the product is off by %g and a row's weight by %g, but the drift is %g and the skew %g", off, skew, c.drift, c.skew)
		}
	}
}

// Each turn is too small to change a float64.
func TestTheBoundCoversTurnsThatRoundingLoses(t *testing.T) {
	const angle, turns = 0x1p-55, 1 << 13
	p, err := schedule.Parse("p.yaml", "{network: {nodes: 2, topology: path}, initial: ghz, schedule: {steps: 1}}")
	if err != nil {
		t.Fatal(err)
	}
	c := circuit.New(2).Add(circuit.H.On(0))
	c.Add(slices.Repeat([]circuit.Op{circuit.RY.On(0).With(angle)}, turns)...).Add(circuit.CX.On(0, 1))
	claim := &ledger.Claim{Protocol: p, Circuit: c, Inputs: []int{0, 1}, Outputs: []int{0, 1}, Tolerance: 1e-8}
	if r, want := Check(t.Context(), claim, ledger.Span(0, len(c.Ops)), nil, nil), 2*math.Sin(angle*turns/2); !(r.Bound >= want && r.Bound < 1e-9) {
		t.Errorf("the distance is %g, and the bound %g (%v)", want, r.Bound, r.Err)
	}
}
