package local

import (
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/verify/internal/exact"
)

// exactSincos sums the Taylor series with 400 bits.
func exactSincos(x float64) (sin, cos *big.Float) {
	sums, term := [2]*big.Float{exact.Float(0), exact.Float(0)}, exact.Float(1)
	for k := range 200 {
		if k%4 < 2 {
			sums[k%2].Add(sums[k%2], term)
		} else {
			sums[k%2].Sub(sums[k%2], term)
		}
		term.Mul(term, exact.Float(x)).Quo(term, exact.Float(float64(k+1)))
	}
	return sums[1], sums[0]
}

func off(got float64, want *big.Float) float64 {
	difference, _ := exact.Float(got).Sub(exact.Float(got), want).Float64()
	return difference
}

func TestARotationIsWithinItsStatedError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		op := circuit.RZ.On(0).With(16 * math.Pi * (random.Float64() - 0.5))
		sin, cos := exactSincos(op.Params[0] / 2)
		if got := op.Matrix().At(1, 1); !(math.Hypot(off(real(got), cos), off(imag(got), sin)) <= GateError(&op)) {
			t.Errorf("rz(%v) has %v", op.Params[0], got)
		}
	}
}

// A matrix that is within e of a unitary has m†m within 2e of the identity.
func TestEveryGateIsAsNearlyUnitaryAsStated(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, g := range circuit.Gates() {
		for i := 0; i < 100 && g.IsUnitary() && g != circuit.Unitary; i++ {
			op := g.On([]int{0, 1, 2}[:g.Qubits()]...)
			for range g.Params() {
				op.Params = append(op.Params, 7*random.NormFloat64())
			}
			m := op.Matrix()
			for col := range m.Dim {
				norm := wide{hi: -1}
				for row := range m.Dim {
					norm = norm.plus(cmplx.Conj(m.At(row, col)), wide{hi: m.At(row, col)})
				}
				if !(cmplx.Abs(norm.value()) <= 2*GateError(&op)) {
					t.Fatalf("%s%v has a column whose squared norm is off by %g", g, op.Params, norm.value())
				}
			}
		}
	}
}

func TestWideSumsKeepWhatRoundingLoses(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	sum, want := wide{}, exact.Float(0)
	for range 100 {
		a, b := complex(random.NormFloat64(), random.NormFloat64()), complex(random.NormFloat64(), random.NormFloat64())
		sum = sum.plus(a, wide{hi: b})
		want.Add(want, exact.Float(0).Mul(exact.Float(real(a)), exact.Float(real(b)))).Sub(want, exact.Float(0).Mul(exact.Float(imag(a)), exact.Float(imag(b))))
	}
	if lost := off(real(sum.lo), want.Sub(want, exact.Float(real(sum.hi)))); !(math.Abs(lost) <= 1e-28) {
		t.Errorf("the sum is off by %g", lost)
	}
}

