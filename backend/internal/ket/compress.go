package ket

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const (
	// lostWeight is the share of the trace that one compression may drop.
	lostWeight = 1e-20
	// emptyWeight is the share of the trace below which a row is rounding error.
	emptyWeight = 1e-34
	// pieceEntries is about how many entries one thread takes at a time.
	pieceEntries = 1 << 15
)

// row holds one amplitude of every vector.
type row struct {
	index   int
	entries []complex128
	// weight is that of the entries beyond the rank so far. It is kept by
	// subtraction, and summed again when it falls far below summed.
	weight, summed float64
}

// Compress rewrites the vectors as few as their rank, with the same Σ|v><v|, and
// returns those. It is Householder's QR with pivoting, which gonum has only for real matrices.
func Compress(ctx context.Context, threads int, vectors [][]complex128) ([][]complex128, error) {
	if len(vectors) < 2 {
		return vectors, nil
	}
	rows, total := transpose(vectors)
	rank := 0
	for ; rank < min(len(vectors), len(rows)); rank++ {
		heaviest, left := rank, 0.0
		for i := rank; i < len(rows); i++ {
			if left += rows[i].weight; rows[i].weight > rows[heaviest].weight {
				heaviest = i
			}
		}
		if left <= lostWeight*total {
			break
		}
		rows[rank], rows[heaviest] = rows[heaviest], rows[rank]
		if err := reflect(ctx, threads, rows[rank:], rank); err != nil {
			return nil, err
		}
	}
	for k, v := range vectors[:rank] {
		clear(v)
		for _, r := range rows[k:] {
			v[r.index] = r.entries[k]
		}
	}
	return slices.Delete(vectors, rank, len(vectors)), nil
}

// transpose returns the rows that are not empty, and their weight.
func transpose(vectors [][]complex128) (rows []row, total float64) {
	weights := make([]float64, len(vectors[0]))
	for _, v := range vectors {
		for i, z := range v {
			weights[i] += Abs2(z)
		}
	}
	total = floats.Sum(weights)
	rows = make([]row, 0, floats.Count(func(w float64) bool { return w > emptyWeight*total }, weights))
	for i, w := range weights {
		if w > emptyWeight*total {
			rows = append(rows, row{index: i, weight: w, summed: w})
		}
	}
	all := make([]complex128, len(rows)*len(vectors))
	for i := range rows {
		r := &rows[i]
		r.entries = all[i*len(vectors):][:len(vectors)]
		for k, v := range vectors {
			r.entries[k] = v[r.index]
		}
	}
	return rows, total
}

// reflect mixes the columns from first on so that the top row has nothing beyond that one.
func reflect(ctx context.Context, threads int, rows []row, first int) error {
	normal, others := rows[0].entries[first:], rows[1:]
	length := math.Sqrt(Weight(normal))
	image := cmplx.Rect(-length, cmplx.Phase(normal[0]))
	factor := complex(-1/(length*(length+cmplx.Abs(normal[0]))), 0)
	normal[0] -= image
	piece := 1 + pieceEntries/len(normal)
	err := parallel.For(ctx, threads, (len(others)+piece-1)/piece, func(_, k int) {
		for i := k * piece; i < min((k+1)*piece, len(others)); i++ {
			r := &others[i]
			tail := r.entries[first:]
			AddScaled(tail, factor*Dot(normal, tail), normal)
			if r.weight -= Abs2(tail[0]); r.weight < 1e-6*r.summed {
				r.weight = Weight(tail[1:])
				r.summed = r.weight
			}
		}
	})
	normal[0] = image
	return err
}
