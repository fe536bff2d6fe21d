package sweep

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/version"
)

// perform does one run, and returns its result and its warnings.
func (f *Folder) perform(ctx context.Context, run, threads int, engines []backend.Engine) (*result, []string) {
	at := f.point(run)
	r := &result{Sweep: f.id, Run: run, Release: version.Number, Steps: at.Steps}
	o := f.Settings.options()
	o.Compile.Device, o.Threads, o.Engines = at.device.Device, threads, engines
	o.Shots, o.ShotSeed = f.sampling(run)
	o.Level = f.level(f.Runs())
	p, err := f.protocol(at)
	var report *experiment.Report
	if err == nil {
		report, err = experiment.Run(ctx, p, o)
	}
	if err != nil {
		r.Values = failure(err)
		return r, nil
	}
	r.Steps, r.Values = new(report.Steps), valuesOf(report, o)
	if f.placesParts() {
		r.Circuit = fingerprint(report.Compiled.Circuit)
	}
	if f.parts() > 1 && report.Sampled == nil {
		r.Values = Values{Status: Failed, Error: "no backend has the memory to sample the circuit"}
	}
	return r, slices.Concat(report.Compiled.Warnings, report.Warnings)
}

// failure keeps an error without its hints or the free memory, which differ between machines.
func failure(err error) Values {
	if _, large := errors.AsType[*fault.MemoryError](err); large {
		return Values{Status: Failed, Error: diag.Brief(err)}
	}
	var causes []string
	for _, e := range fault.All(err) {
		causes = append(causes, e.Headline())
	}
	return Values{Status: Refused, Error: strings.Join(causes, "; ")}
}

func valuesOf(r *experiment.Report, o experiment.Options) Values {
	cost := r.Compiled.Cost
	v := Values{
		Status: Done, Agrees: r.Agrees, Proof: string(r.Proof.Verdict), Backend: r.Backend,
		DistanceToIdeal: r.DistanceToIdeal, DistanceToLimit: r.DistanceToLimit, Purity: r.Purity,
		EC: distance(r.Consensus.EC), RSC: distance(r.Consensus.RSC), SSC: distance(r.Consensus.SSC), SMC: distance(r.Consensus.SMC),
		Qubits: &cost.Qubits, TwoQubitGates: &cost.TwoQubitGates, TwoQubitDepth: &cost.TwoQubitDepth,
		Expectations: r.Expectations, ReadExpectations: r.ReadExpectations, ErrorBound: r.ErrorBound,
	}
	if o.Noise {
		v.Noise = NoiseIncluded
	}
	if c := r.Continuous; c != nil {
		v.Time, v.SlicingError = &c.Time, c.SlicingError
	}
	if r.Sampled != nil {
		v.Shots, v.PValue, v.StandardErrors, v.Counts = new(r.Shots), new(r.PValue), r.StandardErrors, r.Counts
	}
	if o.Compile.Device != nil {
		v.Fidelity = &cost.Fidelity
	}
	if cost.Duration > 0 { // some vendors state no durations
		v.Duration = &cost.Duration
	}
	return v
}

func distance(notion *channel.Notion) *float64 {
	if notion == nil {
		return nil
	}
	return new(notion.Distance)
}
