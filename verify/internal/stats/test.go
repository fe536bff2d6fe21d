package stats

import (
	"context"
	"slices"
)

// Options tune a test. They never make its p-value invalid.
type Options struct {
	// Level is the p-value that the test must be able to resolve.
	Level   float64
	Seed    uint64
	Threads int
}

// Result is the outcome of a test.
type Result struct {
	// P is the p-value of all the parts together.
	P float64
	// Forbidden counts the shots that are known to be impossible. One makes P zero.
	Forbidden int
	// Nodes has each node's own p-value, with no allowance for the number of nodes.
	Nodes []float64
	// Pair is the event on two nodes that fits worst, or nil if pairs were not tested.
	Pair *PairEvent
	// Sum is nil unless the model has one.
	Sum *SumFit
}

// Test compares a sample with a model. Each part of the test has a share of the
// level, fixed before the counts are looked at, and P is the least of the parts'
// p-values, each divided by its share.
func Test(ctx context.Context, s *Sample, m *Model, o Options) (*Result, error) {
	r := &Result{P: 1, Forbidden: s.Beyond(m.Levels), Nodes: testNodes(s, m)}
	var whole *multinomial
	wholeShare := 0.0
	if m.Whole != nil {
		whole = newMultinomial(s, m)
		r.Forbidden = whole.forbidden
		// With few shots for each outcome, it is the nodes and pairs that can tell.
		const wellFilled = 5
		if wholeShare = 0.3; s.Shots >= wellFilled*whole.outcomes() {
			wholeShare = 0.85
		}
	}
	localShare := (1 - wholeShare) / 3
	if m.Sum != nil {
		localShare, r.Sum = (1-wholeShare)/4, testSum(s, m)
		r.P = min(r.P, 2*min(r.Sum.P, r.Sum.ParityP)/localShare)
	}
	r.P = min(r.P, slices.Min(r.Nodes)*float64(s.Nodes)/localShare)
	if m.Pair != nil {
		var err error
		if r.Pair, err = testPairs(ctx, s, m, o.Threads); err != nil {
			return nil, err
		}
	}
	if r.Pair != nil {
		r.P = min(r.P, r.Pair.P*PairCells(s.Nodes, m.Levels)/localShare)
	}
	if m.Pair != nil && m.Slope != nil {
		r.P = min(r.P, testDrift(s, m)/localShare)
	}
	if r.Forbidden > 0 {
		r.P = 0
	} else if whole != nil {
		o.Level *= wholeShare
		r.P = min(r.P, whole.pValue(ctx, o, r.P*wholeShare)/wholeShare)
	}
	return r, ctx.Err()
}
