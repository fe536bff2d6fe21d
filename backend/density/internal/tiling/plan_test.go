package tiling

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/backend/density/internal/fuse"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
)

// coins tosses biased coins, discards some, which leaves holes in the state, and
// reports the rest in a random order. It returns their product distribution too.
func coins(rng *rand.Rand, tossed int) (*fuse.Network, []float64) {
	n, biases := &fuse.Network{}, make([]float64, tossed)
	for bond := range int32(tossed) {
		biases[bond], n.Widths = rng.Float64(), append(n.Widths, transfer.Bit)
		n.Blocks = append(n.Blocks, fuse.Block{Kind: fuse.Matrix, Map: transfer.Coin(biases[bond]), Out: []int32{bond}})
	}
	want, discarded := []float64{1}, rng.IntN(tossed)
	for i, bond := range rng.Perm(tossed) {
		if i < discarded {
			n.Blocks = append(n.Blocks, fuse.Block{Kind: fuse.Matrix, Map: transfer.Trace(transfer.Bit), In: []int32{int32(bond)}})
			continue
		}
		n.Results = append(n.Results, int32(bond))
		var longer []float64
		for _, p := range want {
			longer = append(longer, p*(1-biases[bond]), p*biases[bond])
		}
		want = longer
	}
	return n, want
}

func TestResultsEndInOrderForEveryShape(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, want := coins(rng, 1+rng.IntN(16))
		shape := Shape{Way: rng.IntN(12), Slice: rng.IntN(9), Run: rng.IntN(5), Vector: rng.IntN(12)}
		shape.Tile = max(shape.Run, kernel.LaneBits) + 2 + rng.IntN(4)
		plan, err := New(t.Context(), n, shape)
		if err != nil {
			t.Fatal(err)
		}
		got, err := plan.Run(t.Context(), kernel.Best(), 2, func(int) {})
		if err != nil || !floats.EqualApprox(got, want, 1e-14) {
			t.Fatalf("seed %d, %+v: a wrong distribution, or the error %v", seed, shape, err)
		}
	}
}
