package ket

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/parallel"
)

// Reduce returns the density matrix of a few positions, the first highest. Its
// trace is the weight of the vector.
func Reduce(ctx context.Context, threads int, amplitudes []complex128, positions []int) (linalg.Matrix, error) {
	const mostPieces, run = 64, 256
	offsets, fixed := Offsets(positions), Mask(positions)
	dim, groups := len(offsets), len(amplitudes)/len(offsets)
	sums := make([]linalg.Matrix, min(mostPieces, max(1, groups/pieceEntries)))
	share := groups / len(sums)
	length := min(run, share)
	ascending := slices.Sorted(slices.Values(positions))
	err := parallel.For(ctx, threads, len(sums), func(_, piece int) {
		i := piece * share
		for _, p := range ascending {
			i += i >> p << p // opens a gap at p
		}
		sum, rows := linalg.Zero(dim), make([]complex128, dim*length)
		for range share / length {
			for k := range length {
				for r, offset := range offsets {
					rows[r*length+k] = amplitudes[i+offset]
				}
				i = Next(i, fixed)
			}
			for r := range dim {
				for c := range r + 1 {
					sum.Data[r*dim+c] += cmplxs.Dot(rows[c*length:][:length], rows[r*length:][:length])
				}
			}
		}
		sums[piece] = sum
	})
	if err != nil {
		return linalg.Matrix{}, err
	}
	rho := sums[0]
	for _, sum := range sums[1:] {
		cmplxs.Add(rho.Data, sum.Data)
	}
	for r := range dim {
		for c := range r {
			rho.Data[c*dim+r] = cmplx.Conj(rho.At(r, c))
		}
	}
	return rho, nil
}
