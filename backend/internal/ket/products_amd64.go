//go:build !purego

package ket

import "golang.org/x/sys/cpu"

// vectorised returns how many of n amplitudes the assembly takes.
func vectorised(n int) int {
	const group = 8
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return 0
	}
	return n - n%group
}

func dotVectorised(a, b []complex128) (done int, sum complex128) {
	if done = vectorised(len(a)); done > 0 {
		sum = complex(dotAVX2(a[:done], b[:done]))
	}
	return done, sum
}

func addScaledVectorised(sum []complex128, factor complex128, v []complex128) (done int) {
	if done = vectorised(len(sum)); done > 0 {
		addScaledAVX2(sum[:done], v[:done], real(factor), imag(factor))
	}
	return done
}

//go:noescape
func dotAVX2(a, b []complex128) (re, im float64)

//go:noescape
func addScaledAVX2(sum, v []complex128, re, im float64)
