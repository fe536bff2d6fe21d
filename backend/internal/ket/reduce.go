package ket

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// Reduce returns the density matrix of a few positions, the first highest. Its
// trace is the weight of the vector.
func Reduce(ctx context.Context, threads int, amplitudes []complex128, positions []int) (linalg.Matrix, error) {
	const mostPieces, run, shortestRun = 64, 256, 32
	offsets, fixed := Offsets(positions), Mask(positions)
	dim, groups := len(offsets), len(amplitudes)/len(offsets)
	sums := make([]linalg.Matrix, min(mostPieces, max(1, groups/pieceEntries)))
	share := groups / len(sums)
	// Amplitudes are copied into rows, unless they already lie in runs that are long enough.
	length, inPlace := min(run, share), fixed%shortestRun == 0 && fixed > 0
	if inPlace {
		length = min(length, fixed&-fixed)
	}
	ascending := slices.Sorted(slices.Values(positions))
	index := func(group int) int {
		for _, p := range ascending {
			group += group >> p << p // opens a gap at p
		}
		return group
	}
	err := parallel.For(ctx, threads, len(sums), func(_, piece int) {
		sum, rows := linalg.Zero(dim), make([][]complex128, dim)
		for group := piece * share; group < (piece+1)*share; group += length {
			i := index(group)
			for r, offset := range offsets {
				if inPlace {
					rows[r] = amplitudes[i+offset:][:length]
				} else {
					rows[r] = gather(rows[r][:0], amplitudes[offset:], i, fixed, length)
				}
				for c := range r + 1 {
					sum.Data[r*dim+c] += Dot(rows[c], rows[r])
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

// gather appends count amplitudes from i on, skipping those with a fixed bit set.
func gather(row, amplitudes []complex128, i, fixed, count int) []complex128 {
	for range count {
		row, i = append(row, amplitudes[i]), Next(i, fixed)
	}
	return row
}
