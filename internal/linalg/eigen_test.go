package linalg

import (
	"math"
	"testing"
)

func TestEigenRebuildsADegenerateMatrix(t *testing.T) {
	y := Of(0, -1i, 1i, 0)
	h := Add(Kron(y, Identity(2)), Kron(Identity(2), Of(0, 1, 1, 0)))
	values, vectors := Eigen(h)
	for i, want := range []float64{2, 0, 0, -2} {
		if !(math.Abs(values[i]-want) <= 1e-14) || !(math.Abs(Eigenvalues(h)[i]-want) <= 1e-14) {
			t.Errorf("eigenvalue %d is %g, want %g", i, values[i], want)
		}
	}
	basis := Zero(4)
	for k, vector := range vectors {
		for i, v := range vector {
			basis.Data[i*4+k] = v
		}
	}
	if d := MaxDifference(Mul(Dagger(basis), basis), Identity(4)); !(d <= 1e-14) {
		t.Errorf("the vectors are %g from orthonormal", d)
	}
	if d := MaxDifference(Mul(basis, Mul(Diagonal(2, 0, 0, -2), Dagger(basis))), h); !(d <= 1e-14) {
		t.Errorf("the rebuilt matrix is off by %g", d)
	}
}
