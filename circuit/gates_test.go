package circuit_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	. "github.com/qgossip/qgossip/circuit" //nolint:revive // the tables read as formulas
	"github.com/qgossip/qgossip/internal/linalg"
)

const theta, phi, lambda, gamma = 0.3, -1.1, 2.6, 0.7

func sample(g Gate) Op {
	return g.On([]int{0, 1, 2}[:g.Qubits()]...).With([]float64{theta, phi, lambda, gamma}[:g.Params()]...)
}

func cis(angle float64) complex128 { return cmplx.Exp(complex(0, angle)) }

func times(factors ...Matrix) Matrix {
	product := factors[0]
	for _, m := range factors[1:] {
		product = linalg.Mul(product, m)
	}
	return product
}

// rotation sums the power series of exp(-i angle generator/2).
func rotation(generator Matrix, angle float64) Matrix {
	term := linalg.Identity(generator.Dim)
	sum := term
	for n := 1.0; n < 40; n++ {
		term = linalg.Scale(complex(0, -angle/2/n), linalg.Mul(term, generator))
		sum = linalg.Add(sum, term)
	}
	return sum
}

// closedForms builds each gate from the Pauli matrices, by another route than the table's.
func closedForms() map[Gate]Matrix {
	id, x, y, z := linalg.Of(1, 0, 0, 1), linalg.Of(0, 1, 1, 0), linalg.Of(0, -1i, 1i, 0), linalg.Of(1, 0, 0, -1)
	xx, yy, zz := linalg.Kron(x, x), linalg.Kron(y, y), linalg.Kron(z, z)
	root := func(pauli Matrix, angle float64) Matrix { return linalg.Scale(cis(angle/2), rotation(pauli, angle)) }
	euler := func(a, b, c float64) Matrix { return times(root(z, b), rotation(y, a), root(z, c)) }
	tilted := func(m Matrix, angle float64) Matrix { return times(rotation(z, angle), m, rotation(z, -angle)) }
	forms := map[Gate]Matrix{
		ID: id, X: x, Y: y, Z: z, H: linalg.Scale(1/math.Sqrt2, linalg.Add(x, z)),
		S: root(z, math.Pi/2), Sdg: root(z, -math.Pi/2), T: root(z, math.Pi/4), Tdg: root(z, -math.Pi/4),
		SX: root(x, math.Pi/2), SXdg: root(x, -math.Pi/2), P: root(z, theta),
		RX: rotation(x, theta), RY: rotation(y, theta), RZ: rotation(z, theta),
		U2: euler(math.Pi/2, theta, phi), U3: euler(theta, phi, lambda),
		PRX: tilted(rotation(x, theta), phi), GPi: tilted(x, theta), GPi2: tilted(rotation(x, math.Pi/2), theta),
		RXX: rotation(xx, theta), RYY: rotation(yy, theta), RZZ: rotation(zz, theta),
		Swap:  linalg.Scale(0.5, linalg.Add(linalg.Add(linalg.Identity(4), xx), linalg.Add(yy, zz))),
		ISwap: rotation(linalg.Add(xx, yy), -math.Pi/2),
		ECR:   times(rotation(linalg.Kron(z, x), -math.Pi/4), linalg.Kron(x, id), rotation(linalg.Kron(z, x), math.Pi/4)),
	}
	control := func(m Matrix) Matrix {
		return linalg.Add(linalg.Kron(linalg.Diagonal(1, 0), linalg.Identity(m.Dim)), linalg.Kron(linalg.Diagonal(0, 1), m))
	}
	for g, base := range map[Gate]Gate{CX: X, CY: Y, CZ: Z, CH: H, CSX: SX, CRX: RX, CRY: RY, CRZ: RZ, CP: P, CU3: U3, CSwap: Swap} {
		forms[g] = control(forms[base])
	}
	forms[CU], forms[CCX] = control(linalg.Scale(cis(gamma), forms[U3])), control(control(x))
	return forms
}

func TestTable(t *testing.T) {
	forms, names := closedForms(), map[string]bool{}
	for _, g := range Gates() {
		if names[g.String()] || g.String() == "" {
			t.Errorf("gate %d has the name %q", g, g)
		}
		names[g.String()] = true
		want, hasForm := forms[g]
		if g.IsUnitary() != (hasForm || g == Unitary) {
			t.Errorf("%s: IsUnitary is %v", g, g.IsUnitary())
		}
		if !hasForm {
			continue
		}
		m := sample(g).Matrix()
		if m.Dim != 1<<g.Qubits() {
			t.Fatalf("%s has %d rows", g, m.Dim)
		}
		if d := linalg.MaxDifference(linalg.Mul(m, linalg.Dagger(m)), linalg.Identity(m.Dim)); !(d < 1e-15) {
			t.Errorf("%s is %g from unitary", g, d)
		}
		if d := linalg.MaxDifference(m, want); !(d < 1e-14) {
			t.Errorf("%s is %g from its closed form", g, d)
		}
	}
	if Gate(0).String() != "invalid" || Gate(200).String() != "invalid" {
		t.Error("a gate outside the table has a name")
	}
}

func TestSplitCountsBothKindsOfControl(t *testing.T) {
	op := Op{Gate: CSwap, Controls: 1, Qubits: []int{7, 5, 3, 1}}
	controls, targets, m := op.Split()
	if !slices.Equal(controls, []int{7, 5}) || !slices.Equal(targets, []int{3, 1}) || m.Dim != 4 {
		t.Errorf("controls %v, targets %v, %d rows", controls, targets, m.Dim)
	}
	if whole := op.Matrix(); whole.At(0b1101, 0b1110) != 1 || whole.At(0b0101, 0b0101) != 1 {
		t.Error("the exchange must happen just when both controls are 1")
	}
}
