package synth

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/su2"
	"github.com/qgossip/qgossip/internal/linalg"
)

// maxDirectControls is where scratch wires take over from a diagonal gate, whose
// cost doubles with each control.
const maxDirectControls = 4

// Unitary applies m to the targets where all the controls are 1.
func (b *Builder) Unitary(controls, targets []int, m circuit.Matrix) {
	switch {
	case len(controls) > maxDirectControls:
		both := b.Scratch()
		and := circuit.X.On(both).Matrix()
		b.Unitary(controls[:2], []int{both}, and)
		b.Unitary(append(slices.Clone(controls[2:]), both), targets, m)
		b.Unitary(controls[:2], []int{both}, and)
	case len(targets) == 1:
		b.controlled(controls, 1<<len(controls)-1, targets[0], m)
	default:
		start := len(b.Ops)
		b.byRotations(controls, targets, m)
		// Rotations win on a sparse matrix, such as the identity or a diagonal.
		if len(controls) == 0 && len(targets) == 2 && TwoQubitGates(b.Ops[start:]...) > twoQubitCost {
			b.Ops = b.Ops[:start]
			b.twoQubit(targets[0], targets[1], m)
		}
	}
}

// controlled applies m to the target where the controls read value. In the
// eigenbasis of m that is a diagonal gate.
func (b *Builder) controlled(controls []int, value, target int, m circuit.Matrix) {
	g := su2.FromMatrix(m)
	if len(controls) == 0 {
		b.OneQubit(target, g)
		return
	}
	x, y, z := -imag(g.B), real(g.B), -imag(g.A) // the axis about which g turns
	if z < 0 {
		x, y, z = -x, -y, -z
	}
	basis := su2.Identity
	if across := math.Hypot(x, y); across > 0 {
		basis = su2.RY(math.Atan2(across, z)).Then(su2.RZ(math.Atan2(y, x)))
	}
	change := linalg.Of(basis.A, -cmplx.Conj(basis.B), basis.B, cmplx.Conj(basis.A))
	eigen := linalg.Mul(linalg.Dagger(change), linalg.Mul(m, change))
	phases := make([]float64, 2<<len(controls))
	phases[2*value], phases[2*value+1] = cmplx.Phase(eigen.At(0, 0)), cmplx.Phase(eigen.At(1, 1))

	b.OneQubit(target, basis.Inverse())
	if len(controls) == 1 && value == 1 && su2.Round(phases[3]-phases[2]) == math.Pi {
		b.Do(circuit.CZ, controls[0], target)
		b.Turn(circuit.RZ, controls[0], phases[2])
	} else {
		b.Diagonal(append(slices.Clone(controls), target), phases)
	}
	b.OneQubit(target, basis)
}

// byRotations reduces m to a diagonal by Givens rotations. Rows are taken in Gray
// code order, so that each rotation is a controlled gate on one wire.
func (b *Builder) byRotations(controls, targets []int, m circuit.Matrix) {
	wires, offset := slices.Concat(controls, targets), (1<<len(controls)-1)*m.Dim
	gray := func(i int) int { return i ^ i>>1 }
	// What takes the inverse of m to the identity is m.
	left := linalg.Dagger(m)
	for c := range m.Dim - 1 {
		for r := m.Dim - 1; r > c; r-- {
			keep, empty := gray(r-1), gray(r)
			if cmplx.Abs(left.At(empty, gray(c))) <= su2.Rounding/4 {
				continue
			}
			rotation := eliminate(left, keep, empty, gray(c))
			bit := bits.TrailingZeros(uint(keep ^ empty))
			at := len(wires) - 1 - bit
			b.controlled(slices.Delete(slices.Clone(wires), at, at+1), without(offset+keep, bit), wires[at], rotation)
		}
	}
	phases := make([]float64, 1<<len(wires))
	for i := range m.Dim {
		phases[offset+i] = -cmplx.Phase(left.At(i, i))
	}
	b.Diagonal(wires, phases)
}

// eliminate mixes two rows of m so that row empty has 0 in the column. It returns
// the rotation, with the lower row first.
func eliminate(m circuit.Matrix, keep, empty, column int) circuit.Matrix {
	u, v := m.At(keep, column), m.At(empty, column)
	norm := complex(math.Hypot(cmplx.Abs(u), cmplx.Abs(v)), 0)
	u, v = u/norm, v/norm
	for j := range m.Dim {
		k, e := &m.Data[keep*m.Dim+j], &m.Data[empty*m.Dim+j]
		*k, *e = cmplx.Conj(u)**k+cmplx.Conj(v)**e, u**e-v**k
	}
	rotation := linalg.Of(cmplx.Conj(u), cmplx.Conj(v), -v, u)
	if empty < keep {
		slices.Reverse(rotation.Data)
	}
	return rotation
}
