// Package enginetest is the one conformance suite that every engine passes. Its
// expected values are closed forms, or come from a reference simulator that is
// too plain to share a fault with an engine.
package enginetest

import (
	"math"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/state"
)

// tolerance bounds the error of an exact probability, and of a state in the Frobenius norm.
const tolerance = 1e-12

// Run checks the engine against the contract of package backend.
func Run(t *testing.T, engine backend.Engine) {
	for _, part := range []struct {
		name string
		run  func(*testing.T, backend.Engine)
	}{
		{"Outcomes", outcomes},
		{"States", states},
		{"FredkinTable", fredkinTable},
		{"Exchange", exchangeForms},
		{"RandomExchanges", randomExchanges},
		{"WideChip", wideChip},
		{"RandomExact", randomExact},
		{"RandomSampled", randomSampled},
		{"Repeatable", repeatable},
		{"Refusals", refusals},
		{"Progress", progress},
		{"Cancellation", cancellation},
	} {
		t.Run(part.name, func(t *testing.T) { part.run(t, engine) })
	}
}

// Compare fails the test unless the engine agrees with the reference on the job:
// to rounding error when it is exact, and within five standard deviations with shots.
func Compare(t *testing.T, engine backend.Engine, job backend.Job) {
	t.Helper()
	want, got := Reference(t, job), mustRun(t, engine, job)
	if job.Shots > 0 {
		ExpectCounts(t, got.Counts, want.Probabilities, job.Shots)
		return
	}
	expectProbabilities(t, got.Probabilities, want.Probabilities)
	if job.State {
		expectState(t, got.State, want.State)
	}
}

func mustRun(t *testing.T, engine backend.Engine, job backend.Job) *backend.Result {
	t.Helper()
	if err := engine.Check(job); err != nil {
		t.Fatalf("Check: %v", err)
	}
	result, err := engine.Run(t.Context(), job)
	if err != nil {
		t.Fatalf("Run: %v", err)
	}
	if sampled := job.Shots > 0; (result.Counts != nil) != sampled || (result.Probabilities != nil) == sampled {
		t.Fatalf("%d shots gave counts %v and probabilities %v", job.Shots, result.Counts, result.Probabilities)
	}
	if (result.State != nil) != job.State {
		t.Fatalf("state asked for: %v, given: %v", job.State, result.State != nil)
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
