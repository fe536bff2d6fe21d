package experiment

import (
	"cmp"
	"context"
	"errors"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// Report is the result of the main job.
type Report struct {
	// Outcome describes the simulated state, with noise if that was asked for. With
	// shots its expectations are the sample's means. Without noise, what was not
	// simulated is the ideal's prediction; with noise it is nil.
	*Outcome
	// Sampled is nil unless shots were drawn.
	*Sampled
	// Compiled holds the circuit as read back from its text.
	Compiled *compile.Result `json:"-"`
	// Proof is the verdict on the circuit for every input state.
	Proof *verify.Proof `json:"-"`
	// Backend names the engine, or is "none" where the state was too large.
	Backend string `json:"backend"`
	// Work is what the engine said that its job would cost, as backend.Estimator counts. It is huge if it did not say.
	Work float64 `json:"-"`
	// Agrees is false if the proof or the noiseless simulation shows a difference,
	// true if either shows agreement, and nil if neither could tell.
	Agrees *bool `json:"agrees"`
	// DistanceToIdeal is the distance from the simulated state to the ideal one.
	// With noise it is a prediction, and has no part in Agrees.
	DistanceToIdeal *float64 `json:"distance_to_ideal"`
	// TraceDistanceToIdeal is given with noise, for up to 8 qubits.
	TraceDistanceToIdeal *float64 `json:"trace_distance_to_ideal"`
	// Extras is never nil in a report from Run.
	*Extras
}

// Extras is what a run says of the nodes beyond their Analysis.
type Extras struct {
	// ReadExpectations is given with noise: what counts would give, readout errors
	// included. A bare circuit has none.
	ReadExpectations []float64 `json:"read_expectations,omitempty"`
	// Pairs has σ⊗σ on each two nodes, if Options.Correlators asks. It is to the
	// expectations as ReadPairs is to ReadExpectations.
	Pairs     [][]float64 `json:"correlators,omitempty"`
	ReadPairs [][]float64 `json:"read_correlators,omitempty"`
	// ErrorBound is the furthest that any value of the report is from the exact one. It is nil with shots.
	ErrorBound *float64 `json:"error_bound"`
	// Warnings say where an engine fell short of the accuracy.
	Warnings []string `json:"warnings,omitempty"`
}

// Run does the main job. It compiles the protocol to OpenQASM, reads that text
// back, proves it, simulates it with the ancillas traced out, and compares the
// result with the ideal channel. Where the state is too large, noise is predicted
// for each node, and is an error if that fails too. Without noise, that state is an
// error for a named backend; otherwise the report rests on the proof, and its notes say so.
func Run(ctx context.Context, p *schedule.Protocol, o Options) (*Report, error) {
	if _, err := o.rule().Allowed(); err != nil {
		return nil, err
	}
	if err := o.checkShots(); err != nil {
		return nil, err
	}
	if o.Noise && o.Compile.Device == nil {
		return nil, errNoiseNeedsDevice
	}
	p, initial, err := resolveWithState(ctx, p, o)
	if _, large := tooLarge(err); large && p != nil {
		return runWithoutStart(ctx, p, o, err)
	} else if err != nil {
		return nil, err
	}
	compiled, err := emit(ctx, p, o)
	if err != nil {
		return nil, err
	}
	return judge(ctx, p, compiled, o, o.channel(initial))
}

// judge compares a circuit with its protocol in every way that fits.
func judge(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, o Options, ideal channel.Options) (*Report, error) {
	outcome, err := newOutcome(ctx, p, ideal)
	if err != nil {
		return nil, err
	}
	o.Tolerance = cmp.Or(o.Tolerance, DefaultTolerance)
	r, err := newReport(ctx, outcome, compiled, o)
	if err != nil {
		return nil, err
	}
	if o.Shots > 0 {
		err = r.sample(ctx, o)
	} else {
		err = r.simulateExactly(ctx, o)
	}
	if o.Noise {
		err = noNoisyValues(err)
	} else if errors.Is(err, engines.ErrNoneFits) && o.rule().Automatic() {
		r.Notes = append(r.Notes, notSimulated)
		err = r.fromPredictions(ctx, "they need the whole state")
	}
	if err == nil && o.Correlators && r.Pairs == nil && !o.Noise {
		r.Pairs, err = r.Correlators(ctx)
	}
	if err != nil {
		return nil, err
	}
	r.takeVerdictOfProof()
	return r, nil
}

const notSimulated = "left out the simulation: the values are the ideal's, and the verdict is the proof's"

// newReport starts a report with the proof.
func newReport(ctx context.Context, outcome *Outcome, compiled *compile.Result, o Options) (*Report, error) {
	// A bound on every input is looser than one state's distance, so a tolerance
	// tightened for the simulation is not asked of the proof.
	proof, err := verify.Prove(ctx, outcome.Protocol, compiled.Circuit, verify.Options{
		Inputs: compiled.Inputs, Outputs: compiled.Outputs, Tolerance: max(cmp.Or(o.Tolerance, DefaultTolerance), verify.DefaultTolerance),
		Initial: outcome.ideal.Initial, Threads: o.Threads, Progress: o.Progress,
	})
	return &Report{Outcome: outcome, Compiled: compiled, Proof: proof, Backend: "none", Extras: &Extras{ErrorBound: new(0.0)}}, err
}

// takeVerdictOfProof lets the proof overrule an agreement, and decide where nothing else did.
func (r *Report) takeVerdictOfProof() {
	if r.Proof.Verdict == verify.Different || r.Agrees == nil && r.Proof.Verdict == verify.Equal {
		r.Agrees = new(r.Proof.Verdict == verify.Equal)
	}
}
