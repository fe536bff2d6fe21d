package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/internal/display"
)

// asksForValues reports whether a run without noise should turn to expectation values
// where the state is too large. The ideal has them exactly and the proof covers every
// input, so they are worth their time only on an engine that the caller picked.
func (o Options) asksForValues() bool {
	picked := o.Engines
	if rule := o.rule(); !rule.Automatic() {
		picked, _ = rule.Allowed() // Run has checked the name
	}
	return slices.ContainsFunc(picked, func(e backend.Engine) bool { return engines.Gives(e, backend.Expectations) })
}

// predictNodes fills in the report from each node's noisy state.
func (r *Report) predictNodes(ctx context.Context, o Options) error {
	found, err := r.observeNodes(ctx, o)
	if err != nil {
		return err
	}
	r.Analysis = found.analysis
	r.take(found.Prediction)
	for _, notion := range []*channel.Notion{r.Consensus.EC, r.Consensus.RSC} {
		// A consensus is claimed only if no error within the bound could break it.
		notion.Holds = notion.Distance+found.ErrorBound <= cmp.Or(o.ConsensusTolerance, channel.DefaultTolerance)
	}
	r.Notes = append(r.Notes, "left out the distances to the ideal and the limit, SSC, SMC and the purity: they need the whole noisy state")
	return nil
}

// compareNodes holds each node's state without noise against the ideal's. The
// nodes can show a difference, but they are too little to show agreement.
func (r *Report) compareNodes(ctx context.Context, o Options) error {
	const shareOfTolerance = 0.01
	o.Accuracy = shareOfTolerance * o.Tolerance
	found, err := r.observeNodes(ctx, o)
	if err != nil {
		return err
	}
	if err := r.fromPredictions(ctx, "they need the whole state"); err != nil {
		return err
	}
	furthest, slack := 0.0, found.ErrorBound // no packed entry exceeds the trace norm
	for node, rho := range found.analysis.Reduced {
		for i, entry := range rho.Packed {
			furthest = max(furthest, math.Abs(entry-r.Reduced[node].Packed[i]))
		}
	}
	if !(furthest <= o.Tolerance+slack) {
		r.Agrees, r.Analysis = new(false), found.analysis
		r.take(found.Prediction)
		r.Notes = append(r.Notes, fmt.Sprintf("the simulated state of a node differs from the ideal's by %.3g in an entry", furthest))
		return nil
	}
	r.Backend, r.Work = found.Backend, found.work
	r.Notes = append(r.Notes, fmt.Sprintf(
		"the %s backend found each node's state within %s of the ideal's; the values are the ideal's", found.Backend, display.UpperBound(furthest+slack)))
	return nil
}

// observedNodes is what an engine's expectation values say of the nodes.
type observedNodes struct {
	*Prediction
	analysis *channel.Analysis
}

func (r *Report) observeNodes(ctx context.Context, o Options) (observedNodes, error) {
	readings, err := o.observeCompiled(ctx, r.Protocol, r.Compiled, wanted{pairs: o.Correlators, states: true})
	if err != nil {
		return observedNodes{}, err
	}
	analysis, err := channel.AnalyseNodes(ctx, r.Protocol, readings.states, r.ideal)
	return observedNodes{readings.prediction(o), analysis}, err
}

// take adds to the report what the state's analysis does not have.
func (r *Report) take(p *Prediction) {
	r.Backend, r.ErrorBound, r.Warnings = p.Backend, &p.ErrorBound, p.Warnings
	r.Work += p.work
	r.ReadExpectations, r.Pairs, r.ReadPairs = p.ReadExpectations, p.Correlators, p.ReadCorrelators
}
