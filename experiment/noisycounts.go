package experiment

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/experiment/internal/results"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify"
)

// maxNoisyBits is what verify.CheckOptions.Predicted takes, checked before the work.
const maxNoisyBits = 20

// Fitting α under noise compiles and simulates the protocol about 80 times.
const (
	maxRefitQubits = 6
	maxRefitSteps  = 50
)

// noisyOutcomes returns the distribution of the nodes' bits on the device.
func noisyOutcomes(ctx context.Context, p *schedule.Protocol, initial *state.Density, read *results.Result, o Options) (map[string]float64, error) {
	if o.Compile.Device == nil {
		return nil, errNoiseNeedsDevice
	}
	if bits := dataCount(p); bits > maxNoisyBits {
		return nil, noNoisyPrediction(fmt.Sprintf("they have %d bits, and the limit is %d", bits, maxNoisyBits))
	}
	job := backend.Job{Circuit: read.Circuit, Bits: read.Bits}
	if job.Circuit == nil {
		o.Compile.Bare = false
		compiled, err := emit(ctx, p, o)
		if err != nil {
			return nil, err
		}
		job = backend.Job{Circuit: compiled.Circuit, Bits: number.UpTo(dataCount(p))}
	} else if err := requireCircuitOf(ctx, p, job.Circuit, verify.Options{Initial: initial, Threads: o.Threads}); err != nil {
		return nil, err
	}
	simulated, err := Simulate(ctx, job, o)
	if errors.Is(err, engines.ErrNoneFits) {
		return nil, noNoisyPrediction(diag.Brief(err))
	} else if err != nil {
		return nil, err
	}
	return simulated.Probabilities, nil
}

func noNoisyPrediction(reason string) error {
	return &diag.Error{Msg: "cannot predict the noisy counts: " + reason, Hint: "without --noise, counts are compared with the ideal at any size"}
}

// requireCircuitOf refuses another protocol's circuit, with which its own counts would agree.
func requireCircuitOf(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o verify.Options) error {
	proof, err := verify.Prove(ctx, p, c, o)
	if err == nil && proof.Verdict == verify.Different {
		return &diag.Error{
			Msg:  fmt.Sprintf("the circuit is not this protocol's in the basis %s, so it cannot give the prediction: %s", p.Observable.Name, proof.Reason),
			Hint: "use the --seed and --basis that it was compiled with; qgossip verify shows the difference",
		}
	}
	return err
}

// noisyFamily returns the noisy prediction as a function of α. It is nil if that is
// too much work, or if compiling does not give the circuit behind predicted.
func noisyFamily(ctx context.Context, p *schedule.Protocol, predicted map[string]float64, o Options) func(float64) (map[string]float64, error) {
	if steps, err := p.Steps(); err != nil || len(steps) > maxRefitSteps || dataCount(p) > maxRefitQubits {
		return nil
	}
	o.Progress = nil
	at := func(alpha float64) (map[string]float64, error) {
		// At 0 and 1 a step takes no gates, and so has none of the noise that the device had.
		const margin = 1e-6
		changed := *p
		changed.Schedule.Alpha = min(1-margin, max(margin, alpha))
		return noisyOutcomes(ctx, &changed, nil, &results.Result{}, o)
	}
	again, err := at(p.Schedule.Alpha)
	if err != nil || !maps.EqualFunc(again, predicted, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		return nil
	}
	return at
}
