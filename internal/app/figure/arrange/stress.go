package arrange

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// mostByStress bounds a method whose start takes cubic time.
const mostByStress = 400

// byStress makes distances in the plane follow those in the graph: first all of
// them, which unfolds it, then mostly the short ones, which evens out its cells.
func (g Graph) byStress() []Point {
	hops := g.allHops()
	z := principalPlane(hops)
	if z == nil {
		return circle(len(g))
	}
	relax(z, hops, 2)
	relax(z, hops, 4)
	g.level(z)
	at := make([]Point, len(z))
	for v := range z {
		at[v] = Point{real(z[v]), imag(z[v])}
	}
	return at
}

// allHops puts separate components a little further apart than any is wide.
func (g Graph) allHops() [][]int {
	hops, widest := make([][]int, len(g)), 0
	for v := range g {
		hops[v] = g.Hops(v)
		widest = max(widest, slices.Max(hops[v]))
	}
	for _, row := range hops {
		for w := range row {
			if row[w] < 0 {
				row[w] = widest + 1
			}
		}
	}
	return hops
}

// principalPlane is classical multidimensional scaling.
func principalPlane(hops [][]int) []complex128 {
	n := len(hops)
	means, mean := make([]float64, n), 0.0
	for v, row := range hops {
		for _, h := range row {
			means[v] += float64(h*h) / float64(n)
		}
		mean += means[v] / float64(n)
	}
	gram := mat.NewSymDense(n, nil)
	for v, row := range hops {
		for w, h := range row {
			gram.SetSym(v, w, (means[v]+means[w]-mean-float64(h*h))/2)
		}
	}
	var eigen mat.EigenSym
	if n < 3 || !eigen.Factorize(gram, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values, z := eigen.Values(nil), make([]complex128, n)
	for v := range z {
		along := func(k int) float64 { return vectors.At(v, k) * math.Sqrt(max(0, values[k])) }
		// The nudge parts vertices that have the same neighbours.
		const goldenAngle = 2.399963
		z[v] = complex(along(n-1), along(n-2)) + cmplx.Rect(0.1, goldenAngle*float64(v))
	}
	return z
}

// relax is stress majorization, with weights that fall as a power of the distance.
func relax(z []complex128, hops [][]int, power float64) {
	const sweeps = 100
	weights := make([]float64, len(z)+1)
	for h := 1; h < len(weights); h++ {
		weights[h] = math.Pow(float64(h), -power)
	}
	for range sweeps {
		for v, row := range hops {
			var x, y, total float64
			for w, h := range row {
				dx, dy := real(z[v]-z[w]), imag(z[v]-z[w])
				stretch := float64(h) / max(1e-9, math.Sqrt(dx*dx+dy*dy))
				x, y, total = x+weights[h]*(real(z[w])+stretch*dx), y+weights[h]*(imag(z[w])+stretch*dy), total+weights[h]
			}
			z[v] = complex(x/total, y/total)
		}
	}
}

// level turns a square or hexagonal lattice upright, wider than high if it can,
// and mirrors any graph so that its first vertex is at the top left.
func (g Graph) level(z []complex128) {
	var turn complex128 = 1
	for _, fold := range []float64{6, 4} {
		var sum complex128
		var ends float64
		for v, neighbours := range g {
			for _, w := range neighbours {
				sum, ends = sum+cmplx.Rect(1, fold*cmplx.Phase(z[w]-z[v])), ends+1
			}
		}
		if cmplx.Abs(sum) > ends/3 {
			turn = cmplx.Rect(1, -cmplx.Phase(sum)/fold)
		}
	}
	var middle, spread complex128
	for v := range z {
		middle += z[v] / complex(float64(len(z)), 0)
	}
	for v := range z {
		z[v] = (z[v] - middle) * turn
		spread += z[v] * z[v]
	}
	first := z[0]
	for v := range z {
		x, y := -real(z[v])*math.Copysign(1, real(first)), -imag(z[v])*math.Copysign(1, imag(first))
		if real(spread) < 0 {
			x, y = y, x
		}
		z[v] = complex(x, y)
	}
}
