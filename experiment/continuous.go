package experiment

import (
	"context"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Continuous is where a continuous schedule would leave the network if its time were
// not cut into rounds. It compares two ideal dynamics, and never has noise.
type Continuous struct {
	Time float64 `json:"time"`
	// Expectations has the observable's value on each node, and SlicingError the
	// largest difference that slicing makes to one. Both are nil if they would take too long.
	Expectations []float64 `json:"expectations"`
	SlicingError *float64  `json:"slicing_error"`
	// Correlators is set by Outcome.AddUnslicedCorrelators.
	Correlators [][]float64 `json:"correlators,omitempty"`
	// State is the whole state, and StateDistance its distance from the sliced one.
	// Ideal gives them where they are quick, and Outcome.AddUnslicedState where they fit.
	State         *state.Density `json:"-"`
	StateDistance *float64       `json:"state_distance"`
}

// mostUnslicedBytes is the largest whole state that Ideal follows in continuous time unasked.
const mostUnslicedBytes = 8 << 18

func (out *Outcome) addContinuous(ctx context.Context) error {
	if out.Protocol.Schedule.Kind != schedule.Continuous {
		return nil
	}
	out.Continuous = &Continuous{Time: out.Protocol.Time()}
	values, slicingError, err := channel.UnslicedExpectations(ctx, out.Protocol, out.ideal)
	if err == nil {
		out.Continuous.Expectations, out.Continuous.SlicingError = values, &slicingError
	}
	return out.noteIfTooLarge("the unsliced values", err)
}

// noteIfTooLarge turns the refusal of a part that no one asked for into a note.
func (out *Outcome) noteIfTooLarge(what string, err error) error {
	if err == nil || fault.Of(err).Kind != fault.TooLarge {
		return err
	}
	out.Notes = append(out.Notes, "left out "+what+": "+diag.Brief(err))
	return nil
}

// AddUnslicedCorrelators sets Continuous.Correlators, at any size. The schedule must be continuous.
func (out *Outcome) AddUnslicedCorrelators(ctx context.Context) error {
	sigma := out.Protocol.Observable.Matrix
	pairs, err := channel.UnslicedCorrelators(ctx, out.Protocol, sigma, sigma, out.ideal)
	if err == nil {
		out.Continuous.Correlators = pairs
	}
	return err
}

// AddUnslicedState sets Continuous.State, and its distance from State. The schedule must be continuous.
func (out *Outcome) AddUnslicedState(ctx context.Context) error {
	if out.Continuous != nil && out.Continuous.State != nil {
		return nil
	}
	rho, err := channel.UnslicedState(ctx, out.Protocol, out.ideal)
	if err != nil {
		return err
	}
	if out.Continuous.State = rho; out.State != nil {
		out.Continuous.StateDistance = new(state.Distance(rho, out.State))
	}
	return nil
}

// RoundsFor is channel.RoundsFor for a protocol as Load returns it.
func RoundsFor(ctx context.Context, p *schedule.Protocol, slicingError float64, o Options) (int, error) {
	p, initial, err := resolveWithState(ctx, p, o)
	if err != nil {
		return 0, err
	}
	return channel.RoundsFor(ctx, p, slicingError, o.channel(initial))
}
