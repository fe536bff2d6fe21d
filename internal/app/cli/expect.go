package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/display"
)

type expectResult struct {
	Backend      string    `json:"backend"`
	Observables  []string  `json:"observables"`
	Expectations []float64 `json:"expectations"`
	ErrorBound   float64   `json:"error_bound"`
	// ErrorBounds has each value's own.
	ErrorBounds []float64 `json:"error_bounds"`
}

// expect is simulate with --expect, whose observables have commas between.
func (a *app) expect(ctx context.Context, c *circuit.Circuit, list string, o experiment.Options) error {
	var r expectResult
	for text := range strings.SplitSeq(list, ",") {
		r.Observables = append(r.Observables, strings.TrimSpace(text))
	}
	simulated, err := experiment.Expect(ctx, c, r.Observables, o)
	if err != nil {
		return err
	}
	a.note(simulated.Notes...)
	a.warn(simulated.Warnings...)
	r.Backend = simulated.Backend
	for _, e := range simulated.Expectations {
		r.Expectations, r.ErrorBounds, r.ErrorBound = append(r.Expectations, e.Value), append(r.ErrorBounds, e.Bound), max(r.ErrorBound, e.Bound)
	}
	return a.show(r, func(s *summary.Summary) {
		s.Say("Before the final measurements, %s, on the %s backend.", within(r.ErrorBound), r.Backend)
		s.Table("observable", "expectation")
		for i, text := range r.Observables {
			s.Row(text, signed(r.Expectations[i]))
		}
	})
}

// within says how exact values with this error bound are.
func within(bound float64) string {
	if bound == 0 {
		return "exact"
	}
	return fmt.Sprintf("each within %s", display.UpperBound(bound))
}
