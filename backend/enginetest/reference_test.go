package enginetest

import (
	"context"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
)

// referenceEngine lets the closed forms judge the reference, which judges the engines.
type referenceEngine struct{ t *testing.T }

func (referenceEngine) Name() string            { return "reference" }
func (referenceEngine) Check(backend.Job) error { return nil }

func (e referenceEngine) Run(_ context.Context, job backend.Job) (*backend.Result, error) {
	result := Reference(e.t, job)
	if job.Shots == 0 {
		return result, nil
	}
	counts, left, last := map[string]int{}, job.Shots, ""
	for outcome, p := range result.Probabilities {
		counts[outcome] = int(p * float64(job.Shots))
		left, last = left-counts[outcome], outcome
	}
	counts[last] += left
	return &backend.Result{Counts: counts}, nil
}

func TestReferenceMeetsTheClosedForms(t *testing.T) {
	for _, part := range []func(*testing.T, backend.Engine){outcomes, states, fredkinTable, exchangeForms} {
		part(t, referenceEngine{t})
	}
}

func TestRandomJobsUseEveryGate(t *testing.T) {
	seen := map[circuit.Gate]bool{}
	for seed := range uint64(80) {
		c := RandomJob(seed).Circuit
		if err := c.Validate(); err != nil {
			t.Fatal(err)
		}
		for _, op := range c.Ops {
			seen[op.Gate] = true
		}
	}
	for _, gate := range circuit.Gates() {
		if !seen[gate] {
			t.Errorf("no random job uses %v", gate)
		}
	}
}
