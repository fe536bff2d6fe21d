package experiment

import (
	"context"

	"github.com/qgossip/qgossip/schedule"
)

// PredictIdeal is Ideal without the state, even where that would fit. It takes
// time in proportion to the steps, and gives what channel.Predict does.
func PredictIdeal(ctx context.Context, p *schedule.Protocol, o Options) (*Outcome, error) {
	p, initial, err := resolveWithState(ctx, p, o)
	if err != nil {
		return nil, err
	}
	outcome, err := newOutcome(ctx, p, o.channel(initial))
	if err != nil {
		return nil, err
	}
	return outcome, outcome.fromPredictions(ctx, "they need the whole state")
}
