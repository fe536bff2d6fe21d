package verify

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/stats"
)

// Entanglement is what raw counts say of entanglement between the nodes. All its intervals
// hold together, so a separable state is Shown with a probability of at most the level.
// Gossip entangles nothing, and an idle device passes the collective tests too: only
// a pair that did not start entangled shows that the steps carried entanglement along.
type Entanglement struct {
	// Shown says that some witness is. Where none is, the state may still be entangled.
	Shown     bool                  `json:"shown"`
	Witnesses []EntanglementWitness `json:"witnesses"`
}

// EntanglementWitness is a quantity that no separable state takes past a bound.
// J is half the sum of the nodes' Pauli matrices along an axis.
type EntanglementWitness struct {
	// Name is "variance", "spin-x", "spin-y", "spin-z", "ghz" or "pair", and Formula the quantity.
	Name    string `json:"name"`
	Formula string `json:"formula"`
	// Nodes are those of a pair, or nil. Every pair that is shown is listed, or else the highest.
	Nodes []int `json:"nodes"`
	Estimate
	// Every separable state gives at most Bound, or with AtLeast, at least that.
	Bound   float64 `json:"bound"`
	AtLeast bool    `json:"at_least"`
	// Allowance is how far past Bound a separable state with these nodes' means could be
	// taken by readouts that favour one outcome, each of them alike in every basis.
	Allowance float64 `json:"allowance"`
	// Shown says that the whole interval is past Threshold.
	Shown bool `json:"shown"`
}

// Threshold is the bound with its allowance.
func (w EntanglementWitness) Threshold() float64 {
	if w.AtLeast {
		return w.Bound - w.Allowance
	}
	return w.Bound + w.Allowance
}

func (w EntanglementWitness) passes() bool {
	if w.AtLeast {
		return w.High < w.Threshold()
	}
	return w.Low > w.Threshold()
}

// DetectEntanglement tries every witness for which there are counts. They are by basis, and
// only x, y and z are used. It returns nil if no witness applies: each takes two qubit nodes
// or more, and two bases or all three. A level of 0 is DefaultLevel. The counts must be raw,
// since a correction of readout errors can make a separable state's look entangled.
func DetectEntanglement(ctx context.Context, p *schedule.Protocol, counts map[string]map[string]int, level float64) (*Entanglement, error) {
	level, err := checkedLevel(level)
	if err != nil {
		return nil, err
	}
	spins := spinSamples{nodes: p.Network.Nodes}
	for axis, name := range axes {
		if counts[name] == nil {
			continue
		}
		if spins.along[axis], err = sampleOf(p, counts[name]); err != nil {
			return nil, err
		}
		spins.measured = append(spins.measured, axis)
	}
	if p.Network.Dimension != 2 || spins.nodes < 2 || len(spins.measured) < 2 {
		return nil, nil
	}
	const shareOfExcess = 0.05
	spins.excess = spins.boundExcess(shareOfExcess * level)
	var families []func(risk float64) []EntanglementWitness
	if len(spins.measured) == len(axes) {
		families = append(families, spins.collective)
	}
	if spins.along[axisX] != nil && spins.along[axisZ] != nil {
		families = append(families, spins.ghz)
	}
	families = append(families, func(risk float64) []EntanglementWitness { return spins.pairs(ctx, risk) })
	out := &Entanglement{Witnesses: []EntanglementWitness{}}
	for _, family := range families {
		for _, w := range family((1 - shareOfExcess) * level / float64(len(families))) {
			w.Shown = w.passes()
			out.Shown, out.Witnesses = out.Shown || w.Shown, append(out.Witnesses, w)
		}
	}
	return out, ctx.Err()
}

const axisX, axisZ = 0, 2

// spinSamples are the shots of qubit nodes along each axis that was measured.
type spinSamples struct {
	nodes    int
	along    [3]*stats.Sample
	measured []int
	// excess has, for each node, the most by which its Bloch vector as read exceeds 1 in mean square length.
	excess []float64
}

// boundExcess allows for a readout that gives a·r + b for each of the k components r of a
// Bloch vector, which can lengthen it, and so break every bound. With a + |b| ≤ 1 and S the
// sum of the node's means, the mean square length over any mixture is at most
// a² + 2bS − kb², and so at most 1 + (|S| − 1)²/(k − 1), or 1 if |S| ≤ 1.
func (s spinSamples) boundExcess(risk float64) []float64 {
	k, inverseShots, sums := float64(len(s.measured)), 0.0, make([]float64, s.nodes)
	for _, axis := range s.measured {
		shots := float64(s.along[axis].Shots)
		inverseShots += 1 / shots
		for node, tally := range s.along[axis].Tally {
			sums[node] += float64(tally[0]-tally[1]) / shots
		}
	}
	hoeffding := math.Sqrt(2 * inverseShots * math.Log(2*float64(s.nodes)/risk))
	excess := make([]float64, s.nodes)
	for node, sum := range sums {
		over := max(0, min(k, math.Abs(sum)+hoeffding)-1)
		excess[node] = over * over / (k - 1)
	}
	return excess
}

