package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/qgossip/qgossip/verify"
)

const (
	// alphaGrid is the number of parts into which [0, 1] is cut to find every valley of the misfit.
	alphaGrid = 64
	// alphaPrecision is the width at which a search along α stops.
	alphaPrecision = 1e-7
)

// alphaFit finds the α whose ideal values are nearest to the calibrated ones, by weighted least squares.
type alphaFit struct {
	*analyser
	observed, modelled []*calibration
	family             *family

	valleys []valley
	// slopes has the derivative of each ideal value by α, at the deepest valley.
	slopes table
	// score sums the squares of what the replicas do to the derivative of the misfit.
	score float64
}

// valley is a local minimum of the misfit.
type valley struct{ alpha, misfit float64 }

// newAlphaFit returns nil if the values do not depend on α.
func newAlphaFit(a *analyser, steps *family, observed, modelled []*calibration) *alphaFit {
	f := &alphaFit{analyser: a, observed: observed, modelled: modelled, family: steps}
	if own := f.at(a.Protocol.Schedule.Alpha); max(f.misfit(own, f.at(0.21)), f.misfit(own, f.at(0.83))) < 1e-9 {
		a.note("α cannot be fitted: at these depths no calibrated value depends on it")
		return nil
	}
	f.valleys = f.search(tableOf(observed))
	const h = 1e-5
	left, right := max(0, f.valleys[0].alpha-h), min(1, f.valleys[0].alpha+h)
	below := f.at(left)
	f.slopes = f.at(right)
	f.each(func(basis, depth, node int, _ float64) {
		f.slopes[basis][depth][node] = (f.slopes[basis][depth][node] - below[basis][depth][node]) / (right - left)
	})
	f.noteReversedBits()
	return f
}

// at returns the ideal values for an α.
func (f *alphaFit) at(alpha float64) (t table) {
	steps := f.family.at(alpha)
	for _, c := range f.observed {
		t = append(t, steps.values(c.start, c.depths, nil))
	}
	return t
}

// each visits the calibrated values with their weights.
func (f *alphaFit) each(visit func(basis, depth, node int, weight float64)) {
	for basis, c := range f.observed {
		c.each(func(depth, node int) { visit(basis, depth, node, 1/c.variance(depth, node)) })
	}
}

func (f *alphaFit) misfit(values, ideal table) (sum float64) {
	f.each(func(basis, depth, node int, weight float64) {
		sum += weight * square(values[basis][depth][node]-ideal[basis][depth][node])
	})
	return sum
}

// search returns the valleys, the deepest first. Two nodes give α and 1 - α the same
// values after an even number of steps, so among equals the protocol's is preferred.
func (f *alphaFit) search(values table) (valleys []valley) {
	misfit := func(alpha float64) float64 { return f.misfit(values, f.at(alpha)) }
	heights := make([]float64, alphaGrid+1)
	for i := range heights {
		heights[i] = misfit(float64(i) / alphaGrid)
	}
	for i, height := range heights {
		before, after := max(0, i-1), min(alphaGrid, i+1)
		if (i == 0 || height < heights[before]) && height <= heights[after] {
			alpha := lowestBetween(float64(before)/alphaGrid, float64(after)/alphaGrid, misfit)
			valleys = append(valleys, valley{alpha, misfit(alpha)})
		}
	}
	const tieBreak = 1e-3
	rank := func(v valley) float64 { return v.misfit + tieBreak*math.Abs(v.alpha-f.Protocol.Schedule.Alpha) }
	slices.SortFunc(valleys, func(a, b valley) int { return cmp.Compare(rank(a), rank(b)) })
	return valleys
}

// lowestBetween is a search by golden sections.
func lowestBetween(low, high float64, height func(float64) float64) float64 {
	inner := high - (high-low)/math.Phi
	for atInner := height(inner); high-low > alphaPrecision; {
		other := low + high - inner
		atOther := height(other)
		if atOther < atInner {
			inner, other, atInner = other, inner, atOther
		}
		if other < inner {
			low = other
		} else {
			high = other
		}
	}
	return inner
}

func (f *alphaFit) add(moved table) {
	change := 0.0
	f.each(func(basis, depth, node int, weight float64) {
		change += weight * f.slopes[basis][depth][node] * (moved[basis][depth][node] - f.observed[basis].values[depth][node])
	})
	f.score += square(change)
}

// finish gives the interval of every α whose misfit is near the least. The misfit takes
// the values as independent, so it is scaled by the variance that the replicas found.
func (f *alphaFit) finish() {
	independent, scale := 0.0, 1.0
	f.each(func(basis, depth, node int, weight float64) {
		independent += weight * square(f.slopes[basis][depth][node])
	})
	if independent > 0 {
		scale = f.score / independent
	}
	values, best := tableOf(f.observed), f.valleys[0]
	ceiling := best.misfit + scale*square(f.replicated)
	edge := func(inside, outside float64) float64 {
		for math.Abs(outside-inside) > alphaPrecision {
			if middle := (inside + outside) / 2; f.misfit(values, f.at(middle)) <= ceiling {
				inside = middle
			} else {
				outside = middle
			}
		}
		return outside
	}
	least, most := best.alpha, best.alpha
	for _, v := range f.valleys {
		if v.misfit <= ceiling {
			least, most = min(least, v.alpha), max(most, v.alpha)
		}
	}
	f.out.Alpha = &Fitted{Estimate: verify.Estimate{Value: best.alpha, Low: edge(least, 0), High: edge(most, 1)}, Protocol: f.Protocol.Schedule.Alpha}
	if model := tableOf(f.modelled); model.covers(f.observed) {
		f.out.Alpha.Predicted = &f.search(model)[0].alpha
	}
}

// noteReversedBits catches results that were read from the wrong end, which the references cannot show.
func (f *alphaFit) noteReversedBits() {
	const muchBetter, beyondChance = 4, 100
	mirrored := f.at(f.Protocol.Schedule.Alpha)
	for _, row := range slices.Concat(mirrored...) {
		slices.Reverse(row)
	}
	if muchBetter*f.misfit(tableOf(f.observed), mirrored)+beyondChance < f.valleys[0].misfit {
		f.note("the values fit much better with the nodes in reverse: the results may need the other --bit-order")
	}
}
