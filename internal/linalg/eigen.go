package linalg

import (
	"cmp"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// factorReal diagonalises [[Re, -Im], [Im, Re]], which has each eigenvalue of
// the Hermitian h twice. gonum has no complex eigensolver.
func factorReal(h Matrix, vectors bool) *mat.EigenSym {
	n := h.Dim
	embedded := mat.NewSymDense(2*n, nil)
	for i := range n {
		for j := range n {
			v := h.At(i, j)
			embedded.SetSym(i, j, real(v))
			embedded.SetSym(n+i, n+j, real(v))
			embedded.SetSym(i, n+j, -imag(v))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(embedded, vectors) {
		panic("linalg: a Hermitian matrix with entries that are not finite")
	}
	return &eigen
}

// Eigenvalues returns the eigenvalues of the Hermitian h, largest first.
func Eigenvalues(h Matrix) []float64 {
	doubled := factorReal(h, false).RawValues()
	values := make([]float64, h.Dim)
	for i := range values {
		values[i] = doubled[len(doubled)-1-2*i]
	}
	return values
}

// Eigen returns the eigenvalues of the Hermitian h, largest first, and
// orthonormal eigenvectors to match.
func Eigen(h Matrix) (values []float64, vectors [][]complex128) {
	n := h.Dim
	eigen := factorReal(h, true)
	var columns mat.Dense
	eigen.VectorsTo(&columns)

	type pair struct {
		value  float64
		vector []complex128
	}
	candidates := make([]pair, 2*n)
	for k := range candidates {
		vector := make([]complex128, n)
		for i := range vector {
			vector[i] = complex(columns.At(i, k), columns.At(n+i, k))
		}
		candidates[k] = pair{eigen.RawValues()[k], vector}
	}
	// The candidates span each complex direction twice. Gram-Schmidt on the
	// longest remainder picks one of each, also within a degenerate space.
	for k := range n {
		longest, length := k, 0.0
		for i := k; i < len(candidates); i++ {
			if norm := cmplxs.Norm(candidates[i].vector, 2); norm > length+1e-9 {
				longest, length = i, norm
			}
		}
		candidates[k], candidates[longest] = candidates[longest], candidates[k]
		chosen := candidates[k].vector
		cmplxs.Scale(cmplx.Rect(1/length, -cmplx.Phase(chosen[cmplxs.MaxAbsIdx(chosen)])), chosen)
		for _, other := range candidates[k+1:] {
			cmplxs.AddScaled(other.vector, -cmplxs.Dot(chosen, other.vector), chosen)
		}
	}
	slices.SortStableFunc(candidates[:n], func(a, b pair) int { return cmp.Compare(b.value, a.value) })
	for _, p := range candidates[:n] {
		values, vectors = append(values, p.value), append(vectors, p.vector)
	}
	return values, vectors
}
