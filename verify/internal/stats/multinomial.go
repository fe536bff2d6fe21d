package stats

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Impossible is the probability up to which an outcome is rounding error.
const Impossible = 1e-16

// multinomial is the likelihood-ratio test of a whole distribution. Its statistic
// is Σ count·ln(count/expected), which is half of the usual G.
type multinomial struct {
	shots, forbidden int
	observed         float64
	// sorted has the possible outcomes' probabilities, least first so that their
	// running sums stay accurate, and below[i] is the sum of those before i.
	sorted, below []float64
}

func newMultinomial(s *Sample, m *Model) *multinomial {
	t := &multinomial{shots: s.Shots}
	for r, row := range s.Rows {
		if index := s.Index(row, m.Levels); index < 0 || m.Whole[index] <= Impossible {
			t.forbidden += s.Counts[r]
		} else {
			t.observed += t.term(s.Counts[r], m.Whole[index])
		}
	}
	t.sorted = slices.DeleteFunc(slices.Clone(m.Whole), func(p float64) bool { return p <= Impossible })
	slices.Sort(t.sorted)
	t.below = make([]float64, len(t.sorted)+1)
	floats.CumSum(t.below[1:], t.sorted)
	return t
}

func (t *multinomial) outcomes() int { return len(t.sorted) }

func (t *multinomial) term(count int, p float64) float64 {
	return entropyTerm(float64(count), float64(t.shots)*p)
}

// pValue ranks the statistic among those of simulated samples, stopping once enough
// have been as large (Besag and Clifford's sequential test). A bound takes over in
// the far tail. No time is spent on a result that could not be below known.
func (t *multinomial) pValue(ctx context.Context, o Options, known float64) float64 {
	const (
		boundShare = 0.01
		enough     = 40
		fewest     = 2_000
		budget     = 3e7 // outcomes drawn
	)
	affordable := budget / float64(min(t.outcomes(), t.shots))
	draws := int(max(fewest, min(affordable, 2*enough/o.Level)))
	bound := t.tailBound() / boundShare
	if min(known, bound) <= 1/float64(draws+1) {
		return bound
	}
	// Samples that tie with the observed one must count, whatever the order of their sums.
	threshold := t.observed - 1e-9*(1+math.Abs(t.observed)) - 1e-14*float64(t.shots)
	random := rand.New(rand.NewPCG(o.Seed, 0x636865636b))
	large := 0
	for drawn := 1; drawn <= draws && ctx.Err() == nil; drawn++ {
		if t.draw(random, 0, t.outcomes(), t.shots) < threshold {
			continue
		}
		if large++; large == enough {
			return min(bound, enough/float64(drawn)/(1-boundShare))
		}
	}
	return min(bound, float64(large+1)/float64(draws+1)/(1-boundShare))
}

// tailBound is Agrawal's bound on the statistic's tail, which holds for any number of shots.
func (t *multinomial) tailBound() float64 {
	freedom := float64(t.outcomes() - 1)
	if freedom == 0 || t.observed <= freedom {
		return 1
	}
	return math.Exp(freedom - t.observed + freedom*math.Log(t.observed/freedom))
}

// draw shares out shots among the outcomes from first up to end, and returns their part of the statistic.
func (t *multinomial) draw(random *rand.Rand, first, end, shots int) float64 {
	mass := t.below[end] - t.below[first]
	switch {
	case shots == 0:
		return 0
	case end-first == 1:
		return t.term(shots, t.sorted[first])
	case shots == 1:
		at := t.below[first] + mass*random.Float64()
		return t.term(1, t.sorted[first+sort.SearchFloat64s(t.below[first+1:end], at)])
	}
	middle := (first + end) / 2
	left := int(distuv.Binomial{N: float64(shots), P: (t.below[middle] - t.below[first]) / mass, Src: random}.Rand())
	return t.draw(random, first, middle, left) + t.draw(random, middle, end, shots-left)
}
