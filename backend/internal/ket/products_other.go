//go:build !amd64 || purego

package ket

func dotVectorised(_, _ []complex128) (done int, sum complex128) { return 0, 0 }

func addScaledVectorised([]complex128, complex128, []complex128) (done int) { return 0 }
