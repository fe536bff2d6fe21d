package channel

import (
	"strings"
	"testing"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

func errorOf[T any](_ T, err error) error { return err }

func TestAnUnknownKindOfStepIsRefused(t *testing.T) {
	p := parse("{network: {nodes: 2, topology: path}, initial: '10', schedule: {kind: synchronous, rounds: 1}}")
	p.Network.Neighborhoods = []schedule.Neighborhood{{Step: schedule.Step{Kind: 200, Nodes: []int{0, 1}}, Weight: 1}}
	ctx, o, z := t.Context(), Options{}, p.Observable.Matrix
	for name, err := range map[string]error{
		"Evolve":       errorOf(Evolve(ctx, p, o)),
		"Limit":        errorOf(Limit(ctx, p, o)),
		"Analyse":      errorOf(Analyse(ctx, p, state.New(2, 2), o)),
		"Predict":      errorOf(Predict(ctx, p, o)),
		"Correlators":  errorOf(Correlators(ctx, p, z, z, o)),
		"Outcomes":     errorOf(Outcomes(ctx, p, o)),
		"PairOutcomes": errorOf(PairOutcomes(ctx, p, o)),
		"Distribution": errorOf(Distribution(ctx, p, o)),
		"History":      errorOf(History(ctx, p, 0, true, o)),
		"Heisenberg":   errorOf(Heisenberg(ctx, p, "z0", 0, o)),
		"Until":        errorOf(Until(ctx, p, 0.1, o)),
		"Plan":         errorOf(Plan(ctx, p, PlanOptions{})),
	} {
		if err == nil || !strings.Contains(err.Error(), "the ideal channel cannot handle steps of kind 200") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
