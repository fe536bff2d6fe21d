package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func forEach(t *testing.T, test func(*testing.T, Kernels, *rand.Rand)) {
	for i, k := range append([]Kernels{Plain}, assembled()...) {
		t.Run([]string{"plain", "AVX2", "AVX-512"}[i], func(t *testing.T) { test(t, k, rand.New(rand.NewPCG(1, 2))) })
	}
}

func noise(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

func expect(t *testing.T, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %.3f\nwant %.3f", got, want)
	}
}

func TestPairs(t *testing.T) {
	forEach(t, func(t *testing.T, k Kernels, rng *rand.Rand) {
		list := []Pair{{24, 8, [4]float64(noise(rng, 4))}, {8, 40, [4]float64(noise(rng, 4))}}
		tile, bases := noise(rng, 128), []int32{64, 0, 8}
		want := slices.Clone(tile)
		for _, p := range list {
			for _, base := range bases {
				for i := base; i < base+Lanes; i++ {
					m, x, y := p.Matrix, want[i+p.A], want[i+p.B]
					want[i+p.A], want[i+p.B] = m[0]*x+m[1]*y, m[2]*x+m[3]*y
				}
			}
		}
		k.Pairs(tile, bases, list)
		expect(t, tile, want)
	})
}

func TestRows(t *testing.T) {
	forEach(t, func(t *testing.T, k Kernels, rng *rand.Rand) {
		// The rows overwrite the inputs, and the second group is all zeros.
		m := &Rows{
			Inputs: []int32{16, 0, 40}, Outputs: []int32{0, 8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 88},
			Counts: []int32{2, 0, 3}, Columns: []int32{16, 0, 0, 8, 16}, Weights: noise(rng, 5*GroupRows),
		}
		tile, bases := noise(rng, 256), []int32{128, 8}
		want := slices.Clone(tile)
		for _, base := range bases {
			for row, output := range m.Outputs {
				line := want[base+output:][:Lanes]
				clear(line)
				for _, column := range [][]int{{0, 1}, {}, {2, 3, 4}}[row/GroupRows] {
					input := tile[base+m.Inputs[m.Columns[column]/Lanes]:][:Lanes]
					floats.AddScaled(line, m.Weights[column*GroupRows+row%GroupRows], input)
				}
			}
		}
		k.Rows(tile, bases, m, make([]float64, 3*Lanes))
		expect(t, tile, want)
	})
}

func TestSigns(t *testing.T) {
	forEach(t, func(t *testing.T, k Kernels, rng *rand.Rand) {
		// The other qubits are X Y Z Y Y at the first base, and Y Y Y Y Y at the second.
		const shared = 32 | 0b11110<<HighTags
		s := &Signs{Tags: []uint64{5 | 0b00101<<LowTags, 1 << HighTags}, Factors: new([Letters][4]line)}
		s.Factors[37][3], s.Factors[32][1] = line(noise(rng, Lanes)), line(noise(rng, Lanes))
		tile := noise(rng, 32)
		want := slices.Clone(tile)
		floats.Mul(want[16:24], s.Factors[37][3][:])
		floats.Mul(want[:8], s.Factors[32][1][:])
		k.Signs(tile, []int32{16, 0}, s, shared)
		expect(t, tile, want)
	})
}

func TestGatherAndScatter(t *testing.T) {
	forEach(t, func(t *testing.T, k Kernels, rng *rand.Rand) {
		const origin = 64 + 16
		far, twos := []Route{{16, 0, 8}, {0, 128 + 16, 0}}, []Route{{16, 0, 0}, {0, 1, 0}, {8, 128, 0}, {24, 129, 0}}
		for _, r := range []Routing{
			{far, [3]int{1, 2, 4}}, {far, [3]int{32, 1, 64 + 8}}, {far, [3]int{2}}, {far[:1], [3]int{}},
			{twos, [3]int{32 + 16, 2, 64}}, {twos, [3]int{4, 8}},
		} {
			state, tile, copied := noise(rng, 256), make([]float64, 32), make([]float64, 256)
			wantTile, wantCopied := slices.Clone(tile), slices.Clone(copied)
			for _, route := range r.Routes {
				for lane := range Lanes {
					place := origin ^ route.State
					for bit, flip := range r.Lanes {
						place ^= lane >> bit & 1 * flip
					}
					wantTile[route.Tile+lane], wantCopied[place] = state[place], state[place]
				}
			}
			k.Gather(tile, state, origin, &r, 1<<30)
			k.Scatter(tile, copied, origin, &r)
			expect(t, tile, wantTile)
			expect(t, copied, wantCopied)
		}
	})
}
