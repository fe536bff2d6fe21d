package ket

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

func random(rng *rand.Rand, length int) []complex128 {
	v := make([]complex128, length)
	for i := range v {
		v[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(v, 2), v)
	return v
}

func TestTheFirstTargetIsHighest(t *testing.T) {
	v := make([]complex128, 16)
	v[0b1001] = 1
	Gate{Controls: 0b1000, Targets: []int{0, 2}, Matrix: circuit.CX.On(0, 1).Matrix()}.Apply(v)
	if v[0b1101] != 1 || Weight(v) != 1 {
		t.Errorf("got %v, want basis state 1101", v)
	}
}

func TestProductsAgreeWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for length := range 40 {
		a, b := random(rng, length), random(rng, length)
		if got, want := Dot(a, b), cmplxs.Dot(a, b); !(cmplx.Abs(got-want) <= 1e-15) {
			t.Errorf("length %d: the product is %v, want %v", length, got, want)
		}
		want := slices.Clone(a)
		cmplxs.AddScaled(want, 0.3-0.7i, b)
		if AddScaled(a, 0.3-0.7i, b); !cmplxs.EqualApprox(a, want, 1e-15) {
			t.Errorf("length %d: the sum is %v, want %v", length, a, want)
		}
	}
}

func density(vectors [][]complex128, dim int) linalg.Matrix {
	rho := linalg.Zero(dim)
	for _, v := range vectors {
		for i := range rho.Data {
			rho.Data[i] += v[i/dim] * cmplx.Conj(v[i%dim])
		}
	}
	return rho
}

func TestCompressKeepsTheStateAndFindsTheRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, c := range []struct{ count, dim, rank int }{{2, 1, 1}, {5, 64, 5}, {9, 64, 2}, {70, 32, 32}, {40, 16, 7}, {3, 8, 0}} {
		var basis, vectors [][]complex128
		for range c.rank {
			basis = append(basis, random(rng, c.dim))
		}
		for range c.count {
			v := make([]complex128, c.dim)
			for i, factor := range random(rng, c.rank) {
				cmplxs.AddScaled(v, factor, basis[i])
			}
			vectors = append(vectors, v)
		}
		want := density(vectors, c.dim)
		fewer, err := Compress(t.Context(), 2, vectors)
		if off := linalg.MaxDifference(density(fewer, c.dim), want); err != nil || len(fewer) != c.rank || !(off <= 1e-14) {
			t.Errorf("%+v: %d vectors, off by %g, error %v", c, len(fewer), off, err)
		}
	}
}

func TestReduceIsThePartialTrace(t *testing.T) {
	const qubits = 18
	v := random(rand.New(rand.NewPCG(3, 3)), 1<<qubits)
	for _, positions := range [][]int{{}, {0}, {17}, {3, 16}, {12, 5}, {9, 17, 13}} {
		want := linalg.Zero(1 << len(positions))
		for i, z := range v {
			row := 0
			for _, p := range positions {
				row = row<<1 | i>>p&1
			}
			for col, offset := range Offsets(positions) {
				want.Data[row*want.Dim+col] += z * cmplx.Conj(v[i&^Mask(positions)|offset])
			}
		}
		got, err := Reduce(t.Context(), 2, v, positions)
		if err != nil || !(linalg.MaxDifference(got, want) <= 1e-13) {
			t.Errorf("positions %v: got %v and %v, want %v", positions, got, err, want)
		}
	}
}

func TestElementaryGatesDoTheSame(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	swap := circuit.Swap.On(0, 1).Matrix()
	for _, g := range []Gate{
		{Targets: []int{3, 1}, Controls: 1, Matrix: swap},
		{Targets: []int{0, 2}, Matrix: linalg.Of(random(rng, 16)...)},
		{Targets: []int{2, 0, 3}, Controls: 2, Matrix: linalg.Of(random(rng, 64)...)},
		{Targets: []int{1, 2}, Matrix: linalg.Kron(linalg.Of(0, 1, 0, 0), linalg.Of(0, 0, 1i, 0))},
	} {
		want := random(rng, 16)
		got := slices.Clone(want)
		g.Apply(want)
		for _, part := range g.Elementary() {
			if part.Apply(got); len(part.Targets) != 1 {
				t.Errorf("a part has the targets %v", part.Targets)
			}
		}
		if !cmplxs.EqualApprox(got, want, 1e-14) {
			t.Errorf("targets %v: got %v, want %v", g.Targets, got, want)
		}
	}
	if parts := (Gate{Targets: []int{0, 1}, Matrix: swap}).Elementary(); len(parts) > 5 {
		t.Errorf("a swap takes %d gates", len(parts))
	}
}
