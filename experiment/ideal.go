package experiment

import (
	"context"
	"math"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Outcome is where a protocol leaves the network.
type Outcome struct {
	// Protocol is the protocol, resolved.
	Protocol *schedule.Protocol `json:"-"`
	// Steps is the number of its steps, without the local operations.
	Steps int `json:"steps"`
	// Start has the expectation of the observable on each node before the first step.
	Start []float64 `json:"initial_expectations"`
	// Analysis describes the final state.
	*channel.Analysis
	// State is the final state, or nil where it was too large to hold.
	State *state.Density `json:"-"`
	// Continuous is nil unless the schedule is continuous.
	Continuous *Continuous `json:"continuous,omitempty"`
	// Notes say what was left out or done another way, and why.
	Notes []string `json:"notes"`

	ideal channel.Options
}

// Correlators returns the ideal expectation of σ⊗σ after the steps, for each two nodes, at any size.
func (out *Outcome) Correlators(ctx context.Context) ([][]float64, error) {
	sigma := out.Protocol.Observable.Matrix
	return channel.Correlators(ctx, out.Protocol, sigma, sigma, out.ideal)
}

// Heisenberg follows an observable of the network through the ideal steps. The
// text and the number of points are as for channel.Heisenberg.
func (out *Outcome) Heisenberg(ctx context.Context, text string, points int) (*channel.Picture, error) {
	return channel.Heisenberg(ctx, out.Protocol, text, points, out.ideal)
}

// Ideal applies the ideal channel. Where the state is too large to hold, it gives
// the predictions that need none, and a note.
func Ideal(ctx context.Context, p *schedule.Protocol, o Options) (*Outcome, error) {
	p, initial, err := resolveWithState(ctx, p, o)
	if err != nil {
		return nil, err
	}
	outcome, err := newOutcome(ctx, p, o.channel(initial))
	if err != nil {
		return nil, err
	}
	if err := outcome.fromIdeal(ctx); err != nil {
		return nil, err
	}
	if c, n := outcome.Continuous, p.Network; c != nil && c.Expectations != nil && state.Bytes(n.Nodes, n.Dimension) <= mostUnslicedBytes {
		err = outcome.noteIfTooLarge("the unsliced state", outcome.AddUnslicedState(ctx))
	}
	return outcome, err
}

// newOutcome fills in what does not depend on how the final state is found.
func newOutcome(ctx context.Context, p *schedule.Protocol, o channel.Options) (*Outcome, error) {
	walk, err := p.Walk()
	if err != nil {
		return nil, err
	}
	start, err := channel.Predict(ctx, p.WithSteps(0), o)
	if err != nil {
		return nil, err
	}
	out := &Outcome{Protocol: p, Steps: walk.Length, Start: start.Expectations, Notes: []string{}, ideal: o}
	if unknown := channel.CheckLimit(p); unknown != nil {
		out.Notes = append(out.Notes, unknown.Error())
	}
	if math.IsNaN(start.Conserved.Mean) {
		out.Notes = append(out.Notes, "a local operation changes the observable, so neither its mean nor its product is conserved")
	}
	return out, out.addContinuous(ctx)
}

func (out *Outcome) fromIdeal(ctx context.Context) (err error) {
	out.State, err = channel.Evolve(ctx, out.Protocol, out.ideal)
	if refusal, large := tooLarge(err); large {
		return out.fromPredictions(ctx, diag.Brief(refusal))
	} else if err != nil {
		return err
	}
	out.Analysis, err = channel.Analyse(ctx, out.Protocol, out.State, out.ideal)
	return err
}

func (out *Outcome) fromPredictions(ctx context.Context, reason string) (err error) {
	if out.Analysis, err = channel.Predict(ctx, out.Protocol, out.ideal); err != nil {
		return err
	}
	if out.DistanceToLimit != nil {
		return nil
	}
	missing := "SSC"
	if out.Consensus.SMC == nil {
		missing += ", SMC"
	}
	if channel.CheckLimit(out.Protocol) == nil {
		missing = "the distance to the limit, " + missing
	}
	out.Notes = append(out.Notes, "left out "+missing+" and the purity: "+reason)
	return nil
}
