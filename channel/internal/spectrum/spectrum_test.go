package spectrum

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func randomConnected(rng *rand.Rand, nodes, extra int) []Link {
	var links []Link
	for node := 1; node < nodes; node++ {
		links = append(links, Link{rng.IntN(node), node, 0.1 + rng.Float64()})
	}
	for range extra {
		pair := rng.Perm(nodes)
		links = append(links, Link{pair[0], pair[1], 0.1 + rng.Float64()})
	}
	return links
}

func denseGap(nodes int, links []Link) float64 {
	l := mat.NewSymDense(nodes, nil)
	for _, link := range links {
		difference := mat.NewVecDense(nodes, nil)
		difference.SetVec(link.A, 1)
		difference.SetVec(link.B, -1)
		l.SymRankOne(l, link.Weight, difference)
	}
	var eigen mat.EigenSym
	eigen.Factorize(l, false)
	return eigen.RawValues()[1]
}

func TestGapMatchesADenseEigensolver(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		nodes := 2 + rng.IntN(60)
		links := randomConnected(rng, nodes, rng.IntN(3*nodes))
		gap, _, err := Gap(t.Context(), nodes, links)
		if want := denseGap(nodes, links); err != nil || !(math.Abs(gap/want-1) < 1e-9) {
			t.Errorf("%d nodes: gap %g, want %g (%v)", nodes, gap, want, err)
		}
	}
}

func TestBestIsBetweenItsBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 30 {
		nodes := 2 + rng.IntN(12)
		links := randomConnected(rng, nodes, rng.IntN(2*nodes))
		gapWith := func(shares []float64) float64 {
			weighted := slices.Clone(links)
			for i := range weighted {
				weighted[i].Weight *= shares[i] / floats.Sum(shares)
			}
			return denseGap(nodes, weighted)
		}
		best, err := Best(t.Context(), nodes, slices.Collect(slices.Chunk(links, 1)), make([]float64, len(links)))
		if err != nil {
			t.Fatal(err)
		}
		if !(math.Abs(gapWith(best.Shares)/best.Gap-1) < 1e-8) || best.Gap < 0.999*best.Bound {
			t.Errorf("gap %g (really %g) and bound %g", best.Gap, gapWith(best.Shares), best.Bound)
		}
		for range 20 {
			nearby := slices.Clone(best.Shares)
			nearby[rng.IntN(len(nearby))] += 0.02 * rng.Float64()
			if gap := gapWith(nearby); gap > best.Bound*(1+1e-12) {
				t.Errorf("a gap of %g beats the bound %g", gap, best.Bound)
			}
		}
	}
}

func TestGapRefusesALargeExpander(t *testing.T) {
	if testing.Short() {
		t.Skip("orders 12,000 nodes")
	}
	const nodes = 12_000
	rng, links := rand.New(rand.NewPCG(3, 3)), make([]Link, 5*nodes)
	for i := range links {
		links[i] = Link{i % nodes, (i + 1 + rng.IntN(nodes-1)) % nodes, 1}
	}
	if _, _, err := Gap(t.Context(), nodes, links); !errors.Is(err, ErrTooLarge) {
		t.Errorf("error %v", err)
	}
}
