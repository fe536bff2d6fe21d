package engines

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
)

func TestStatesServeExpectationJobs(t *testing.T) { enginetest.Run(t, throughStates{density.New()}) }

// released has only the methods that the first release asked of an engine.
type released struct{ backend.Engine }

func (released) Name() string { return "released" }

func (e released) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	// Such an engine knows none of the later fields.
	return e.Engine.Run(ctx, backend.Job{Circuit: job.Circuit, Keep: job.Keep, State: job.State, Bits: job.Bits, Shots: job.Shots})
}

func TestAReleasedEngineComesFirstAndGivesValuesWhenNamed(t *testing.T) {
	c := circuit.New(2).Add(circuit.RY.On(0).With(1), circuit.CX.On(0, 1))
	rule := Rule{Own: []backend.Engine{released{density.New()}}}
	if choice, err := rule.Choose(backend.Job{Circuit: c}); err != nil || choice.Name() != "released" {
		t.Errorf("chose %+v: %v", choice, err)
	}
	rule.Name = "released"
	result, choice, err := rule.Run(t.Context(), backend.Job{Circuit: c, Observables: []backend.Observable{{Letters: "xx", Qubits: []int{0, 1}}}})
	if err != nil || choice.Name() != "released" || !(math.Abs(result.Expectations[0].Value-math.Sin(1)) <= 1e-14) {
		t.Errorf("got %+v from %+v: %v", result, choice, err)
	}
}

// priced takes any job at a fixed cost, and answers each with the same values.
type priced struct {
	name   string
	cost   float64
	values []backend.Expectation
}

func (e priced) Name() string             { return e.name }
func (e priced) Check(backend.Job) error  { return nil }
func (priced) Abilities() backend.Ability { return backend.Probabilities | backend.Expectations }

func (e priced) Cost(backend.Job) (float64, error) {
	if e.cost < 0 {
		return 0, errors.New("no room")
	}
	return e.cost, nil
}

func (e priced) Run(context.Context, backend.Job) (*backend.Result, error) {
	return &backend.Result{Expectations: e.values}, nil
}

func TestTheCheapestWinsUnlessTheCostsGoUnnoticed(t *testing.T) {
	for _, c := range []struct {
		first, second float64
		want          string
		passedOver    int
	}{{1e10, 1e9, "second", 0}, {1e9, 1e10, "first", 0}, {1e6, 1, "first", 0}, {-1, 1e12, "second", 1}} {
		list := []backend.Engine{priced{name: "first", cost: c.first}, priced{name: "second", cost: c.second}}
		choice, err := Rule{}.choose(backend.Job{Circuit: circuit.New(1)}, list, math.Inf(1))
		if err != nil || choice.Name() != c.want || len(choice.PassedOver) != c.passedOver {
			t.Errorf("%+v: chose %+v: %v", c, choice, err)
		}
	}
}

func TestAFaultyEnginesValuesAreRefused(t *testing.T) {
	job := backend.Job{Circuit: circuit.New(1), Observables: []backend.Observable{{Letters: "z", Qubits: []int{0}}}}
	for _, values := range [][]backend.Expectation{nil, {{Value: math.NaN()}}, {{Bound: -1}}, {{Bound: math.Inf(1)}}} {
		if _, _, err := (Rule{Own: []backend.Engine{priced{name: "faulty", values: values}}}).Run(t.Context(), job); err == nil {
			t.Errorf("%v passed", values)
		}
	}
}

func TestNamesAreDistinct(t *testing.T) {
	if names := slices.Sorted(slices.Values(Names())); len(slices.Compact(names)) != len(Names()) {
		t.Errorf("%v", Names())
	}
}
