package study

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// rateFit fits a straight line to the logarithm of the nodes' standard deviation,
// with one slope for all bases. The ideal's values get the same fit at the same depths,
// so the two can be compared long before the slowest mode has taken over.
type rateFit struct {
	*analyser
	observed, modelled []*calibration
	// resolved lists, for each basis, the depths at which the nodes differ by more than their shot noise.
	resolved        [][]int
	value, variance float64
}

func newRateFit(a *analyser, observed, modelled []*calibration) *rateFit {
	// The squared deviation must be this many times what shot noise alone gives.
	const aboveNoise = 10
	f := &rateFit{analyser: a, observed: observed, modelled: modelled, resolved: make([][]int, len(observed))}
	for basis, c := range observed {
		for depth, values := range c.values {
			if values == nil || !c.varies() {
				continue
			}
			deviation, noise := c.deviation(depth, values)
			if ideal, _ := c.deviation(depth, c.points[depth].Ideal); min(deviation, ideal) > aboveNoise*noise {
				f.resolved[basis] = append(f.resolved[basis], depth)
			}
		}
	}
	if f.value = f.rate(tableOf(observed), true); math.IsNaN(f.value) {
		a.note("the rate cannot be fitted: it takes two depths at which the nodes differ by more than their shot noise")
		return nil
	}
	return f
}

// deviation returns the variance of the values over the usable nodes, and the part of it that shot noise would give.
func (c *calibration) deviation(depth int, values []float64) (variance, noise float64) {
	var used []float64
	for node, usable := range c.usable[depth] {
		if usable {
			used, noise = append(used, values[node]), noise+c.variance(depth, node)
		}
	}
	return stat.Variance(used, nil), noise / float64(len(used))
}

func (f *rateFit) rate(t table, sampled bool) float64 {
	var across, along float64
	for basis, c := range f.observed {
		middle := 0.0
		for _, depth := range f.resolved[basis] {
			middle += float64(c.depths[depth]) / float64(len(f.resolved[basis]))
		}
		for _, depth := range f.resolved[basis] {
			variance, noise := c.deviation(depth, t[basis][depth])
			if sampled {
				variance -= noise
			}
			offset := float64(c.depths[depth]) - middle
			across, along = across+offset*math.Log(variance)/2, along+square(offset)
		}
	}
	return 0 - across/along // never -0
}

func (f *rateFit) add(moved table) { f.variance += square(f.rate(moved, true) - f.value) }

func (f *rateFit) finish() {
	ideal := make(table, len(f.observed))
	for basis, c := range f.observed {
		for _, p := range c.points {
			ideal[basis] = append(ideal[basis], p.Ideal)
		}
	}
	f.out.Rate = &Fitted{Estimate: *around(f.value, f.replicated*math.Sqrt(f.variance)), Protocol: f.rate(ideal, false)}
	if model := tableOf(f.modelled); model.covers(f.observed) {
		if rate := f.rate(model, false); !math.IsInf(rate, 0) && !math.IsNaN(rate) {
			f.out.Rate.Predicted = &rate
		}
	}
}
