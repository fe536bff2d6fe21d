package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/display"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify"
)

// maxCheapQubits is the size up to which a density matrix is held where the nodes'
// values would do, as beside shots or in a search for the best depth.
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
	if o.Noise {
		err = r.describeNoisyState(ctx, o)
	} else {
		err = r.describeIdealState(ctx)
	}
	if err != nil {
		return err
	}
	r.State, r.ErrorBound = nil, nil
	for node, fit := range r.Fit.Nodes {
		r.Expectations[node], r.StandardErrors = fit.Measured, append(r.StandardErrors, fit.StandardError)
	}
	if !o.Correlators {
		return nil
	}
	measured, err := verify.Correlators(ctx, r.Protocol, r.Counts, o.Level)
	if err == nil {
		r.Pairs = measured.Values
	}
	return err
}

// isCheap reports whether a state of so many bytes is worth holding for a description.
func isCheap(bytes float64) bool {
	return bytes <= state.Bytes(maxCheapQubits, 2) && memory.Require(2*bytes, "the state", "") == nil
}

func (r *Report) describeIdealState(ctx context.Context) (err error) {
	if network := r.Protocol.Network; isCheap(state.Bytes(network.Nodes, network.Dimension)) {
		err = r.fromIdeal(ctx)
	} else {
		err = r.fromPredictions(ctx, "they need the whole state")
	}
	r.Notes = append(r.Notes, "the expectations at the end are sampled; consensus, the distance to the limit and all other values are the ideal's")
	return err
}

// describeNoisyState gives what the noise model says of the state that the shots came from.
func (r *Report) describeNoisyState(ctx context.Context, o Options) error {
	p, sampler := r.Protocol, r.Backend
	defer func() { r.Backend = sampler }()
	o.Backend = engines.Auto // the name is the sampler's
	rho, err := cheapState(ctx, p, r.Compiled, someSeconds, o)
	if rho != nil {
		r.take(readingsOfState(p, rho, r.Compiled.Outputs, o.Correlators).prediction(o))
		err = r.analyse(ctx, nodesOf(p, rho), true)
	} else if err == nil {
		err = r.predictNodes(ctx, o)
	}
	if errors.Is(err, engines.ErrNoneFits) {
		r.Analysis = &channel.Analysis{Expectations: make([]float64, p.Network.Nodes)}
		for _, fit := range r.Fit.Nodes {
			r.Conserved.Mean += fit.Measured / float64(p.Network.Nodes)
		}
		if !p.OnlyPermutes() {
			r.Conserved.Mean = math.NaN()
		}
		r.Notes = append(r.Notes, "left out all but the sampled values: "+diag.Brief(err))
		return nil
	} else if err != nil {
		return err
	}
	r.Notes = append(r.Notes, fmt.Sprintf("the expectations at the end are sampled; all other values are the noise model's, within %s", display.UpperBound(*r.ErrorBound)))
	return nil
}

// cheapState returns the final state of the nodes' qubits, or nil if that takes much memory or more than the work.
func cheapState(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, work float64, o Options) (*state.Density, error) {
	if !isCheap(state.Bytes(dataCount(p), 2)) {
		return nil, nil
	}
	return stateWithin(ctx, p, compiled, work, o)
}

// stateWithin is cheapState for a state of any size that fits.
func stateWithin(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, work float64, o Options) (*state.Density, error) {
	job, err := stateJob(ctx, p, compiled, o)
	if err != nil {
		return nil, err
	}
	simulated, err := o.simulateWithin(ctx, job, work)
	if simulated == nil {
		return nil, err
	}
	return simulated.State, nil
}

func (r *Report) draw(ctx context.Context, o Options) error {
	p := r.Protocol
	job := backend.Job{Circuit: r.Compiled.Circuit, Bits: number.UpTo(dataCount(p)), Shots: o.Shots, Seed: *cmp.Or(o.ShotSeed, &p.Schedule.Seed)}
	job, err := o.withNoise(job)
	if err != nil {
		return err
	}
	result, choice, err := o.rule().Run(ctx, o.complete(job))
	if r.Notes = append(r.Notes, passedOver(choice)...); err != nil {
		return err
	}
	fit, err := verify.Check(ctx, p, result.Counts, verify.CheckOptions{Level: o.Level, VerdictOnly: true, Initial: r.ideal.Initial, Threads: o.Threads})
	if err != nil {
		return err
	}
	r.Work = choice.Cost
	r.Backend, r.Sampled = choice.Name(), &Sampled{Shots: fit.Shots, PValue: fit.PValue, Counts: result.Counts, Fit: fit}
	return nil
}
