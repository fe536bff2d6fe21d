package channel

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// DefaultTolerance is the distance up to which a consensus holds, unless Options says otherwise.
const DefaultTolerance = 1e-6

// Consensus has the four notions of consensus, for the protocol's observable σ.
// One that could not be computed is nil.
type Consensus struct {
	// EC is expectation consensus: the largest expectation of σ less the smallest.
	EC *Notion `json:"ec"`
	// RSC is reduced state consensus: the largest trace distance between two nodes.
	RSC *Notion `json:"rsc"`
	// SSC is symmetric state consensus: the Frobenius distance to the average over
	// all permutations.
	SSC *Notion `json:"ssc"`
	// SMC is single measurement consensus: the probability that measuring σ on
	// every node gives more than one eigenvalue. It is nil without the whole state, if
	// a local operation changes σ.
	SMC *Notion `json:"smc"`
}

// Notion says how far a state is from one kind of consensus.
type Notion struct {
	Holds    bool    `json:"holds"`
	Distance float64 `json:"distance"`
}

func (o Options) notion(distance float64) *Notion {
	return &Notion{Holds: distance <= cmp.Or(o.Tolerance, DefaultTolerance), Distance: distance}
}

// disagreement returns 1 - Tr(ρ Σⱼ Πⱼ⊗…⊗Πⱼ), with one Πⱼ for each distinct eigenvalue.
func disagreement(p *schedule.Protocol, rho initial.State) float64 {
	values, vectors := p.Observable.Eigenbasis()
	rest, first := 1.0, 0
	for end := 1; end <= len(values); end++ {
		if end == len(values) || values[end] != values[first] {
			rest -= rho.Expect(initial.OnEvery(p.Network.Nodes, initial.Projector(vectors[first:end]...))...)
			first = end
		}
	}
	return max(0, rest)
}

// largestTraceDistance returns the largest trace distance between two of the
// states. Upper bounds rule out most pairs: the path through the mean, and two
// norms that need no eigenvalues.
func largestTraceDistance(ctx context.Context, states []*state.Density) (float64, error) {
	states = slices.Clone(states)
	slices.SortFunc(states, func(a, b *state.Density) int { return slices.Compare(a.Packed, b.Packed) })
	states = slices.CompactFunc(states, func(a, b *state.Density) bool { return slices.Equal(a.Packed, b.Packed) })
	mean := state.New(1, states[0].Levels)
	for _, rho := range states {
		floats.AddScaled(mean.Packed, 1/float64(len(states)), rho.Packed)
	}
	type point struct {
		rho    *state.Density
		radius float64
	}
	points := make([]point, len(states))
	for i, rho := range states {
		points[i] = point{rho, state.TraceDistance(rho, mean)}
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(b.radius, a.radius) })

	const rounding = 1e-15
	largest, perFrobenius := 0.0, math.Sqrt(float64(mean.Levels))/2
	for i, a := range points {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		for _, b := range points[i+1:] {
			if min(1, a.radius+b.radius) <= largest+rounding {
				break
			}
			if perFrobenius*state.Distance(a.rho, b.rho) > largest+rounding && entrywiseDistance(a.rho, b.rho) > largest+rounding {
				largest = max(largest, state.TraceDistance(a.rho, b.rho))
			}
		}
	}
	return largest, nil
}

// entrywiseDistance is half the sum of the moduli in a-b, which is at least their trace distance.
func entrywiseDistance(a, b *state.Density) float64 {
	total, d := 0.0, a.Levels
	for i, v := range a.Packed {
		mirror := i%d*d + i/d
		here, there := v-b.Packed[i], a.Packed[mirror]-b.Packed[mirror]
		total += math.Sqrt((here*here + there*there) / 2)
	}
	return total / 2
}

// finite returns nil for a number that has overflowed.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}
