package circuit

import (
	"math"
	"math/cmplx"

	"github.com/qgossip/qgossip/internal/linalg"
)

const rootHalf = 1 / math.Sqrt2

var (
	pauliX   = linalg.Of(0, 1, 1, 0)
	pauliY   = linalg.Of(0, -1i, 1i, 0)
	pauliZ   = linalg.Of(1, 0, 0, -1)
	hadamard = linalg.Of(rootHalf, rootHalf, rootHalf, -rootHalf)
	rootX    = linalg.Of(.5+.5i, .5-.5i, .5-.5i, .5+.5i)
	swap     = linalg.Of(1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1)
	iSwap    = linalg.Of(1, 0, 0, 0, 0, 0, 1i, 0, 0, 1i, 0, 0, 0, 0, 0, 1)

	echoedCrossResonance = linalg.Scale(rootHalf, linalg.Of(0, 0, 1, 1i, 0, 0, 1i, 1, 1, -1i, 0, 0, -1i, 1, 0, 0))
)

func fixed(m Matrix) func([]float64) Matrix { return func([]float64) Matrix { return m } }

func unit(angle float64) complex128 { return cmplx.Rect(1, angle) }

// turn returns exp(-i angle axis/2) for an axis that squares to the identity.
func turn(axis Matrix, angle float64) Matrix {
	sin, cos := math.Sincos(angle / 2)
	m := linalg.Scale(complex(0, -sin), axis)
	for i := range m.Dim {
		m.Data[i*m.Dim+i] += complex(cos, 0)
	}
	return m
}

func rotation(axis Matrix) func([]float64) Matrix {
	return func(p []float64) Matrix { return turn(axis, p[0]) }
}

func phase(angle float64) Matrix { return linalg.Diagonal(1, unit(angle)) }

func phaseGate(p []float64) Matrix { return phase(p[0]) }

func u2(p []float64) Matrix { return u3([]float64{math.Pi / 2, p[0], p[1]}) }

func u3(p []float64) Matrix {
	sin, cos := math.Sincos(p[0] / 2)
	s, c, phi, lambda := complex(sin, 0), complex(cos, 0), unit(p[1]), unit(p[2])
	return linalg.Of(c, -s*lambda, s*phi, c*phi*lambda)
}

func phasedU3(p []float64) Matrix { return linalg.Scale(unit(p[3]), u3(p)) }

func gpi(p []float64) Matrix { return linalg.Of(0, unit(-p[0]), unit(p[0]), 0) }

func gpi2(p []float64) Matrix { return turn(gpi(p), math.Pi/2) }

func prx(p []float64) Matrix { return turn(gpi(p[1:]), p[0]) }
