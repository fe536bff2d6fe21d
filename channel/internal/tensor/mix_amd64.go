//go:build !purego

package tensor

import "golang.org/x/sys/cpu"

// mixRuns is mixRunsPlain, four entries at a time where it can.
func mixRuns(a, b []float64, length, stride, end int, alpha float64) {
	if !cpu.X86.HasAVX2 || length%4 != 0 {
		mixRunsPlain(a, b, length, stride, end, alpha)
		return
	}
	last := end - stride + length - 1
	_, _ = a[last], b[last]
	mixRunsAVX2(&a[0], &b[0], length, stride, end, alpha)
}

// mixRunsAVX2 needs a length that is a positive multiple of 4, and an end that is one of stride.
//
//go:noescape
func mixRunsAVX2(a, b *float64, length, stride, end int, alpha float64)
