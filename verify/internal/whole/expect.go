package whole

import (
	"math"
	"math/bits"

	"github.com/qgossip/qgossip/state"
)

// pauliExpectations overwrites a state of qubits with the expectation of each
// product of Pauli matrices, whose base 4 digits stand for I, X, Y and Z.
func pauliExpectations(rho *state.Density) []float64 {
	v := rho.Packed
	for stride := 1; stride < len(v); stride *= 4 {
		for start := 0; start < len(v); start += 4 * stride {
			for i := start; i < start+stride; i++ {
				a, b, c, d := v[i], v[i+stride], v[i+2*stride], v[i+3*stride]
				v[i], v[i+stride], v[i+2*stride], v[i+3*stride] = a+d, b+c, c-b, a-d
			}
		}
	}
	// Each Y is i times a real matrix, and the packing adds the real and imaginary parts.
	const lowBits = 0x55555555
	for i := range v {
		if bits.OnesCount(uint(i>>1&^i&lowBits))%4 >= 2 {
			v[i] = -v[i]
		}
	}
	return v
}

// parities overwrites a distribution with the mean parity of each set of its bits.
func parities(v []float64) []float64 {
	for stride := 1; stride < len(v); stride *= 2 {
		for i := range v {
			if i&stride == 0 {
				v[i], v[i+stride] = v[i]+v[i+stride], v[i]-v[i+stride]
			}
		}
	}
	return v
}

// widest returns the first place at which two lists differ most, up to rounding.
func widest(a, b []float64) int {
	best, gap := 0, 0.0
	for i := range a {
		if here := math.Abs(a[i] - b[i]); here > gap*(1+1e-6) {
			best, gap = i, here
		}
	}
	return best
}
