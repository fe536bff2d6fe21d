package state

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/linalg"
)

// Distance returns the Frobenius norm of a-b. They must have the same shape.
func Distance(a, b *Density) float64 {
	// Summing in runs keeps the rounding error small at 4¹⁵ terms.
	const run = 1 << 12
	total := 0.0
	for start := 0; start < len(a.Packed); start += run {
		end := min(start+run, len(a.Packed))
		other, sum := b.Packed[start:end], 0.0
		for i, v := range a.Packed[start:end] {
			sum += (v - other[i]) * (v - other[i])
		}
		total += sum
	}
	return math.Sqrt(total)
}

// TraceDistance returns half the trace norm of a-b. They must have the same
// shape. The work grows as the cube of Dim.
func TraceDistance(a, b *Density) float64 {
	difference := linalg.Zero(a.Dim())
	for i := range difference.Data {
		row, col := i/difference.Dim, i%difference.Dim
		difference.Data[i] = a.At(row, col) - b.At(row, col)
	}
	return floats.Norm(linalg.Eigenvalues(difference), 1) / 2
}

// Purity returns Tr ρ².
func (d *Density) Purity() float64 { return floats.Dot(d.Packed, d.Packed) }

// Diagonal returns the probability of each basis state.
func (d *Density) Diagonal() []float64 {
	diagonal := make([]float64, d.Dim())
	for i := range diagonal {
		diagonal[i] = d.Packed[d.spread(i)*(d.Levels+1)]
	}
	return diagonal
}
