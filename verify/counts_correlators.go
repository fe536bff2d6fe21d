package verify

import (
	"context"
	"fmt"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/stats"
)

// Correlations are the measured means of σ⊗σ, at [i][j] for the nodes i and j. The diagonal is 0.
type Correlations struct {
	Values [][]float64 `json:"correlators"`
	// Low and High bound each value's interval, which has the confidence 1 - level alone.
	Low  [][]float64 `json:"correlators_low"`
	High [][]float64 `json:"correlators_high"`
}

// Correlators estimates σ⊗σ for each two nodes, from counts in the basis of the protocol's
// observable σ. Shots in which either is in a level that it does not have are left out.
// A level of 0 is DefaultLevel.
func Correlators(ctx context.Context, p *schedule.Protocol, counts map[string]int, level float64) (*Correlations, error) {
	level, err := checkedLevel(level)
	if err != nil {
		return nil, err
	}
	sample, err := sampleOf(p, counts)
	if err != nil {
		return nil, err
	}
	n := sample.Nodes
	values, _ := p.Observable.Eigenbasis()
	pairs := newPairMeans(sample, values, level)
	if pairs == nil && n > 1 {
		return nil, diag.TooLarge("", "%d nodes have too many pairs to count in these shots", n)
	}
	if err := memory.Require(24*float64(n)*float64(n), "the correlators", ""); err != nil {
		return nil, err
	}
	out := &Correlations{stats.Table[float64](n, n), stats.Table[float64](n, n), stats.Table[float64](n, n)}
	set := func(i, j int, m stats.Mean) { out.Values[i][j], out.Low[i][j], out.High[i][j] = m.Value, m.Low, m.High }
	for i := range n {
		for j := 0; j < i && ctx.Err() == nil; j++ {
			m := pairs.mean(i, j)
			set(i, j, m)
			set(j, i, m)
		}
	}
	return out, ctx.Err()
}

// pairMeans averages the product of two nodes' values. Pairs with the same tally share the work.
type pairMeans struct {
	counter *stats.PairCounter
	levels  int
	// products are the distinct products, and productOf gives that of the outcomes a and b at a·levels + b.
	products  []float64
	productOf []int
	risk      float64
	known     map[string]stats.Mean
}

// newPairMeans returns nil if there are no pairs or too many.
func newPairMeans(sample *stats.Sample, values []float64, risk float64) *pairMeans {
	m := &pairMeans{counter: sample.Pairs(len(values)), levels: len(values), risk: risk, known: map[string]stats.Mean{}}
	if m.counter == nil {
		return nil
	}
	index := map[float64]int{}
	for _, a := range values {
		for _, b := range values {
			if _, seen := index[a*b]; !seen {
				index[a*b], m.products = len(m.products), append(m.products, a*b)
			}
			m.productOf = append(m.productOf, index[a*b])
		}
	}
	return m
}

func (m *pairMeans) mean(i, j int) stats.Mean {
	tally := make([]int, len(m.products))
	for cell, product := range m.productOf {
		tally[product] += m.counter.Count(i, j, cell/m.levels, cell%m.levels)
	}
	key := fmt.Sprint(tally)
	if _, found := m.known[key]; !found {
		m.known[key] = stats.MeanOf(tally, m.products, m.risk)
	}
	return m.known[key]
}
