package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func forBoth(t *testing.T, test func(*testing.T, Kernels, *rand.Rand)) {
	for name, k := range map[string]Kernels{"plain": Plain, "best": Best()} {
		t.Run(name, func(t *testing.T) { test(t, k, rand.New(rand.NewPCG(1, 2))) })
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

func TestPair(t *testing.T) {
	forBoth(t, func(t *testing.T, k Kernels, rng *rand.Rand) {
		const a, b = 24, 8
		tile, m, bases := noise(rng, 128), [4]float64(noise(rng, 4)), []int32{64, 0, 8}
		want := slices.Clone(tile)
		for _, base := range bases {
			for i := int(base); i < int(base)+Lanes; i++ {
				want[i+a], want[i+b] = m[0]*tile[i+a]+m[1]*tile[i+b], m[2]*tile[i+a]+m[3]*tile[i+b]
			}
		}
		k.Pair(tile, bases, a, b, &m)
		expect(t, tile, want)
	})
}

func TestRows(t *testing.T) {
	forBoth(t, func(t *testing.T, k Kernels, rng *rand.Rand) {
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

func TestGatherAndScatter(t *testing.T) {
	forBoth(t, func(t *testing.T, k Kernels, rng *rand.Rand) {
		routes := []Route{{Tile: 16, State: 8, Ahead: 1 << 30}, {Tile: 0, State: 128}}
		for _, lanes := range [][Lanes]int{{0, 1, 2, 3, 4, 5, 6, 7}, {0, 32, 1, 33, 64, 96, 65, 97}, {0, 2, 0, 2, 0, 2, 0, 2}} {
			state, tile, copied := noise(rng, 256), make([]float64, 32), make([]float64, 256)
			wantTile, wantCopied := slices.Clone(tile), slices.Clone(copied)
			for _, r := range routes {
				for i, offset := range lanes {
					wantTile[r.Tile+i], wantCopied[r.State+offset] = state[r.State+offset], state[r.State+offset]
				}
			}
			k.Gather(tile, state, routes, &lanes)
			k.Scatter(tile, copied, routes, &lanes)
			expect(t, tile, wantTile)
			expect(t, copied, wantCopied)
		}
	})
}
