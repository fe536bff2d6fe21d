package qasm

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// statementFor applies a named gate to all of a register, after the given number of controls.
func statementFor(modifiers, name string, params []float64, qubits int) string {
	var operands []string
	for i := range qubits {
		operands = append(operands, fmt.Sprintf("q[%d]", i))
	}
	angles := strings.ReplaceAll(strings.Trim(fmt.Sprint(params), "[]"), " ", ", ")
	return fmt.Sprintf("qubit[%d] q; %s %s(%s) %s;", qubits, modifiers, name, angles, strings.Join(operands, ", "))
}

func TestProductPlacesOperands(t *testing.T) {
	// cx from qubit 1 to qubit 0 exchanges |01> and |11>.
	wantMatrix(t, "qubit[2] q; cx q[1], q[0];", linalg.Of(1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0))
	wantMatrix(t, "qubit q; x q; s q;", linalg.Of(0, 1, 1i, 0))
}

func TestModifiersOnEveryGate(t *testing.T) {
	flip := linalg.Of(0, 1, 1, 0)
	for _, op := range everyGate() {
		m, n := op.Matrix(), len(op.Qubits)
		text := func(modifiers string, controls int) string {
			return statementFor(modifiers, op.Gate.String(), op.Params, n+controls)
		}
		flipFirst := linalg.Kron(flip, linalg.Identity(m.Dim))
		wantMatrix(t, text("inv @", 0), linalg.Dagger(m))
		wantMatrix(t, text("ctrl(2) @", 2), linalg.Controlled(m, 2))
		wantMatrix(t, text("negctrl @", 1), linalg.Mul(flipFirst, linalg.Mul(linalg.Controlled(m, 1), flipFirst)))
		wantMatrix(t, text("ctrl @ pow(-2) @", 1), linalg.Controlled(linalg.Dagger(linalg.Mul(m, m)), 1))
		wantMatrix(t, text("pow(4) @ ctrl @ pow(0.25) @", 1), linalg.Controlled(m, 1))
	}
}

func TestFractionalPowersTakeThePrincipalBranch(t *testing.T) {
	wantMatrix(t, "qubit q; pow(0.5) @ x q;", circuit.SX.On(0).Matrix())
	wantMatrix(t, "qubit q; pow(0.25) @ z q;", circuit.T.On(0).Matrix())
	wantMatrix(t, "qubit q; inv @ pow(0.5) @ z q;", linalg.Diagonal(1, -1i))
	wantMatrix(t, "qubit q; gate g a { pow(0.5) @ z a; } inv @ g q;", linalg.Diagonal(1, -1i))
	wantMatrix(t, "qubit q; gate g a { p(1.5*pi) a; } pow(0.5) @ g q;", linalg.Diagonal(1, cmplx.Rect(1, -math.Pi/4)))
	wantMatrix(t, "qubit q; ctrl @ pow(0.5) @ gphase(pi) q;", linalg.Diagonal(1, 1i))
	// These eigenphases have the same cosine at the first angle that is tried.
	wantMatrix(t, "qubit q; gate g a { gphase(-1); rx(1) a; } pow(0.5) @ g q;",
		linalg.Scale(cmplx.Rect(1, -0.5), circuit.RX.On(0).With(0.5).Matrix()))
}

func TestPhasesCountUnderControl(t *testing.T) {
	wantMatrix(t, "qubit[2] q; gate g a { gphase(pi/2); z a; } ctrl @ g q[0], q[1];", linalg.Diagonal(1, 1, 1i, -1i))
	// This s is the table's only up to a phase, which a control or a root reveals.
	const ownS = "gate s a { rz(pi/2) a; } "
	eighth := cmplx.Rect(1, math.Pi/4)
	wantMatrix(t, ownS+"qubit[2] q; ctrl @ s q[0], q[1];", linalg.Diagonal(1, 1, 1/eighth, eighth))
	wantMatrix(t, ownS+"qubit q; pow(0.5) @ s q;", circuit.RZ.On(0).With(math.Pi/4).Matrix())
}

// The matrices are those in the vendors' documentation.
func TestGatesWithoutARow(t *testing.T) {
	const theta = 0.6
	e, c, s := cmplx.Rect(1, theta), complex(math.Cos(theta/2), 0), complex(0, math.Sin(theta/2))
	sum, difference := cmplx.Rect(1, 0.2+0.9), cmplx.Rect(1, 0.2-0.9)
	eighth := cmplx.Rect(1, math.Pi/4)
	for _, g := range []struct {
		name   string
		params []float64
		want   linalg.Matrix
	}{
		{"u0", []float64{theta}, linalg.Identity(2)},
		{"cs", nil, linalg.Diagonal(1, 1, 1, 1i)},
		{"csdg", nil, linalg.Diagonal(1, 1, 1, -1i)},
		{"ccz", nil, linalg.Diagonal(1, 1, 1, 1, 1, 1, 1, -1)},
		{"c3x", nil, linalg.Controlled(linalg.Of(0, 1, 1, 0), 3)},
		{"c4x", nil, linalg.Controlled(linalg.Of(0, 1, 1, 0), 4)},
		{"c3sqrtx", nil, linalg.Controlled(linalg.Of(.5+.5i, .5-.5i, .5-.5i, .5+.5i), 3)},
		{"rccx", nil, linalg.Controlled(linalg.Of(1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 0, -1i, 0, 0, 1i, 0), 1)},
		{"rc3x", nil, linalg.Controlled(linalg.Of(1i, 0, 0, 0, 0, -1i, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0), 2)},
		{"ZZ", nil, linalg.Diagonal(1/eighth, eighth, eighth, 1/eighth)},
		{"Rxxyyzz", []float64{math.Pi / 2, math.Pi / 2, math.Pi / 2}, linalg.Scale(1/eighth, circuit.Swap.On(0, 1).Matrix())},
		{"xy", []float64{theta}, linalg.Of(1, 0, 0, 0, 0, c, s, 0, 0, s, c, 0, 0, 0, 0, 1)},
		{"pswap", []float64{theta}, linalg.Of(1, 0, 0, 0, 0, 0, e, 0, 0, e, 0, 0, 0, 0, 0, 1)},
		{"cphaseshift00", []float64{theta}, linalg.Diagonal(e, 1, 1, 1)},
		{"cphaseshift01", []float64{theta}, linalg.Diagonal(1, e, 1, 1)},
		{"cphaseshift10", []float64{theta}, linalg.Diagonal(1, 1, e, 1)},
		{"ms", []float64{0.2, 0.9, theta}, linalg.Of(c, 0, 0, -s/sum, 0, c, -s/difference, 0, 0, -s*difference, c, 0, -s*sum, 0, 0, c)},
	} {
		wantMatrix(t, statementFor("ctrl @", g.name, g.params, 1+library()[g.name].qubits), linalg.Controlled(g.want, 1))
	}
}
