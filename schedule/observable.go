package schedule

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// Observable is what is measured on each node.
type Observable struct {
	// Name is x, y, z, bloch or matrix.
	Name string
	// Matrix is Hermitian, with one row for each level.
	Matrix circuit.Matrix
}

// Axis returns the observable x, y or z for nodes of the given dimension: twice
// that component of the spin, divided by dimension-1, so that its values go from
// 1 down to -1 in equal steps. For a qubit it is the Pauli matrix.
func Axis(name string, dimension int) (Observable, bool) {
	m := linalg.Zero(dimension)
	top := float64(dimension - 1)
	raising, offDiagonal := map[string]complex128{"x": 1, "y": -1i}[name]
	if !offDiagonal && name != "z" {
		return Observable{}, false
	}
	for j := range dimension {
		if level := float64(j); !offDiagonal {
			m.Data[j*dimension+j] = complex(1-2*level/top, 0)
		} else if j > 0 {
			entry := raising * complex(math.Sqrt(level*(top+1-level))/top, 0)
			m.Data[(j-1)*dimension+j], m.Data[j*dimension+j-1] = entry, cmplx.Conj(entry)
		}
	}
	return Observable{Name: name, Matrix: m}, true
}

// Eigenbasis returns the eigenvalues, largest first, and orthonormal eigenvectors.
// Measuring a node gives the outcome j for vector j. Equal eigenvalues are
// returned exactly equal, though their outcomes differ.
func (o Observable) Eigenbasis() (values []float64, vectors [][]complex128) {
	values, vectors = linalg.Eigen(o.Matrix)
	sameWithin := 1e-10 * max(math.Abs(values[0]), math.Abs(values[len(values)-1]))
	for j := 1; j < len(values); j++ {
		if values[j-1]-values[j] <= sameWithin {
			values[j] = values[j-1]
		}
	}
	return values, vectors
}

// Rotation returns the unitary on a node's qubits that takes eigenvector j to the
// basis state j. It leaves the unused levels of the encoding alone.
func (o Observable) Rotation() circuit.Matrix {
	_, vectors := o.Eigenbasis()
	m := linalg.Identity(1 << bits.Len(uint(len(vectors)-1)))
	for j, vector := range vectors {
		for i, v := range vector {
			m.Data[j*m.Dim+i] = cmplx.Conj(v)
		}
	}
	return m
}
