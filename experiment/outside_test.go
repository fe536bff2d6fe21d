package experiment_test

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/schedule"
)

// parity is an engine as a user would write it, from exported names alone. It gives
// only expectation values, each from the parity of its qubits in the letters' bases.
type parity struct {
	// skew is added to every value, to make a faulty engine.
	skew float64
	// slack is the bound that it claims. It errs by all of that, in opposite directions on qubits two apart.
	slack float64
}

func (parity) Name() string               { return "parity" }
func (parity) Abilities() backend.Ability { return backend.Expectations }

func (parity) Check(job backend.Job) error {
	_, err := job.ResolveExpectations()
	return err
}

func (e parity) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	request, err := job.ResolveExpectations()
	if err != nil {
		return nil, err
	}
	toZ := map[byte][]float64{'x': {math.Pi / 2, 0, math.Pi}, 'y': {math.Pi / 2, 0, math.Pi / 2}, 'z': {0, 0, 0}}
	result := &backend.Result{}
	for done, o := range request.Observables {
		c := (&circuit.Circuit{Qubits: job.Circuit.Qubits, Registers: job.Circuit.Registers}).Add(request.Ops[:len(request.Ops)-o.Omit]...)
		for i, q := range o.Qubits {
			c.Add(circuit.U3.On(q).With(toZ[o.Letters[i]]...))
		}
		turned, err := density.New().Run(ctx, backend.Job{Circuit: c, Keep: append([]int{}, o.Qubits...), State: true})
		if err != nil {
			return nil, err
		}
		value := e.skew
		if len(o.Qubits) > 0 {
			value += e.slack * float64(1-o.Qubits[0]&2)
		}
		for outcome, p := range turned.State.Diagonal() {
			value += p * float64(1-bits.OnesCount(uint(outcome))%2*2)
		}
		if result.Expectations = append(result.Expectations, backend.Expectation{Value: value, Bound: e.slack}); job.Progress != nil {
			job.Progress(done+1, len(request.Observables))
		}
	}
	return result, ctx.Err()
}

func TestAnOutsideEnginePassesTheSuite(t *testing.T) { enginetest.Run(t, parity{}) }

func TestAnOutsideEngineOfExpectationsServesRunAt40Nodes(t *testing.T) {
	p, err := schedule.Parse("p.yaml", "network: {nodes: 40, topology: path}\ninitial: '10'\nschedule: {kind: matching, alpha: 0.25, steps: 20}")
	if err != nil {
		t.Fatal(err)
	}
	chip, err := device.Open("line-70")
	if err != nil {
		t.Fatal(err)
	}
	run := func(engine parity, o experiment.Options) *experiment.Report {
		o.Engines = []backend.Engine{engine}
		r, err := experiment.Run(t.Context(), p, o)
		if err != nil || r.Backend != "parity" {
			t.Fatalf("got %+v: %v", r, err)
		}
		return r
	}
	// One matching takes each node from ∓1 to ∓(1-2α).
	if r := run(parity{}, experiment.Options{}); !*r.Agrees || !(math.Abs(r.Expectations[38]+0.5) <= 1e-12) {
		t.Errorf("agrees %v, with %v", *r.Agrees, r.Expectations)
	}
	if r := run(parity{skew: 1e-6}, experiment.Options{Backend: "parity"}); *r.Agrees {
		t.Error("values that are off by 1e-6 agree with the ideal")
	}
	noisy := run(parity{}, experiment.Options{Noise: true, Compile: compile.Options{Device: chip}})
	if lost := noisy.Expectations[38] + 0.5; !(lost > 1e-3 && lost < 0.1) || noisy.ReadExpectations[38] == noisy.Expectations[38] {
		t.Errorf("with noise, %g before readout and %g after", noisy.Expectations[38], noisy.ReadExpectations[38])
	}
}

// Without steps, alike nodes differ only by the engine's errors, which EC and RSC add up.
func TestTheBoundCoversTheDistancesBetweenNodes(t *testing.T) {
	const slack = 8e-5
	chip, err := device.Open("line-8")
	if err != nil {
		t.Fatal(err)
	}
	for levels, worstRSC := range map[string]float64{"2": math.Sqrt(3) * slack, "4": 2 * slack} {
		p, err := schedule.Parse("p.yaml", "network: {nodes: 3, topology: path, dimension: "+levels+"}\ninitial: '0'\nschedule: {steps: 0}")
		if err != nil {
			t.Fatal(err)
		}
		o := experiment.Options{Noise: true, Backend: "parity", Engines: []backend.Engine{parity{slack: slack}}, Compile: compile.Options{Device: chip}}
		r, err := experiment.Run(t.Context(), p, o)
		if err != nil {
			t.Fatal(err)
		}
		ec, rsc, bound := r.Consensus.EC.Distance, r.Consensus.RSC.Distance, *r.ErrorBound
		if !(max(ec, rsc) <= bound+1e-12 && ec > 1.99*slack && rsc > 0.99*worstRSC) {
			t.Errorf("%s levels: EC is %g and RSC %g, with the bound %g", levels, ec, rsc, bound)
		}
		if !slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "fell short of the accuracy 0.0001:") }) {
			t.Errorf("%s levels: the bound %g comes with the warnings %q", levels, bound, r.Warnings)
		}
	}
}
