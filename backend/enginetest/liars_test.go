package enginetest_test

import (
	"context"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/pauli"
)

// liar changes the values of an honest engine.
type liar struct {
	backend.Engine
	change func(e *backend.Expectation, accuracy float64)
}

func (liar) Abilities() backend.Ability { return backend.Expectations }

func (l liar) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	result, err := l.Engine.Run(ctx, job)
	for i := 0; err == nil && i < len(result.Expectations); i++ {
		l.change(&result.Expectations[i], job.Accuracy)
	}
	return result, err
}

// A failing suite fails its process, so each liar takes it in one of its own.
func TestTheSuiteCatchesAFalseBound(t *testing.T) {
	const variable = "ENGINETEST_LIAR"
	liars := map[string]struct {
		change    func(e *backend.Expectation, accuracy float64)
		complaint string
	}{
		"honest":               {func(*backend.Expectation, float64) {}, ""},
		"a tenth of the bound": {func(e *backend.Expectation, _ float64) { e.Bound /= 10 }, "with the bound"},
		"just outside":         {func(e *backend.Expectation, _ float64) { e.Value += 2*e.Bound + 1e-10 }, "with the bound"},
		"short in silence":     {func(e *backend.Expectation, accuracy float64) { e.Bound = 2 * accuracy }, "with no warning"},
		"not a number":         {func(e *backend.Expectation, _ float64) { e.Bound = math.NaN() }, "with the bound NaN"},
	}
	if name := os.Getenv(variable); name != "" {
		enginetest.Run(t, liar{pauli.New(), liars[name].change})
		return
	}
	for name, c := range liars {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.short", "-test.run", "^"+t.Name()+"$/^Bounds$")
		child.Env = append(os.Environ(), variable+"="+name)
		output, err := child.CombinedOutput()
		if failed := err != nil; failed != (c.complaint != "") || !strings.Contains(string(output), c.complaint) {
			t.Errorf("%s: the suite ended with %v, and said:\n%.500s", name, err, output)
		}
	}
}
