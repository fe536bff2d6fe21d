package study

import (
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/channel"
)

// fit is a figure of the whole series, whose interval comes from the replicas.
type fit interface {
	// add takes the calibrated values of one replica.
	add(moved table)
	finish()
}

func (a *analyser) startFits(ctx context.Context, observed, modelled []*calibration) (fits []fit, err error) {
	if forecast, err := channel.Plan(ctx, a.Protocol, channel.PlanOptions{SkipWeights: true}); err == nil && forecast.Rate > 0 && !math.IsInf(forecast.Rate, 0) {
		a.out.AsymptoticRate = &forecast.Rate
	}
	informative := func(c *calibration) bool {
		found := false
		c.each(func(depth, _ int) { found = found || c.depths[depth] > 0 })
		return found
	}
	switch {
	case !slices.ContainsFunc(observed, informative):
		return nil, nil
	case !slices.ContainsFunc(observed, func(c *calibration) bool { return c.varies() && informative(c) }):
		a.note("α and the rate cannot be fitted: the nodes start with equal values, which no step changes")
		return nil, nil
	}
	if rate := newRateFit(a, observed, modelled); rate != nil {
		fits = append(fits, rate)
	}
	if !a.Protocol.UsesAlpha() {
		a.note("α is not fitted, since the schedule has no single α")
		return fits, nil
	}
	steps, err := familyOf(*a.points[len(a.points)-1].protocol)
	if err != nil {
		return nil, err
	}
	if alpha := newAlphaFit(a, steps, observed, modelled); alpha != nil {
		fits = append(fits, alpha)
	}
	return fits, nil
}

// covers reports whether the table has a value wherever the calibrations do.
func (t table) covers(calibrations []*calibration) bool {
	covered := true
	for basis, c := range calibrations {
		c.each(func(depth, node int) {
			covered = covered && t[basis][depth] != nil && !math.IsNaN(t[basis][depth][node])
		})
	}
	return covered
}
