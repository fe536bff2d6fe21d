package experiment

import (
	"context"
	"errors"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/circuit"
)

// Expect is Simulate for observables in text, such as "z5*z7 - 0.5*x0", on the circuit's
// qubits before its final measurements. The result has an expectation for each.
func Expect(ctx context.Context, c *circuit.Circuit, observables []string, o Options) (*Simulation, error) {
	if c == nil || len(observables) == 0 {
		return nil, errors.New("expectation values take a circuit and at least one observable")
	}
	job, sums, growth := backend.Job{Circuit: c}, make([][]channel.PauliString, len(observables)), 1.0
	for i, text := range observables {
		var err error
		if sums[i], err = channel.ParseObservable(text, c.Qubits); err != nil {
			return nil, err
		}
		if sums[i] == nil {
			sums[i] = []channel.PauliString{{}} // terms that cancel
		}
		size := 0.0
		for _, term := range sums[i] {
			job.Observables, size = append(job.Observables, backend.Observable{Letters: term.Letters, Qubits: term.Qubits}), size+math.Abs(term.Coefficient)
		}
		growth = max(growth, size)
	}
	if math.IsInf(growth, 0) {
		return nil, errors.New("an observable's coefficients are too large")
	}
	job.Accuracy = o.accuracy() / growth
	simulated, err := Simulate(ctx, job, o)
	if err != nil {
		return nil, err
	}
	ofTerms, totals := simulated.Expectations, make([]backend.Expectation, len(sums))
	for i, terms := range sums {
		for k, term := range terms {
			totals[i].Value += term.Coefficient * ofTerms[k].Value
			totals[i].Bound += math.Abs(term.Coefficient) * ofTerms[k].Bound
		}
		ofTerms = ofTerms[len(terms):]
	}
	simulated.Expectations = totals
	return simulated, nil
}