func distance(t *testing.T, ops []circuit.Op, inputs []int, target Channel) float64 {
	t.Helper()
	d, err := Dilate(t.Context(), ops, inputs)
	if err != nil {
		t.Fatal(err)
	}
	bound, err := d.Distance(t.Context(), []int{0}, target)
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

func TestDistanceBoundsKnownDiamondNorms(t *testing.T) {
	identity := Channel{1, [][]complex128{linalg.Identity(2).Data}}
	for _, angle := range []float64{1e-12, 1e-6, 1e-3, 0.5} {
		sin := math.Sin(angle / 2)
		for name, c := range map[string]struct {
			ops    []circuit.Op
			inputs []int
			norm   float64
		}{
			"a rotation":              {[]circuit.Op{circuit.RX.On(0).With(angle)}, []int{0}, 2 * sin},
			"a rare flip":             {[]circuit.Op{circuit.RY.On(1).With(angle), circuit.CX.On(1, 0)}, []int{0}, 2 * sin * sin},
			"damping":                 {[]circuit.Op{circuit.CRY.On(0, 1).With(angle), circuit.CX.On(1, 0), circuit.Reset.On(1)}, []int{0}, 2 * sin * sin},
			"a turn by a dirty qubit": {[]circuit.Op{circuit.H.On(1), circuit.CRX.On(1, 0).With(angle)}, []int{0, 1}, 2 * sin},
		} {
			if bound := distance(t, c.ops, c.inputs, identity); bound < c.norm || !(bound <= 6*c.norm+1e-14) {
				t.Errorf("%s by %g: the norm is %g, and the bound %g", name, angle, c.norm, bound)
			}
		}
	}
}

func TestLeakCoversACleanClaim(t *testing.T) {
	d, err := Dilate(t.Context(), []circuit.Op{circuit.RY.On(1).With(2e-9), circuit.X.On(2), circuit.Measure.On(2).Into(3)}, []int{0})
	if err != nil {
		t.Fatal(err)
	}
	if d.Leak(1) < 2e-9 || d.Leak(1) > 4e-9 || d.Leak(2) < 2 || d.Leak(3) < 2 || d.Leak(4) != 0 {
		t.Errorf("the leaks are %g, %g, %g and %g", d.Leak(1), d.Leak(2), d.Leak(3), d.Leak(4))
	}
}

func TestDiscardKeepsWhatADirtyWireCanStillDo(t *testing.T) {
	when := func(op circuit.Op, value uint64) circuit.Op {
		op.If = &circuit.Condition{Bits: []int{2}, Value: value}
		return op
	}
	measure, flip := circuit.Measure.On(1).Into(2), when(circuit.PRX.On(1).With(math.Pi, 0), 1)
	for name, c := range map[string]struct {
		ops     []circuit.Op
		isInput bool
	}{
		"a reset":                    {[]circuit.Op{circuit.H.On(1), circuit.Reset.On(1)}, false},
		"a reset by feedback":        {[]circuit.Op{measure, flip}, false},
		"a reset that may not occur": {[]circuit.Op{when(circuit.Reset.On(1), 1)}, true},
		"a use before the reset":     {[]circuit.Op{circuit.CZ.On(0, 1), circuit.Reset.On(1)}, true},
		"feedback on the wrong bit":  {[]circuit.Op{measure, when(circuit.X.On(1), 0)}, true},
		"a flip that falls short":    {[]circuit.Op{measure, flip.With(3.14, 0)}, true},
		"a bit that is used first":   {[]circuit.Op{measure, when(circuit.X.On(0), 1), flip}, true},
		"a bit that is used again":   {[]circuit.Op{measure, flip, when(circuit.X.On(0), 1)}, true},
		"a bit that is overwritten":  {[]circuit.Op{measure, circuit.Measure.On(3).Into(2), flip}, true},
	} {
		if _, inputs, _ := Discard(c.ops, []int{1}, []int{0}); (len(inputs) == 1) != c.isInput {
			t.Errorf("%s: the inputs are %v", name, inputs)
		}
	}
}

func TestCompressKeepsTheChannel(t *testing.T) {
	var ops []circuit.Op
	for i := range 6 {
		ops = append(ops, circuit.CRY.On(0, 1).With(0.3+float64(i)), circuit.CX.On(1, 0), circuit.Reset.On(1), circuit.U3.On(0).With(1, 2, float64(i)))
	}
	d, err := Identity([]int{0}, Budget{maxAmplitudes, maxWork, true, 1})
	for i := 0; i < len(ops) && err == nil; i++ {
		if err = d.Run(t.Context(), &ops[i]); err == nil {
			err = d.Compress(t.Context())
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	// A channel on one qubit needs four Kraus operators at most.
	compressed := d.Channel([]int{0})
	if bound := distance(t, ops, []int{0}, compressed); len(compressed.Kraus) != 4 || !(bound <= 1e-13) {
		t.Errorf("%d operators are %g from the circuit", len(compressed.Kraus), bound)
	}
}
