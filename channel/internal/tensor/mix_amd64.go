//go:build !purego

package tensor

import (
	"golang.org/x/sys/cpu"

	"github.com/qgossip/qgossip/channel/internal/bloch"
)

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

// addChange is addChangePlain, four entries at a time where it can.
func addChange(out, x []float64, c *bloch.Change, stride int) {
	if !cpu.X86.HasAVX2 || stride%4 != 0 {
		addChangePlain(out, x, c, stride)
		return
	}
	_ = out[len(x)-1]
	addChangeAVX2(&out[0], &x[0], &c[0][0], stride, len(x)/(4*stride))
}

// addChangeAVX2 does a positive number of blocks of four strides, each a multiple of 4.
//
//go:noescape
func addChangeAVX2(out, x, change *float64, stride, blocks int)
