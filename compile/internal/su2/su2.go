// Package su2 is the algebra of one-qubit gates, up to a global phase.
package su2

import (
	"math"
	"math/cmplx"

	"github.com/qgossip/qgossip/circuit"
)

// Rounding is the most that an angle is moved to make it a round one. It covers
// the rounding of a dozen products and no more: a proof adds up what is moved.
const Rounding = 4e-15

// Gate is the matrix [[A, -conj(B)], [B, conj(A)]], which takes |0> to (A, B).
type Gate struct{ A, B complex128 }

// Common gates.
var (
	Identity = Gate{A: 1}
	X        = Gate{B: -1i}
	Z        = Gate{A: -1i}
	H        = Gate{A: -1i / math.Sqrt2, B: -1i / math.Sqrt2}
	Sdg      = Gate{A: (1 + 1i) / math.Sqrt2}
)

// RZ is the turn about Z.
func RZ(angle float64) Gate { return Gate{A: cmplx.Rect(1, -angle/2)} }

// RY is the turn about Y.
func RY(angle float64) Gate {
	sin, cos := math.Sincos(angle / 2)
	return Gate{complex(cos, 0), complex(sin, 0)}
}

// RX is the turn about X.
func RX(angle float64) Gate {
	sin, cos := math.Sincos(angle / 2)
	return Gate{complex(cos, 0), complex(0, -sin)}
}

// FromMatrix returns the gate of a unitary matrix with two rows.
func FromMatrix(m circuit.Matrix) Gate {
	phase := cmplx.Conj(cmplx.Sqrt(m.Data[0]*m.Data[3] - m.Data[1]*m.Data[2]))
	return Gate{m.Data[0] * phase, m.Data[2] * phase}
}

// FromOp returns the gate of a unitary operation on one qubit.
func FromOp(op *circuit.Op) Gate {
	switch op.Gate { // the common ones, without building a matrix
	case circuit.H:
		return H
	case circuit.X:
		return X
	case circuit.Z:
		return Z
	case circuit.S:
		return Sdg.Inverse()
	case circuit.Sdg:
		return Sdg
	case circuit.RX:
		return RX(op.Params[0])
	case circuit.RY:
		return RY(op.Params[0])
	case circuit.RZ:
		return RZ(op.Params[0])
	}
	return FromMatrix(op.Matrix())
}

// Then returns g followed by next.
func (g Gate) Then(next Gate) Gate {
	return Gate{next.A*g.A - cmplx.Conj(next.B)*g.B, next.B*g.A + cmplx.Conj(next.A)*g.B}
}

// Inverse returns the gate that undoes g.
func (g Gate) Inverse() Gate { return Gate{cmplx.Conj(g.A), -g.B} }

// Euler is a gate as rz(Before), then ry(Tilt), then rz(After).
type Euler struct{ Before, Tilt, After float64 }

// Euler returns the angles of g, each as Round leaves it. Tilt is in [0, π], and
// at either end Before is 0.
func (g Gate) Euler() Euler {
	switch tilt := Round(2 * math.Atan2(cmplx.Abs(g.B), cmplx.Abs(g.A))); tilt {
	case 0:
		return Euler{After: Round(-cmplx.Phase(g.A * g.A))}
	case math.Pi:
		return Euler{Tilt: tilt, After: Round(cmplx.Phase(g.B * g.B))}
	default:
		return Euler{Round(-cmplx.Phase(g.A * g.B)), tilt, Round(cmplx.Phase(g.B * cmplx.Conj(g.A)))}
	}
}

// Round brings an angle into (-π, π], and onto a multiple of π/4 if it is within Rounding of one.
func Round(angle float64) float64 {
	angle -= 2 * math.Pi * math.Round(angle/(2*math.Pi))
	eighths := math.Round(angle / (math.Pi / 4))
	switch {
	case math.Abs(angle-eighths*(math.Pi/4)) > Rounding:
		return angle
	case eighths == 0:
		return 0 // never -0
	case eighths == -4:
		return math.Pi
	}
	return eighths * (math.Pi / 4)
}
