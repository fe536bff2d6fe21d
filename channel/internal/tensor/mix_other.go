//go:build !amd64 || purego

package tensor

import "github.com/qgossip/qgossip/channel/internal/bloch"

func mixRuns(a, b []float64, length, stride, end int, alpha float64) {
	mixRunsPlain(a, b, length, stride, end, alpha)
}

func addChange(out, x []float64, c *bloch.Change, stride int) { addChangePlain(out, x, c, stride) }
