package transfer

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/circuit"
)

func gate(op circuit.Op) *Map {
	controls, _, m := op.Split()
	return (&Channel{Qubits: len(op.Qubits), Controls: len(controls), Operators: []circuit.Matrix{m}}).Map()
}

func expect(t *testing.T, name string, m *Map, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(m.Data, want, 1e-15) {
		t.Errorf("%s: got %v, want %v", name, m.Data, want)
	}
}

func TestPauliCoefficients(t *testing.T) {
	expect(t, "s turns X into Y", gate(circuit.S.On(0)), 1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1)
	plus := Join(Zero(Qubit), gate(circuit.H.On(0)), []int{0})
	entangler := Join(Zero(Qubit), gate(circuit.CX.On(0, 1)), []int{Unlinked, 0})
	expect(t, "a Bell pair has II, XX, -YY and ZZ", Join(plus, entangler, []int{0}), 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1)
}

func TestMoveLeavesAWireInZero(t *testing.T) {
	cx := gate(circuit.CX.On(0, 1))
	copied := Join(Zero(Qubit), cx, []int{Unlinked, 0})
	moved := Join(copied, cx, []int{1, 0})
	if _, ok := copied.NarrowOut(0); ok {
		t.Error("an entangled wire was narrowed")
	}
	if _, ok := moved.NarrowOut(0); ok {
		t.Error("the wire that took the state was narrowed")
	}
	n, ok := moved.NarrowOut(1)
	if !ok {
		t.Fatal("the vacated wire was not narrowed")
	}
	expect(t, "the vacated wire", n.Up, 1, 0, 0, 1)
}

func TestAnInputThatIsOnlyMeasuredIsClassical(t *testing.T) {
	const angle = 0.4
	tilted := Join(gate(circuit.RY.On(0).With(-angle)), Measure(), []int{0})
	n, ok := tilted.NarrowIn(0)
	if !ok {
		t.Fatal("not narrowed")
	}
	expect(t, "the measurement", n.Down, Read([3]float64{math.Sin(angle), 0, math.Cos(angle)}).Data...)
}

func TestCacheSharesEqualMaps(t *testing.T) {
	var c Cache
	h, x, z := gate(circuit.H.On(0)), gate(circuit.X.On(0)), gate(circuit.Z.On(0))
	hx := c.Join(h, x, []int{0})
	if hx != c.Join(z, h, []int{0}) {
		t.Error("xh and hz are two maps")
	}
	if side := c.Join(h, x, []int{Unlinked}); !slices.Equal(side.In, []Width{Qubit, Qubit}) {
		t.Errorf("other links gave a map from %v", side.In)
	}
}
