package experiment

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// runWithoutStart is Run for a preparation circuit whose state is too large to hold. Each
// node's final state follows from the nodes' first ones alone, so a product of those stands
// in for it. Where more than that is needed, it returns the refusal of the state.
func runWithoutStart(ctx context.Context, p *schedule.Protocol, o Options, refusal error) (*Report, error) {
	needsMore := o.Shots > 0 || !o.Noise && (o.Correlators || !o.rule().Automatic())
	if needsMore || p.Network.Dimension > 2 {
		return nil, refusal
	}
	standIn := withProductStart(ctx, p, o)
	if standIn == nil {
		return nil, refusal
	}
	compiled, err := emit(ctx, p, o)
	if err != nil {
		return nil, err
	}
	outcome, err := newOutcome(ctx, standIn, o.channel(nil))
	if err != nil {
		return nil, err
	}
	outcome.Protocol, outcome.Notes = p, append(outcome.Notes, "left out all that needs the whole initial state: "+diag.Brief(refusal))
	r, err := newReport(ctx, outcome, compiled, o)
	if err != nil {
		return nil, err
	}
	if r.takeVerdictOfProof(); o.Noise {
		if err := r.predictNodes(ctx, o); err != nil {
			return nil, noNoisyValues(err)
		}
		return r, nil
	}
	ideal, err := channel.Predict(ctx, standIn, r.ideal)
	if err != nil {
		return nil, err
	}
	r.Notes = append(r.Notes, notSimulated)
	r.Analysis, err = channel.AnalyseNodes(ctx, p, ideal.Reduced, r.ideal)
	return r, err
}

// withProductStart returns the protocol with each node in the state that the preparation
// leaves it in, and no correlations, or nil if those states cannot be found exactly.
func withProductStart(ctx context.Context, p *schedule.Protocol, o Options) *schedule.Protocol {
	const exact = 1e-10
	standIn, preparation := *p, *p.Initial.Circuit
	standIn.Observable, _ = schedule.Axis("z", 2)
	found, err := Options{Accuracy: exact, Threads: o.Threads}.observe(ctx, &standIn, &preparation, number.UpTo(p.Network.Nodes), wanted{states: true})
	if err != nil || found.stateBound > exact {
		return nil
	}
	start, err := channel.AnalyseNodes(ctx, p, found.states, channel.Options{})
	if err != nil {
		return nil
	}
	standIn.Observable, standIn.Initial = p.Observable, schedule.Initial{Kind: schedule.Product}
	for _, bloch := range start.Bloch {
		floats.Scale(1/max(1, floats.Norm(bloch[:], 2)), bloch[:])
		standIn.Initial.Locals = append(standIn.Initial.Locals, schedule.Local{Bloch: bloch})
	}
	return &standIn
}
