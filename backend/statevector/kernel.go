package statevector

import "github.com/qgossip/qgossip/backend/internal/ket"

// kernel is a gate made ready to be applied to many tiles.
type kernel struct {
	ket.Gate
	// fixed masks the controls and the targets.
	fixed int
	// lanes holds the matrix as the vector instructions want it, if they are used.
	lanes []float64
}

func newKernel(g ket.Gate) kernel {
	return kernel{Gate: g, fixed: support(g), lanes: lanesOf(g)}
}

func (k *kernel) apply(tile []complex128) {
	if !k.applyVectorised(tile) {
		k.applyPlain(tile)
	}
}

// applyPlain is the plain Go twin of the assembly.
func (k *kernel) applyPlain(tile []complex128) {
	switch len(k.Targets) {
	case 1:
		m, one := [4]complex128(k.Matrix.Data), 1<<k.Targets[0]
		for i := 0; i < len(tile); i = ket.Next(i, k.fixed) {
			at := tile[i|k.Controls:]
			a, b := at[0], at[one]
			at[0], at[one] = m[0]*a+m[1]*b, m[2]*a+m[3]*b
		}
	case 2:
		m, two, one := [16]complex128(k.Matrix.Data), 1<<k.Targets[0], 1<<k.Targets[1]
		for i := 0; i < len(tile); i = ket.Next(i, k.fixed) {
			at := tile[i|k.Controls:]
			a, b, c, d := at[0], at[one], at[two], at[two|one]
			at[0] = m[0]*a + m[1]*b + m[2]*c + m[3]*d
			at[one] = m[4]*a + m[5]*b + m[6]*c + m[7]*d
			at[two] = m[8]*a + m[9]*b + m[10]*c + m[11]*d
			at[two|one] = m[12]*a + m[13]*b + m[14]*c + m[15]*d
		}
	default:
		k.Apply(tile)
	}
}