// pairAllowance is what two nodes' excesses can add to the product of their vectors' lengths.
func pairAllowance(first, second float64) float64 { return math.Sqrt((1+first)*(1+second)) - 1 }

// plus adds a multiple of a mean, and of its interval.
func (e Estimate) plus(weight float64, m stats.Mean) Estimate {
	return Estimate{e.Value + weight*m.Value, e.Low + min(weight*m.Low, weight*m.High), e.High + max(weight*m.Low, weight*m.High)}
}

func magnitude(m stats.Mean) stats.Mean {
	return stats.Mean{Value: math.Abs(m.Value), Interval: stats.Interval{Low: max(0, m.Low, -m.High), High: max(m.High, -m.Low)}}
}

// collective gives the inequalities of Tóth, Knapp, Gühne and Briegel, which singlets and W break.
func (s spinSamples) collective(risk float64) []EntanglementWitness {
	var variance, square [3]stats.Mean
	var total Estimate
	for axis, sample := range s.along {
		sums := sample.Sums()
		variance[axis], square[axis] = stats.Variance(sums, risk/6), stats.SecondMoment(sums, risk/6)
		variance[axis].High = min(variance[axis].High, max(square[axis].High, variance[axis].Value)) // the tighter where ⟨J⟩ is near 0
		total = total.plus(1, variance[axis])
	}
	n, excess := float64(s.nodes), floats.Sum(s.excess)
	all := []EntanglementWitness{{Name: "variance", Formula: "Var Jx + Var Jy + Var Jz", Estimate: total, Bound: n / 2, AtLeast: true, Allowance: excess / 4}}
	for axis, others := range [3][2]int{{1, 2}, {0, 2}, {0, 1}} {
		all = append(all, EntanglementWitness{
			Name:     "spin-" + axes[axis],
			Formula:  "⟨J" + axes[others[0]] + "²⟩ + ⟨J" + axes[others[1]] + "²⟩ − (n−1) Var J" + axes[axis],
			Estimate: Estimate{}.plus(1, square[others[0]]).plus(1, square[others[1]]).plus(1-n, variance[axis]),
			Bound:    n / 2, Allowance: (n - 1) * excess / 4,
		})
	}
	return all
}

// ghz gives Tóth and Gühne's witness, for either sign of the GHZ state.
func (s spinSamples) ghz(risk float64) []EntanglementWitness {
	z, x := s.along[axisZ], s.along[axisX]
	sums, odd := z.Sums(), stats.Odd(x.Sums())
	unanimous := sums[0] + sums[s.nodes]
	equal := stats.MeanOf([]int{unanimous, z.Shots - unanimous}, []float64{1, 0}, risk/2)
	parity := stats.MeanOf([]int{x.Shots - odd, odd}, []float64{1, -1}, risk/2)
	// For a product state, any two nodes bound the witness by 1 + (zz + |xx|)/2.
	least := slices.Sorted(slices.Values(s.excess))
	return []EntanglementWitness{{
		Name: "ghz", Formula: "P(all equal in z) + (1 + |⟨X…X⟩|)/2",
		Estimate: Estimate{0.5, 0.5, 0.5}.plus(1, equal).plus(0.5, magnitude(parity)), Bound: 1.5, Allowance: pairAllowance(least[0], least[1]) / 2,
	}}
}

// pairs tries each two nodes, unless there are too many.
func (s spinSamples) pairs(ctx context.Context, risk float64) []EntanglementWitness {
	var means []*pairMeans
	var terms []string
	intervals := float64(len(s.measured)) * stats.PairCells(s.nodes, 1)
	for _, axis := range s.measured {
		means = append(means, newPairMeans(s.along[axis], []float64{1, -1}, risk/intervals))
		terms = append(terms, "|⟨"+strings.ToUpper(axes[axis]+axes[axis])+"⟩|")
	}
	if slices.Contains(means, nil) {
		return nil
	}
	var shown []EntanglementWitness
	best := EntanglementWitness{Name: "pair", Formula: strings.Join(terms, " + "), Bound: 1}
	for j := 1; j < s.nodes && ctx.Err() == nil; j++ {
		for i := range j {
			w := best
			w.Nodes, w.Estimate, w.Allowance = []int{i, j}, Estimate{}, pairAllowance(s.excess[i], s.excess[j])
			for _, m := range means {
				w.Estimate = w.plus(1, magnitude(m.mean(i, j)))
			}
			if w.passes() {
				shown = append(shown, w)
			} else if best.Nodes == nil || w.Value > best.Value {
				best = w
			}
		}
	}
	if shown == nil {
		return []EntanglementWitness{best}
	}
	slices.SortStableFunc(shown, func(a, b EntanglementWitness) int { return cmp.Compare(b.Value, a.Value) })
	return shown
}
