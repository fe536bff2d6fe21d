//go:build !amd64 || purego

package state

const quickSquares = false

func encodeSquare([]byte, int, []float64, []float64, []float64, []float64) {}
