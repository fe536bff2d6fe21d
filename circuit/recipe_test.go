package circuit_test

import (
	"slices"
	"testing"

	. "github.com/qgossip/qgossip/circuit" //nolint:revive // as in the table's test
	"github.com/qgossip/qgossip/internal/linalg"
)

// product multiplies out operations on the first n qubits, entry by entry.
func product(n int, ops ...Op) Matrix {
	whole := linalg.Identity(1 << n)
	for _, op := range ops {
		split := func(index int) (own, rest int) {
			rest = index
			for _, q := range op.Qubits {
				own, rest = own<<1|index>>(n-1-q)&1, rest&^(1<<(n-1-q))
			}
			return own, rest
		}
		m, wide := op.Matrix(), Matrix{Dim: 1 << n, Data: make([]complex128, 1<<(2*n))}
		for i := range wide.Data {
			row, restOfRow := split(i >> n)
			if col, restOfCol := split(i % wide.Dim); restOfRow == restOfCol {
				wide.Data[i] = m.At(row, col)
			}
		}
		whole = linalg.Mul(wide, whole)
	}
	return whole
}

func controlled(op Op) Op {
	op.Controls, op.Qubits = 1, append([]int{len(op.Qubits)}, op.Qubits...)
	return op
}

var inQelib1 = []Gate{ID, X, Y, Z, H, S, Sdg, T, Tdg, RX, RY, RZ, P, U2, U3, CX, CY, CZ, CH, CRZ, CP, CCX}

func TestEachRowAgreesWithItsMatrix(t *testing.T) {
	for _, g := range Gates() {
		if !g.IsUnitary() || g == Unitary {
			if op := g.On(0); op.Inverse() != nil || op.Expansion() != nil || g.Controlled() != 0 {
				t.Errorf("%s is not a named gate, and has a gate's facts", g)
			}
			continue
		}
		checkRecipes(t, sample(g))
		checkRecipes(t, controlled(sample(g)))
		for _, part := range sample(g).Expansion() {
			if !slices.Contains(inQelib1, part.Gate) {
				t.Errorf("%s expands to %s", g, part.Gate)
			}
		}
		for _, entry := range sample(g).Matrix().Data {
			if x, y := 2*real(entry), 2*imag(entry); g.Roundoff() == 0 && (x != float64(int(x)) || y != float64(int(y))) {
				t.Errorf("%s is called exact, and has the entry %v", g, entry)
			}
		}
	}
}

func checkRecipes(t *testing.T, op Op) {
	t.Helper()
	g, n := op.Gate, len(op.Qubits)
	same := func(what string, got, want Matrix) {
		if d := linalg.MaxDifference(got, want); !(d < 1e-14) {
			t.Errorf("the %s of %s under %d controls is off by %g", what, g, op.Controls, d)
		}
	}
	same("inverse", product(n, op.Inverse()...), linalg.Dagger(product(n, op)))
	if !slices.Contains(inQelib1, g) {
		same("expansion", product(n, op.Expansion()...), product(n, op))
	}
	if row := g.Controlled(); row != 0 && op.Controls == 1 {
		same("controlled form", row.On(op.Qubits...).With(op.Params...).Matrix(), op.Matrix())
	}
}
