package experiment

import (
	"cmp"
	"context"
	"errors"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// Report is the result of the main job.
type Report struct {
	// Outcome describes the simulated state, with noise if that was asked for.
	// Where nothing was simulated, it has the ideal's predictions. With shots
	// it has those too, but for the expectations.
	*Outcome
	// Sampled is nil unless shots were drawn.
	*Sampled
	// Compiled holds the circuit as read back from its text.
	Compiled *compile.Result `json:"-"`
	// Proof is the verdict on the circuit for every input state.
	Proof *verify.Proof `json:"-"`
	// Backend names the engine, or is "none" where the state was too large.
	Backend string `json:"backend"`
	// Agrees is false if the proof or the noiseless simulation shows a difference,
	// true if either shows agreement, and nil if neither could tell.
	Agrees *bool `json:"agrees"`
	// DistanceToIdeal is the distance from the simulated state to the ideal one.
	// With noise it is a prediction, and has no part in Agrees.
	DistanceToIdeal *float64 `json:"distance_to_ideal"`
	// TraceDistanceToIdeal is given with noise, for up to 8 qubits.
	TraceDistanceToIdeal *float64 `json:"trace_distance_to_ideal"`
}

// Run does the main job. It compiles the protocol to OpenQASM, reads that text
// back, proves it, simulates it with the ancillas traced out, and compares the
// result with the ideal channel. A state that is too large is an error for a named
// backend; otherwise the report rests on the proof, and its notes say so.
func Run(ctx context.Context, p *schedule.Protocol, o Options) (*Report, error) {
	if _, err := o.candidates(false); err != nil {
		return nil, err
	}
	if err := o.checkShots(); err != nil {
		return nil, err
	}
	if o.Noise && o.Compile.Device == nil {
		return nil, errNoiseNeedsDevice
	}
	p, initial, err := resolveWithState(ctx, p, o)
	if err != nil {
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
	r := &Report{Outcome: outcome, Compiled: compiled, Backend: "none"}
	o.Tolerance = cmp.Or(o.Tolerance, DefaultTolerance)
	// A bound on every input is looser than one state's distance, so a tolerance
	// tightened for the simulation is not asked of the proof.
	r.Proof, err = verify.Prove(ctx, p, compiled.Circuit, verify.Options{
		Inputs: compiled.Inputs, Outputs: compiled.Outputs, Tolerance: max(o.Tolerance, verify.DefaultTolerance),
		Initial: ideal.Initial, Threads: o.Threads, Progress: o.Progress,
	})
	if err != nil {
		return nil, err
	}
	if o.Shots > 0 {
		err = r.sample(ctx, o)
	} else {
		err = r.simulateExactly(ctx, o)
	}
	if errors.Is(err, errNoEngineFits) && o.automatic() {
		r.Notes = append(r.Notes, "left out the simulation: the values are the ideal's, and the verdict is the proof's")
		if o.Noise {
			r.Notes = append(r.Notes, "left out the noise too: no value here is the device's")
		}
		err = r.fromPredictions(ctx, "they need the whole state")
	}
	if err != nil {
		return nil, err
	}
	if r.Proof.Verdict == verify.Different || r.Agrees == nil && r.Proof.Verdict == verify.Equal {
		r.Agrees = new(r.Proof.Verdict == verify.Equal)
	}
	return r, nil
}
