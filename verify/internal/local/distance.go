package local

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
)

// Channel is a list of Kraus operators from Inputs qubits to as many as a caller
// names. Each is stored row by row.
type Channel struct {
	Inputs int
	Kraus  [][]complex128
}

// Fits reports whether a channel with so many operators, and so many inputs and
// outputs in all, is within the limits. Ask before building it.
func Fits(operators, qubits int) bool {
	return operators <= 1<<10 && float64(operators)*math.Exp2(float64(qubits)) <= maxAmplitudes
}

// Distance bounds the diamond distance between the block, with all wires but the
// outputs traced out, and the target. The target acts on the block's first inputs
// and discards the rest, so the bound holds whatever those are entangled with.
//
// Each Kraus operator of either side is written as Σ mₖ Bₖ + R over one basis B.
// The channel is then Σ Gₖₗ Bₖ ρ Bₗ† plus terms in R, and the bound adds the
// difference between the two G to the norms of those terms. It holds for any B
// and m; a good choice only makes it small.
func (d *Dilation) Distance(ctx context.Context, outputs []int, target Channel) (float64, error) {
	discarded := d.inputs - target.Inputs
	if !Fits(len(target.Kraus)<<discarded, len(outputs)+d.inputs) {
		return 0, ErrTooLarge
	}
	basis := orthonormal(target.Kraus)
	got, want := newExpansion(basis, 1<<discarded), newExpansion(basis, 1)
	operator := make([]wide, len(basis[0])<<discarded)
	work := 0.0
	for _, b := range d.branches {
		work += float64(len(got.cross)) * float64(len(b.amps)+len(operator))
	}
	if d.Work += work; work > d.budget.Work {
		return 0, ErrTooLarge
	}
	for _, b := range d.branches {
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
		b.operators(outputs, operator, got.add)
	}
	for _, kraus := range target.Kraus {
		for i, v := range kraus {
			operator[i] = wide{hi: v}
		}
		want.add(operator[:len(kraus)])
	}
	norms := make([]float64, len(basis))
	for k := range basis {
		norms[k] = operatorNorm(basis[k], 1<<target.Inputs)
	}
	bound := got.gramDistance(want, norms) + got.remainder(norms) + want.remainder(norms)
	// The factor covers rounding in the sums of positive terms above.
	return bound*(1+1e-6) + d.Slack() + wideError, nil
}

// operators calls visit with the Kraus operator for each value of the live wires
// that are not outputs.
func (b *branch) operators(outputs []int, operator []wide, visit func([]wide)) {
	columns, kept := 1<<b.inputs, 0
	for _, w := range outputs {
		kept |= b.mask(w)
	}
	// offsets gives the place in amps of each row, or -1 for a row of zeros.
	offsets := make([]int, 1<<len(outputs))
	for row := range offsets {
		for i, w := range outputs {
			one := row>>(len(outputs)-1-i)&1 == 1
			if mask := b.mask(w); mask == 0 && one != b.bit(w) {
				offsets[row] = -1
			} else if one {
				offsets[row] |= mask
			}
		}
	}
	fixed := kept | (columns - 1)
	for rest := 0; rest < len(b.amps); rest = ((rest | fixed) + 1) &^ fixed {
		clear(operator)
		for row, offset := range offsets {
			if offset >= 0 {
				copy(operator[row*columns:][:columns], b.amps[rest|offset:])
			}
		}
		if slices.ContainsFunc(operator, func(x wide) bool { return x != wide{} }) {
			visit(operator)
		}
	}
}

// expansion sums a channel's Kraus operators over the operators Bₖ ⊗ <x|, where x
// is a state of the discarded inputs. Their number is k·spare + x.
type expansion struct {
	basis [][]complex128
	spare int
	gram  []wide
	// cross holds Σ conj(m) R for each operator, and residue Σ |R|².
	cross   [][]complex128
	residue float64
}

func newExpansion(basis [][]complex128, spare int) *expansion {
	count := len(basis) * spare
	e := &expansion{basis: basis, spare: spare, gram: make([]wide, count*count), cross: make([][]complex128, count)}
	for i := range e.cross {
		e.cross[i] = make([]complex128, len(basis[0])*spare)
	}
	return e
}

// add takes in one Kraus operator, and overwrites it.
func (e *expansion) add(operator []wide) {
	m := make([]complex128, len(e.cross))
	for j := range m {
		b, x := e.basis[j/e.spare], j%e.spare
		for i, v := range b {
			if v != 0 {
				m[j] += cmplx.Conj(v) * operator[i*e.spare+x].value()
			}
		}
		for i, v := range b {
			if v != 0 {
				operator[i*e.spare+x] = operator[i*e.spare+x].plus(-v, wide{hi: m[j]})
			}
		}
	}
	for i := range operator {
		r := operator[i].value()
		if r == 0 {
			continue
		}
		e.residue += square(r)
		for j := range m {
			e.cross[j][i] += cmplx.Conj(m[j]) * r
		}
	}
	for j := range m {
		for l := range m {
			e.gram[j*len(m)+l] = e.gram[j*len(m)+l].plus(m[j], wide{hi: cmplx.Conj(m[l])})
		}
	}
}

// remainder bounds the diamond norm of the terms that hold an R.
func (e *expansion) remainder(norms []float64) float64 {
	// The second term covers rounding in cross.
	total := e.residue + 1e-6*math.Sqrt(e.residue)
	for k, norm := range norms {
		sum := 0.0
		for _, c := range e.cross[k*e.spare:][:e.spare] {
			for _, v := range c {
				sum += square(v)
			}
		}
		total += 2 * norm * math.Sqrt(sum)
	}
	return total
}

// gramDistance bounds the diamond distance between the terms that hold no R.
func (e *expansion) gramDistance(want *expansion, norms []float64) float64 {
	total, count := 0.0, len(e.cross)
	for kl, wanted := range want.gram {
		k, l, sum := kl/len(norms), kl%len(norms), 0.0
		for x := range e.spare {
			for y := range e.spare {
				g := e.gram[(k*e.spare+x)*count+l*e.spare+y]
				if x == y {
					g = g.plus(-1, wanted)
				}
				sum += square(g.value())
			}
		}
		total += norms[k] * norms[l] * math.Sqrt(sum)
	}
	return total
}

// orthonormal returns a basis for the span of the vectors, not all of which are zero.
func orthonormal(vectors [][]complex128) [][]complex128 {
	var basis [][]complex128
	for _, v := range vectors {
		length := cmplxs.Norm(v, 2)
		v = slices.Clone(v)
		for range 2 { // the second pass removes what rounding left of the first
			for _, b := range basis {
				cmplxs.AddScaled(v, -cmplxs.Dot(b, v), b)
			}
		}
		if left := cmplxs.Norm(v, 2); left > 1e-10*length {
			cmplxs.ScaleReal(1/left, v)
			basis = append(basis, v)
		}
	}
	return basis
}

// operatorNorm bounds the largest singular value by Schur's test and by the Frobenius norm.
func operatorNorm(m []complex128, columns int) float64 {
	rowSums, columnSums := make([]float64, len(m)/columns), make([]float64, columns)
	for i, v := range m {
		size := math.Sqrt(square(v))
		rowSums[i/columns] += size
		columnSums[i%columns] += size
	}
	return min(math.Sqrt(slices.Max(rowSums)*slices.Max(columnSums)), cmplxs.Norm(m, 2))
}
