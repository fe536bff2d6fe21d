package ket

import "math/cmplx"

// ProductError is how far an entry may lie from that of a product. It only
// affects sampling, where no number of shots could show it.
const ProductError = 1e-10

// Largest returns the index of the entry with the largest modulus.
func Largest(entries []complex128) (index int) {
	for i, z := range entries {
		if Abs2(z) > Abs2(entries[index]) {
			index = i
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

// ProductMixtures returns candidates (x, y) for which xu + yv factors between the
// legs in mask and the rest. Every 2×2 minor must then vanish, and each is a
// quadratic form in x and y.
func ProductMixtures(u, v []complex128, mask int) [][2]complex128 {
	var forms [][3]complex128
	for i := range u {
		for j := range i {
			if k, l := i&mask|j&^mask, j&mask|i&^mask; i&mask > j&mask && i&^mask > j&^mask {
				forms = append(forms, [3]complex128{
					u[i]*u[j] - u[k]*u[l], u[i]*v[j] + v[i]*u[j] - u[k]*v[l] - v[k]*u[l], v[i]*v[j] - v[k]*v[l],
				})
			}
		}
	}
	var f, normal [3]complex128
	for _, form := range forms {
		if Weight(form[:]) > Weight(f[:]) {
			f = form
		}
	}
	for _, g := range forms {
		cross := [3]complex128{f[1]*g[2] - f[2]*g[1], f[2]*g[0] - f[0]*g[2], f[0]*g[1] - f[1]*g[0]}
		if Weight(cross[:]) > Weight(normal[:]) {
			normal = cross
		}
	}
	// Two independent forms fix (x², xy, y²) as their cross product. If there is only one, its roots serve.
	if Abs2(normal[0]) < Abs2(normal[2]) {
		normal[0], normal[1] = normal[1], normal[2]
	}
	radical := cmplx.Sqrt(f[1]*f[1] - 4*f[0]*f[2])
	if Abs2(f[1]+radical) < Abs2(f[1]-radical) {
		radical = -radical
	}
	q := -(f[1] + radical) / 2
	return [][2]complex128{{normal[0], normal[1]}, {q, f[0]}, {f[2], q}}
}
