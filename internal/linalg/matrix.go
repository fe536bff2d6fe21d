// Package linalg holds the small complex matrices that gates, observables and
// reduced states share. Matrices are square, row-major and treated as values:
// no function changes its arguments. It evolves no state.
package linalg

import "math/cmplx"

// Matrix is a square complex matrix. Data holds Dim rows, one after another.
type Matrix struct {
	Dim  int
	Data []complex128
}

// At returns the entry in the given row and column.
func (m Matrix) At(row, col int) complex128 { return m.Data[row*m.Dim+col] }

// Zero returns the zero matrix with dim rows.
func Zero(dim int) Matrix { return Matrix{Dim: dim, Data: make([]complex128, dim*dim)} }

// Identity returns the identity matrix with dim rows.
func Identity(dim int) Matrix {
	m := Zero(dim)
	for i := range dim {
		m.Data[i*dim+i] = 1
	}
	return m
}

// Of builds a matrix from its entries, row by row. Their number must be a square.
func Of(entries ...complex128) Matrix {
	dim := 0
	for dim*dim < len(entries) {
		dim++
	}
	return Matrix{Dim: dim, Data: entries}
}

// Diagonal builds a matrix from its diagonal.
func Diagonal(entries ...complex128) Matrix {
	m := Zero(len(entries))
	for i, v := range entries {
		m.Data[i*m.Dim+i] = v
	}
	return m
}

// Mul returns the product ab, in which b acts first.
func Mul(a, b Matrix) Matrix {
	n := a.Dim
	out := Zero(n)
	for i := range n {
		row := out.Data[i*n : (i+1)*n]
		for k, v := range a.Data[i*n : (i+1)*n] {
			if v == 0 {
				continue
			}
			for j, w := range b.Data[k*n : (k+1)*n] {
				row[j] += v * w
			}
		}
	}
	return out
}

// Dagger returns the conjugate transpose.
func Dagger(m Matrix) Matrix {
	out := Zero(m.Dim)
	for i := range m.Dim {
		for j := range m.Dim {
			out.Data[j*m.Dim+i] = cmplx.Conj(m.At(i, j))
		}
	}
	return out
}

// Kron returns a⊗b, in which a holds the more significant digit.
func Kron(a, b Matrix) Matrix {
	out := Zero(a.Dim * b.Dim)
	for i := range out.Dim {
		for j := range out.Dim {
			out.Data[i*out.Dim+j] = a.At(i/b.Dim, j/b.Dim) * b.At(i%b.Dim, j%b.Dim)
		}
	}
	return out
}

// Scale returns m times a factor.
func Scale(factor complex128, m Matrix) Matrix {
	out := Zero(m.Dim)
	for i, v := range m.Data {
		out.Data[i] = factor * v
	}
	return out
}

// Add returns a+b.
func Add(a, b Matrix) Matrix {
	out := Zero(a.Dim)
	for i, v := range a.Data {
		out.Data[i] = v + b.Data[i]
	}
	return out
}

// Controlled returns m under the given number of leading control qubits.
func Controlled(m Matrix, controls int) Matrix {
	out := Identity(m.Dim << controls)
	corner := out.Dim - m.Dim
	for i := range m.Dim {
		copy(out.Data[(corner+i)*out.Dim+corner:], m.Data[i*m.Dim:(i+1)*m.Dim])
	}
	return out
}

// MaxDifference returns the largest modulus among the entries of a-b.
func MaxDifference(a, b Matrix) float64 {
	largest := 0.0
	for i, v := range a.Data {
		largest = max(largest, cmplx.Abs(v-b.Data[i]))
	}
	return largest
}

// DifferenceUpToPhase is MaxDifference after b is turned by the global phase that fits a best.
func DifferenceUpToPhase(a, b Matrix) float64 {
	var overlap complex128
	for i, v := range a.Data {
		overlap += v * cmplx.Conj(b.Data[i])
	}
	return MaxDifference(a, Scale(cmplx.Rect(1, cmplx.Phase(overlap)), b))
}
