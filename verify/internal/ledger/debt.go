package ledger

import (
	"math"
	"math/cmplx"

	"github.com/qgossip/qgossip/circuit"
)

// Pay appends the gates that pay a debt on the wire, or with undo their inverse.
func Pay(ops []circuit.Op, wire int, debt [3]float64, undo bool) []circuit.Op {
	angles := [3]float64{debt[2], debt[0], debt[1]}
	if undo {
		angles = [3]float64{-debt[1], -debt[0], -debt[2]}
	}
	for i, gate := range [3]circuit.Gate{circuit.RZ, circuit.RY, circuit.RZ} {
		if angles[i] != 0 {
			ops = append(ops, gate.On(wire).With(angles[i]))
		}
	}
	return ops
}

// Angles returns the debt for the gate of determinant 1 whose first column is a real multiple of the given one.
func Angles(top, bottom complex128) [3]float64 {
	upper, lower := cmplx.Phase(top), cmplx.Phase(bottom)
	if bottom == 0 {
		lower = upper // any will do, and this one saves a gate
	}
	return [3]float64{2 * math.Atan2(cmplx.Abs(bottom), cmplx.Abs(top)), lower - upper, -lower - upper}
}
