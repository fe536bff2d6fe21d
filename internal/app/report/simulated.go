package report

import (
	"context"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/verify"
)

// Bounds on the shorter runs, each of which is compiled and simulated afresh.
const (
	depthIntervals  = 6
	mostRepeatedOps = 50_000
	// mostRepeatedWork is a few seconds of one core.
	mostRepeatedWork  = 3e9
	mostRepeatedShots = 1_000_000
)

func (r *Report) gatherSimulated(ctx context.Context) error {
	if r.Run == nil {
		return nil
	}
	if r.Run.Backend == "none" {
		r.note("left out simulated points: nothing was simulated")
		return nil
	}
	if r.cheapToRepeat() {
		if err := r.simulateShorterRuns(ctx); err != nil {
			return err
		}
	} else if r.Run.Steps > 0 {
		r.note("left out simulated points before the last step: repeating this run would take too long")
	}
	r.addRun(r.Run)
	return r.followNoisyCircuit(ctx)
}

// followNoisyCircuit adds the values at the steps of the heat map's columns.
func (r *Report) followNoisyCircuit(ctx context.Context) error {
	if !r.Options.Noise {
		return nil
	}
	followed, _ := r.byStep(ideal)
	var steps []int
	for _, column := range spread(len(followed), mostHeatColumns) {
		steps = append(steps, followed[column])
	}
	o := r.Options
	o.Backend = "" // the run's own may need a whole state for each column
	history, err := experiment.NoisyHistory(ctx, r.Run.Protocol, r.Run.Compiled, steps, o)
	if err != nil {
		return r.leaveOut(ctx, "the noisy values along the way", err)
	}
	for _, warning := range history.Warnings {
		r.note("along the way, %s", warning)
	}
	for i, step := range history.Steps {
		for node, value := range history.Expectations[i] {
			r.add(expectation, underway, step, node, value)
		}
	}
	return nil
}

func (r *Report) cheapToRepeat() bool {
	return len(r.Run.Compiled.Circuit.Ops) <= mostRepeatedOps && r.Options.Shots <= mostRepeatedShots && r.Run.Work <= mostRepeatedWork
}

func (r *Report) simulateShorterRuns(ctx context.Context) error {
	p, o, intervals := r.Run.Protocol, r.Options, min(depthIntervals, r.Run.Steps)
	o.Correlators = false
	for i := range intervals {
		steps := i * r.Run.Steps / intervals
		// With one seed, all the points would err in the same direction.
		o.ShotSeed = new(p.Schedule.Seed + uint64(i) + 1)
		run, err := experiment.Run(ctx, p.WithSteps(steps), o)
		if err != nil {
			return r.leaveOut(ctx, "some simulated points", err)
		}
		if run.Proof.Verdict == verify.Different || run.Sampled == nil && run.Agrees != nil && !*run.Agrees {
			r.note("the circuit of %d steps disagrees with the ideal channel, which the verdict does not count", steps)
		}
		if run.Backend != "none" {
			r.addRun(run)
		}
	}
	return nil
}

func (r *Report) addRun(run *experiment.Report) {
	for node, value := range run.Expectations {
		point := row{expectation, simulated, run.Steps, node, value, nil}
		if run.Sampled != nil {
			point.interval = &[2]float64{run.Fit.Nodes[node].Low, run.Fit.Nodes[node].High}
		}
		r.rows = append(r.rows, point)
	}
	for node, value := range run.ReadExpectations {
		r.add(readExpectation, simulated, run.Steps, node, value)
	}
	// Shots give no state, and without noise the run then has the ideal's distance.
	if (run.Sampled == nil || r.Options.Noise) && run.DistanceToLimit != nil {
		r.add(distance, simulated, run.Steps, none, *run.DistanceToLimit)
	}
}
