package ket

import "gonum.org/v1/gonum/cmplxs"

// These two loops are nearly all the work of Compress and Reduce. Where the
// processor has AVX2, assembly takes all but the last few amplitudes.

// Dot returns <a|b>. The vectors have one length.
func Dot(a, b []complex128) complex128 {
	done, sum := dotVectorised(a, b)
	return sum + cmplxs.Dot(a[done:], b[done:])
}

// AddScaled adds factor times v to sum, which has the same length.
func AddScaled(sum []complex128, factor complex128, v []complex128) {
	done := addScaledVectorised(sum, factor, v)
	cmplxs.AddScaled(sum[done:], factor, v[done:])
}

// Abs2 returns the squared modulus.
func Abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// Weight returns the squared length.
func Weight(amplitudes []complex128) float64 { return real(Dot(amplitudes, amplitudes)) }
