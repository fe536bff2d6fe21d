//go:build !purego

package statevector

import (
	"golang.org/x/sys/cpu"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

const (
	amplitudeBytes = 16
	// maxVectorTargets is the most targets that the assembly takes.
	maxVectorTargets = 3
)

// lanesOf lays each entry out for two amplitudes at once: its real part four
// times, then its imaginary part with the signs that a swapped amplitude needs.
func lanesOf(g ket.Gate) []float64 {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA || len(g.Targets) == 0 || len(g.Targets) > maxVectorTargets {
		return nil
	}
	lanes := make([]float64, 0, 8*len(g.Matrix.Data))
	for _, z := range g.Matrix.Data {
		re, im := real(z), imag(z)
		lanes = append(lanes, re, re, re, re, -im, im, -im, im)
	}
	return lanes
}

// sweep tells the assembly where the amplitudes are. Its distances are in bytes.
type sweep struct {
	// start is the first amplitude with all controls at 1.
	start *complex128
	lanes *float64
	// The index runs up to size, with the bits in fixed at 0.
	size, fixed int
	// partner leads to the amplitude that shares a register, by a position that the gate leaves alone.
	partner int
	// strides are those of the targets, last first.
	strides [maxVectorTargets]int
}

// applyVectorised reports whether it applied the gate.
func (k *kernel) applyVectorised(tile []complex128) bool {
	partner := ket.Next(0, k.fixed)
	if k.lanes == nil || partner >= len(tile) {
		return false
	}
	s := sweep{
		start: &tile[k.Controls], lanes: &k.lanes[0], size: len(tile) * amplitudeBytes,
		fixed: (k.fixed|partner)*amplitudeBytes | (amplitudeBytes - 1), partner: partner * amplitudeBytes,
	}
	for i, p := range k.Targets {
		s.strides[len(k.Targets)-1-i] = amplitudeBytes << p
	}
	switch len(k.Targets) {
	case 1:
		oneTargetAVX2(&s)
	case 2:
		twoTargetsAVX2(&s)
	default:
		threeTargetsAVX2(&s)
	}
	return true
}

//go:noescape
func oneTargetAVX2(s *sweep)

//go:noescape
func twoTargetsAVX2(s *sweep)

//go:noescape
func threeTargetsAVX2(s *sweep)
