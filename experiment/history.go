package experiment

import (
	"context"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/schedule"
)

// History is channel.History for a protocol as Load returns it.
func History(ctx context.Context, p *schedule.Protocol, points int, withDistance bool, o Options) (*channel.Series, error) {
	p, initial, err := resolveWithState(ctx, p, o)
	if err != nil {
		return nil, err
	}
	return channel.History(ctx, p, points, withDistance, o.channel(initial))
}
