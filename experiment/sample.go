package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/statevector"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify"
)

// maxCheapQubits is the size up to which a density matrix is held just to draw
// shots from it, or to describe the ideal beside them.
const maxCheapQubits = 12

// Sampled is what a run with shots adds to its report.
type Sampled struct {
	Shots int `json:"shots"`
	// PValue compares the counts with the ideal, as Check does. With noise it is
	// a prediction of what Check would say, and has no part in the verdict.
	PValue float64 `json:"p_value"`
	// StandardErrors belong to the expectations, which are the sample's means.
	StandardErrors []float64 `json:"standard_errors"`
	// Counts are of the register c, with bit 0 leftmost. Those of runs that differ
	// only in ShotSeed can be added up, and given to CheckCounts.
	Counts map[string]int `json:"-"`
	// Fit is the comparison in full.
	Fit *verify.Fit `json:"-"`
}

func (o Options) checkShots() error {
	switch {
	case o.Shots < 0:
		return fmt.Errorf("cannot draw %d shots", o.Shots)
	case o.Shots > 0 && o.Compile.Bare:
		return &diag.Error{Msg: "a bare circuit measures nothing, so it has no shots to sample", Hint: "leave out --bare or --shots"}
	}
	return nil
}

// sample fills in the report from shots of the circuit. The proof comes first.
func (r *Report) sample(ctx context.Context, o Options) (err error) {
	judged := o
	judged.Noise = false
	// Noisy shots say nothing of the circuit, so others are drawn if the proof did not decide.
	if !o.Noise || r.Proof.Verdict == verify.Undecided {
		if err := r.draw(ctx, judged); err != nil {
			return err
		}
		r.Agrees = new(r.Fit.Agrees)
	}
	if o.Noise {
		if err := r.draw(ctx, o); err != nil {
			return err
		}
	} else if !r.Fit.Agrees && r.Proof.Verdict == verify.Equal {
		r.Notes = append(r.Notes, fmt.Sprintf(
			"the proof holds, and chance alone rejects up to %g of right samples: try another --seed", cmp.Or(o.Level, verify.DefaultLevel)))
	}
	network := r.Protocol.Network
	if bytes := state.Bytes(network.Nodes, network.Dimension); bytes <= state.Bytes(maxCheapQubits, 2) && memory.Require(2*bytes, "the ideal state", "") == nil {
		err = r.fromIdeal(ctx)
	} else {
		err = r.fromPredictions(ctx, "they need the whole state")
	}
	if err != nil {
		return err
	}
	r.State = nil
	for node, fit := range r.Fit.Nodes {
		r.Expectations[node], r.StandardErrors = fit.Measured, append(r.StandardErrors, fit.StandardError)
	}
	r.Notes = append(r.Notes, "the expectations at the end are sampled; consensus, the distance to the limit and all other values are the ideal's")
	return nil
}

func (r *Report) draw(ctx context.Context, o Options) error {
	p := r.Protocol
	job := backend.Job{Circuit: r.Compiled.Circuit, Bits: number.UpTo(dataCount(p)), Shots: o.Shots, Seed: *cmp.Or(o.ShotSeed, &p.Schedule.Seed)}
	job, err := o.withNoise(job)
	if err != nil {
		return err
	}
	engine, notes, err := o.samplerFor(job)
	if r.Notes = append(r.Notes, notes...); err != nil {
		return err
	}
	result, err := o.runOn(ctx, engine, job)
	if err != nil {
		return err
	}
	fit, err := verify.Check(ctx, p, result.Counts, verify.CheckOptions{Level: o.Level, VerdictOnly: true, Initial: r.ideal.Initial, Threads: o.Threads})
	if err != nil {
		return err
	}
	r.Backend, r.Sampled = engine.Name(), &Sampled{Shots: fit.Shots, PValue: fit.PValue, Counts: result.Counts, Fit: fit}
	return nil
}

// samplerFor is engineFor, but prefers trajectories where they are less work: a
// density matrix of n qubits costs about as much as 2ⁿ of them.
func (o Options) samplerFor(job backend.Job) (backend.Engine, []string, error) {
	job.Threads = o.Threads
	if n := len(job.Bits); o.automatic() && len(o.Engines) == 0 && n > maxCheapQubits && float64(job.Shots) < math.Ldexp(1, n) {
		if engine := statevector.New(); engine.Check(job) == nil {
			return engine, nil, nil
		}
	}
	return o.engineFor(job)
}
