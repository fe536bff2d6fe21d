package experiment

import (
	"cmp"
	"context"
	"maps"
	"math"
	"sync"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/schedule"
)

// Fitting α to the whole distribution compiles and simulates the protocol about 80 times.
const (
	maxRefitQubits = 6
	maxRefitSteps  = 50
)

// jobAtAlpha is countsJob with another α.
func (o Options) jobAtAlpha(ctx context.Context, p *schedule.Protocol, alpha float64) (backend.Job, error) {
	// At 0 and 1 a step takes no gates, and so has none of the noise that the device had.
	const margin = 1e-6
	changed := *p
	changed.Schedule.Alpha = min(1-margin, max(margin, alpha))
	return o.countsJob(ctx, &changed)
}

// wholeFamily returns the noisy distribution as a function of α. It is nil if that is
// too much work, or if compiling does not give the circuit behind predicted.
func (o Options) wholeFamily(ctx context.Context, p *schedule.Protocol, predicted map[string]float64) func(float64) (map[string]float64, error) {
	if steps, err := p.Steps(); err != nil || len(steps) > maxRefitSteps || dataCount(p) > maxRefitQubits {
		return nil
	}
	o.Progress = nil
	at := func(alpha float64) (map[string]float64, error) {
		job, err := o.jobAtAlpha(ctx, p, alpha)
		if err != nil {
			return nil, err
		}
		simulated, err := Simulate(ctx, job, o)
		if err != nil {
			return nil, err
		}
		return simulated.Probabilities, nil
	}
	again, err := at(p.Schedule.Alpha)
	if err != nil || !maps.EqualFunc(again, predicted, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		return nil
	}
	return at
}

// nodesFamily returns each node's noisy outcomes as a function of α. The circuit that ran
// has only its own α, so the change from there is that of the circuits that o compiles.
func (o Options) nodesFamily(ctx context.Context, p *schedule.Protocol, ran backend.Job) func(float64) ([][]float64, error) {
	o.Progress = nil
	outcomesOf := func(job backend.Job, err error) ([][]float64, error) {
		if err != nil {
			return nil, err
		}
		found, err := o.observeBits(ctx, p, job)
		if err != nil {
			return nil, err
		}
		return found.afterReadout(o.Compile.Device).marginals().Nodes, nil
	}
	ofRun := sync.OnceValues(func() ([][]float64, error) { return outcomesOf(ran, nil) })
	ofOwn := sync.OnceValues(func() ([][]float64, error) { return outcomesOf(o.jobAtAlpha(ctx, p, p.Schedule.Alpha)) })
	return func(alpha float64) ([][]float64, error) {
		base, errBase := ofRun()
		if alpha == p.Schedule.Alpha || !p.UsesAlpha() {
			return base, errBase
		}
		own, errOwn := ofOwn()
		nodes, err := outcomesOf(o.jobAtAlpha(ctx, p, alpha))
		if err := cmp.Or(errBase, errOwn, err); err != nil {
			return nil, err
		}
		for node, row := range nodes {
			for outcome := range row {
				row[outcome] = max(0, row[outcome]+base[node][outcome]-own[node][outcome])
			}
		}
		return nodes, nil
	}
}
