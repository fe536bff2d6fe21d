package ket

import (
	"math"
	"math/cmplx"
)

// ProductError is how far an entry may lie from that of a product. It only
// affects sampling, where no number of shots could show it.
const ProductError = 1e-10

// Largest returns the index of the entry with the largest modulus.
func Largest(entries []complex128) (index int) {
	heaviest := 0.0
	for i, z := range entries {
		if w := Abs2(z); w > heaviest {
			index, heaviest = i, w
		}
	}
	return index
}

// Factors reports whether the entries are a product of a vector on the legs in
// mask and one on the rest. The pivot is the index of the largest.
func Factors(entries []complex128, pivot, mask int) bool {
	allowed := ProductError * ProductError * Abs2(entries[pivot])
	for i, z := range entries {
		if Abs2(z*entries[pivot]-entries[i&mask|pivot&^mask]*entries[pivot&mask|i&^mask]) > allowed {
			return false
		}
	}
	return true
}

// ProductMixtures returns candidates (x, y) of length 1 for which xu + yv factors between the
// legs in mask and the rest. It returns none if every mixture does. Each 2×2 minor must vanish,
// and is a quadratic form in x and y. Those through the heaviest entry are enough to tell.
func ProductMixtures(u, v []complex128, mask int) (candidates [3][2]complex128, count int) {
	pivot, heaviest := 0, 0.0
	for i := range u {
		if w := Abs2(u[i]) + Abs2(v[i]); w > heaviest {
			pivot, heaviest = i, w
		}
	}
	forms := make([]quadratic, 0, 64)
	var f, normal quadratic
	for i := range u {
		if j, k, l := pivot, i&mask|pivot&^mask, pivot&mask|i&^mask; k != i && l != i {
			form := quadratic{u[i]*u[j] - u[k]*u[l], u[i]*v[j] + v[i]*u[j] - u[k]*v[l] - v[k]*u[l], v[i]*v[j] - v[k]*v[l]}
			if forms = append(forms, form); form.weight() > f.weight() {
				f = form
			}
		}
	}
	if f.weight() <= ProductError*ProductError*heaviest {
		return candidates, 0
	}
	for _, g := range forms {
		if cross := (quadratic{f[1]*g[2] - f[2]*g[1], f[2]*g[0] - f[0]*g[2], f[0]*g[1] - f[1]*g[0]}); cross.weight() > normal.weight() {
			normal = cross
		}
	}
	add := func(x, y complex128) {
		if w := Abs2(x) + Abs2(y); w > 0 {
			shrink := complex(1/math.Sqrt(w), 0)
			candidates[count] = [2]complex128{x * shrink, y * shrink}
			count++
		}
	}
	// Two independent forms fix (x², xy, y²) as their cross product. If there is only one, its roots serve.
	if Abs2(normal[0]) < Abs2(normal[2]) {
		normal[0], normal[1] = normal[1], normal[2]
	}
	add(normal[0], normal[1])
	var radical complex128
	const doubleRoot = 1e-28 // the square root of a rounding error would spoil the root
	if square := f[1]*f[1] - 4*f[0]*f[2]; Abs2(square) > doubleRoot*f.weight()*f.weight() {
		radical = cmplx.Sqrt(square)
	}
	if Abs2(f[1]+radical) < Abs2(f[1]-radical) {
		radical = -radical
	}
	q := -(f[1] + radical) / 2
	add(q, f[0])
	add(f[2], q)
	return candidates, count
}

// quadratic holds the coefficients of x², xy and y².
type quadratic [3]complex128

func (q *quadratic) weight() float64 { return Abs2(q[0]) + Abs2(q[1]) + Abs2(q[2]) }
