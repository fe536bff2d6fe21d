package synth

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gatetest"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/text/number"
)

const tolerance = 3e-14

// expand checks that op becomes elementary gates with its matrix, which leave
// their scratch wires in 0. It returns the number of two-qubit gates.
func expand(t *testing.T, op circuit.Op) int {
	t.Helper()
	wires := len(op.Qubits)
	b := Builder{Wires: wires}
	b.Expand(op)
	for _, made := range b.Ops {
		if made.Controls > 0 || len(made.Qubits) > 1 && made.Gate != circuit.CX && made.Gate != circuit.CZ {
			t.Fatalf("%v became %v, which is not elementary", op, made)
		}
	}
	got, scratch := linalg.Zero(1<<wires), b.Wires-wires
	for column := range got.Dim {
		state := gatetest.Column(b.Wires, b.Ops, column<<scratch)
		for row := range got.Dim {
			got.Data[row*got.Dim+column] = state[row<<scratch]
		}
	}
	if d := linalg.DifferenceUpToPhase(got, gatetest.Matrix(wires, op)); d > tolerance {
		t.Fatalf("%v is off by %g", op, d)
	}
	return TwoQubitGates(b.Ops...)
}

func TestEveryGateExpands(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, gate := range circuit.Gates() {
		for controls := range 3 {
			if gate.IsUnitary() && gate != circuit.Unitary {
				op := gatetest.WithAngles(rng, gate.On(rng.Perm(gate.Qubits()+controls)...))
				op.Controls = uint8(controls)
				expand(t, op)
			}
		}
	}
	expand(t, circuit.Op{Gate: circuit.H, Controls: maxDirectControls + 1, Qubits: rng.Perm(maxDirectControls + 2)})
}

func TestGatesTakeTheirTextbookCounts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for gate, want := range map[circuit.Gate]int{
		circuit.CY: 1, circuit.CH: 1, circuit.ECR: 1, circuit.CRY: 2, circuit.CU: 2, circuit.RZZ: 2, circuit.RXX: 2,
		circuit.RYY: 2, circuit.ISwap: 2, circuit.Swap: 3, circuit.CCX: 6, circuit.CSwap: 7,
	} {
		if got := expand(t, gatetest.WithAngles(rng, gate.On(number.UpTo(gate.Qubits())...))); got != want {
			t.Errorf("%s takes %d two-qubit gates, want %d", gate, got, want)
		}
	}
}

func unitary(m circuit.Matrix, wires []int) circuit.Op {
	return circuit.Op{Gate: circuit.Unitary, Qubits: wires, Operators: &circuit.Operators{Matrices: []circuit.Matrix{m}}}
}

// Products of a few named gates have the equal eigenvalues that trouble the decomposition.
func TestTwoWiresNeedAtMostThreeGates(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for range 1000 {
		ops := []circuit.Op{circuit.RXX.On(0, 1).With(math.Pow(10, -20*rng.Float64()))}[:rng.IntN(2)]
		for range rng.IntN(8) {
			ops = append(ops, gatetest.RandomGate(rng, 2))
		}
		if got := expand(t, unitary(gatetest.Matrix(2, ops...), rng.Perm(2))); got > 3 {
			t.Fatalf("%v took %d two-qubit gates", ops, got)
		}
	}
}

func TestAnyUnitary(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, wires := range []int{1, 2, 2, 2, 3, 3, 4} {
		_, rows := linalg.Eigen(gatetest.RandomHermitian(rng, 1<<wires))
		expand(t, unitary(linalg.Of(slices.Concat(rows...)...), rng.Perm(wires)))
	}
	var b Builder
	if b.Unitary(nil, number.UpTo(3), linalg.Identity(8)); len(b.Ops) > 0 {
		t.Errorf("the identity took %v", b.Ops)
	}
}

// prepare checks the preparation of a state, and returns its two-qubit gates.
func prepare(t *testing.T, wires int, want []complex128) int {
	t.Helper()
	cmplxs.ScaleReal(1/cmplxs.Norm(want, 2), want)
	var b Builder
	b.State(number.UpTo(wires), want)
	got := gatetest.Column(wires, b.Ops, 0)
	cmplxs.Scale(cmplx.Rect(1, cmplx.Phase(cmplxs.Dot(got, want))), got)
	if d := cmplxs.Distance(got, want, math.Inf(1)); !(d <= tolerance) {
		t.Fatalf("%v is off by %g", want, d)
	}
	return TwoQubitGates(b.Ops...)
}

func TestAnyState(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 200 {
		wires := 1 + rng.IntN(6)
		state := gatetest.RandomState(rng, 1<<wires)
		if sparse := rng.IntN(3); sparse > 0 {
			for _, i := range rng.Perm(len(state))[1:] {
				state[i] = []complex128{0, 0, 0, 1, -1, 1i}[rng.IntN(3*sparse)]
			}
		}
		if got := prepare(t, wires, state); got >= 2<<wires {
			t.Errorf("%d wires took %d two-qubit gates", wires, got)
		}
	}
}

func TestSimpleStatesAreCheap(t *testing.T) {
	for _, c := range []struct {
		wires, gates int
		state        []complex128
	}{
		{2, 0, []complex128{0, 0, 1i, 0}},
		{2, 0, []complex128{1, -1, 1i, -1i}},
		{2, 1, []complex128{0, 1, -1, 0}},
		{3, 2, []complex128{1, 0, 0, 0, 0, 0, 0, 1}},
		{3, 4, []complex128{1, 2, 3, 4, 5, 6, 7, 9}},
	} {
		if got := prepare(t, c.wires, c.state); got != c.gates {
			t.Errorf("%v takes %d two-qubit gates, want %d", c.state, got, c.gates)
		}
	}
}
