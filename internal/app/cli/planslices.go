package cli

import (
	"cmp"
	"context"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/app/summary"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

const defaultSlicingError = 1e-3

// slicesResult says how finely to cut a continuous schedule's time.
type slicesResult struct {
	SlicingError float64 `json:"slicing_error"`
	RoundsNeeded *int    `json:"rounds_needed"`
}

// planSlices takes 0 for a slicing error that was not given.
func (r *planResult) planSlices(ctx context.Context, p *schedule.Protocol, slicingError float64, o experiment.Options) error {
	if kind := p.Schedule.Kind; kind != schedule.Continuous && slicingError != 0 {
		return diag.Hinted("leave it out", "--slicing-error is for a continuous schedule, and this one is %s", kind)
	} else if kind != schedule.Continuous {
		return nil
	}
	r.slicesResult = &slicesResult{SlicingError: cmp.Or(slicingError, defaultSlicingError)}
	rounds, err := experiment.RoundsFor(ctx, p, r.SlicingError, o)
	switch {
	case err == nil:
		r.RoundsNeeded = &rounds
	case fault.Of(err).Kind == fault.TooLarge:
		r.Notes = append(r.Notes, "left out the rounds needed: "+diag.Brief(err))
	default:
		return err
	}
	return nil
}

func (r planResult) describeTime(s *summary.Summary, p *schedule.Protocol) {
	if r.TimeNeeded != nil {
		s.Fact("Time needed", "%.6g to come within %g of the limit, unsliced (a bound, for every initial state)", *r.TimeNeeded, r.Epsilon)
	}
	if r.RoundsNeeded != nil {
		s.Fact("Rounds needed", "%d to cut the time of %.6g with a slicing error within %g", *r.RoundsNeeded, p.Time(), r.SlicingError)
	}
}
