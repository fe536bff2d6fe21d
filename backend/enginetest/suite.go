// Package enginetest is the conformance suite for engines, the project's and yours:
//
//	func TestConformance(t *testing.T) { enginetest.Run(t, New()) }
//
// It tests what an engine claims: each kind of result in backend.AbilitiesOf, the
// bounds on its expectation values, and its costs. Its expected values are closed
// forms, or come from a reference simulator that is too plain to share a fault with an engine.
package enginetest

import (
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/state"
)

// tolerance bounds the error of an exact probability, and of a state in the Frobenius norm.
const tolerance = 1e-12

// Run checks the engine against the contract of package backend.
func Run(t *testing.T, engine backend.Engine) {
	const every = ^backend.Ability(0)
	for _, part := range []struct {
		name string
		// tests are the kinds of result that the part asks for.
		tests backend.Ability
		run   func(*testing.T, backend.Engine)
	}{
		{"Outcomes", backend.Probabilities | backend.Shots, outcomes},
		{"States", backend.States, states},
		{"FredkinTable", backend.Probabilities | backend.Shots, fredkinTable},
		{"Exchange", backend.States, exchangeForms},
		{"RandomExchanges", backend.States, randomExchanges},
		{"WideChip", backend.Probabilities | backend.States | backend.Shots, wideChip},
		{"RandomExact", backend.Probabilities | backend.States, randomExact},
		{"RandomSampled", backend.Shots, randomSampled},
		{"KnownValues", backend.Expectations, knownValues},
		{"RandomValues", backend.Expectations, randomValues},
		{"Bounds", backend.Expectations, bounds},
		{"Repeatable", every, repeatable},
		{"Refusals", every, refusals},
		{"Costs", every, costs},
		{"Progress", every, progress},
		{"Cancellation", every, cancellation},
	} {
		if backend.AbilitiesOf(engine)&part.tests != 0 {
			t.Run(part.name, func(t *testing.T) { part.run(t, engine) })
		}
	}
}

// Compare fails the test unless the engine agrees with the reference on the job: to
// rounding error when it is exact, within five standard deviations with shots, and
// within their bounds for expectation values. It skips a job that the engine does not claim.
func Compare(t *testing.T, engine backend.Engine, job backend.Job) {
	t.Helper()
	got, want := mustRun(t, engine, job), Reference(t, job)
	switch job.Needs() {
	case backend.Expectations:
		expectValues(t, job, got, want.Expectations)
	case backend.Shots:
		ExpectCounts(t, got.Counts, want.Probabilities, job.Shots)
	case backend.States:
		expectState(t, got.State, want.State)
		fallthrough
	default:
		expectProbabilities(t, got.Probabilities, want.Probabilities)
	}
}

func claims(engine backend.Engine, job backend.Job) bool {
	return backend.AbilitiesOf(engine)&job.Needs() != 0
}

// claimed returns those of the jobs whose kind of result the engine gives.
func claimed(engine backend.Engine, jobs ...backend.Job) []backend.Job {
	return slices.DeleteFunc(jobs, func(job backend.Job) bool { return !claims(engine, job) })
}

func mustRun(t *testing.T, engine backend.Engine, job backend.Job) *backend.Result {
	t.Helper()
	if !claims(engine, job) {
		t.Skip("the engine does not claim this kind of result")
	}
	if err := engine.Check(job); err != nil {
		t.Fatalf("Check: %v", err)
	}
	result, err := engine.Run(t.Context(), job)
	if err != nil {
		t.Fatalf("Run: %v", err)
	}
	exact := job.Needs()&(backend.Probabilities|backend.States) != 0
	if (result.Counts != nil) != (job.Shots > 0) || (result.Probabilities != nil) != exact {
		t.Fatalf("%d shots gave counts %v and probabilities %v", job.Shots, result.Counts, result.Probabilities)
	}
	if (result.State != nil) != job.State {
		t.Fatalf("state asked for: %v, given: %v", job.State, result.State != nil)
	}
	if len(result.Expectations) != len(job.Observables) {
		t.Fatalf("%d observables gave %d values", len(job.Observables), len(result.Expectations))
	}
	return result
}

func expectProbabilities(t *testing.T, got, want map[string]float64) {
	t.Helper()
	for outcome, p := range want {
		if !(math.Abs(got[outcome]-p) <= tolerance) {
			t.Errorf("P(%q) = %.15g, want %.15g", outcome, got[outcome], p)
		}
	}
	for outcome, p := range got {
		if _, possible := want[outcome]; !possible && !(p >= backend.Negligible && p <= tolerance) {
			t.Errorf("%q cannot occur, but is listed with probability %g", outcome, p)
		}
	}
}

func expectState(t *testing.T, got, want *state.Density) {
	t.Helper()
	if got.Nodes != want.Nodes || got.Levels != 2 {
		t.Fatalf("a state of %d systems of %d levels, want %d qubits", got.Nodes, got.Levels, want.Nodes)
	}
	if distance := state.Distance(got, want); !(distance <= tolerance) {
		t.Errorf("the state is %g from the right one", distance)
	}
}

// ExpectCounts fails the test unless each count lies within five standard deviations of its mean.
func ExpectCounts(t *testing.T, got map[string]int, want map[string]float64, shots int) {
	t.Helper()
	total := 0
	for outcome, count := range got {
		total += count
		if want[outcome] == 0 || count <= 0 {
			t.Errorf("%q has probability %g, and is listed with count %d", outcome, want[outcome], count)
		}
	}
	if total != shots {
		t.Errorf("the counts add up to %d, want %d", total, shots)
	}
	for outcome, p := range want {
		const rare = 3 // counts with a small mean have a longer tail than the normal law
		mean := p * float64(shots)
		if allowed := 5*math.Sqrt(mean*max(0, 1-p)) + rare; !(math.Abs(float64(got[outcome])-mean) <= allowed) {
			t.Errorf("%q came %d times in %d, want %.1f ± %.1f", outcome, got[outcome], shots, mean, allowed)
		}
	}
}
