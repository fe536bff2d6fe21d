package blocks

import (
	"math"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
)

func build(t *testing.T, c *circuit.Circuit, observed ...int) *Network {
	t.Helper()
	job := backend.Job{Circuit: c}
	for _, q := range observed {
		job.Observables = append(job.Observables, backend.Observable{Letters: "z", Qubits: []int{q}})
	}
	request, err := job.ResolveExpectations()
	if err != nil {
		t.Fatal(err)
	}
	n, err := Build(t.Context(), request, 1)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// borrowing is gates between two qubits by way of a third, which it resets first.
func borrowing(a, spare, b int) []circuit.Op {
	ops := []circuit.Op{circuit.Reset.On(spare)}
	for range 3 {
		ops = append(ops, circuit.RX.On(spare).With(0.4), circuit.CX.On(spare, a), circuit.CX.On(b, spare))
	}
	return ops
}

func TestGatesAroundABorrowedQubitMakeOneBlockInAnyOrder(t *testing.T) {
	layers := [][2][]circuit.Op{{borrowing(0, 4, 1), borrowing(2, 5, 3)}, {borrowing(1, 4, 2), borrowing(3, 5, 0)}}
	inTurn, interleaved := circuit.New(6), circuit.New(6)
	for _, layer := range append(layers, layers...) {
		inTurn.Add(layer[0]...).Add(layer[1]...)
		for i := range layer[0] {
			interleaved.Add(layer[0][i], layer[1][i])
		}
	}
	for name, c := range map[string]*circuit.Circuit{"in turn": inTurn, "interleaved": interleaved} {
		if n := build(t, c, 0, 1, 2, 3); len(n.Blocks) > 8 || len(n.Source) > 16 {
			t.Errorf("%s: %d blocks and %d bonds, want at most 8 and 16", name, len(n.Blocks), len(n.Source))
		}
	}
}

func TestWhatIsNotObservedMakesNoBlock(t *testing.T) {
	c := circuit.New(6).Add(borrowing(0, 1, 2)...).Add(borrowing(3, 4, 5)...).Add(borrowing(2, 4, 3)...)
	if n := build(t, c, 0); len(n.Blocks) != 1 || len(n.Source) != 1 {
		t.Errorf("%d blocks and %d bonds, want one of each", len(n.Blocks), len(n.Source))
	}
}

func TestANearlyCleanQubitHasSmallLetters(t *testing.T) {
	const angle = 0.2
	c := circuit.New(2).Add(circuit.RY.On(0).With(angle), circuit.CX.On(0, 1))
	cut := len(c.Ops)
	c.Add(circuit.CX.On(1, 0))
	request, err := backend.Job{Circuit: c, Observables: []backend.Observable{
		{Letters: "z", Qubits: []int{0}, Omit: len(c.Ops) - cut}, {Letters: "z", Qubits: []int{0}},
	}}.ResolveExpectations()
	if err != nil {
		t.Fatal(err)
	}
	n, err := Build(t.Context(), request, 1)
	if err != nil {
		t.Fatal(err)
	}
	// The second bond is qubit 1, which is 1 with the probability sin²(angle/2), and has ⟨XX⟩ = sin(angle) with qubit 0.
	for letter, want := range []float64{1, math.Sin(angle), math.Sin(angle), math.Pow(math.Sin(angle/2), 2)} {
		if got := n.Size[4+letter]; !(got >= want && got <= want+1e-9) {
			t.Errorf("letter %d has the size %v, want %v", letter, got, want)
		}
	}
}
