//go:build !purego

package state

import "golang.org/x/sys/cpu"

// quickSquares says that encodeSquare can run.
var quickSquares = cpu.X86.HasAVX2

// encodeSquare is encodeRows for one square of qubits. It asks memory for two squares to come.
//
//go:noescape
func encodeSquare(out []byte, rowBytes int, square, mirror, nextSquare, nextMirror []float64)
