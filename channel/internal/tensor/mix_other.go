//go:build !amd64 || purego

package tensor

func mixRuns(a, b []float64, length, stride, end int, alpha float64) {
	mixRunsPlain(a, b, length, stride, end, alpha)
}
