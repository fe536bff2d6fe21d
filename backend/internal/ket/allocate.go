package ket

import (
	"unsafe"

	"github.com/qgossip/qgossip/internal/sys/memory"
)

// Reserve returns an empty vector with room for the given number of positions.
func Reserve(positions int) []complex128 {
	parts := memory.Floats(2 << positions)
	return unsafe.Slice((*complex128)(unsafe.Pointer(&parts[0])), 1<<positions)[:0]
}

// Widen returns the vector on the given number of positions, with the new ones at 0.
func Widen(amplitudes []complex128, positions int) []complex128 {
	if cap(amplitudes) < 1<<positions {
		amplitudes = append(Reserve(positions), amplitudes...)
	}
	wide := amplitudes[:1<<positions]
	clear(wide[len(amplitudes):])
	return wide
}
