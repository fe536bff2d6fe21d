package channel

import (
	"context"
	"errors"

	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
)

// defaultPoints is enough for a smooth plot.
const defaultPoints = 201

// Series follows a run through its steps.
type Series struct {
	// Steps has the number of steps done at each point, from 0 to all of them.
	Steps []int `json:"steps"`
	// Expectations has the observable's expectation at each point, on each node.
	Expectations [][]float64 `json:"expectations"`
	// DistanceToLimit has one for each point. It is nil unless asked for, within
	// memory, and the limit is known.
	DistanceToLimit []float64 `json:"distance_to_limit"`
}

// History returns the run at evenly spaced steps, at any size. There are at most
// points of them (201 if points is below 2). The distance takes the whole state,
// and a pass over it for each point.
func History(ctx context.Context, p *schedule.Protocol, points int, withDistance bool, o Options) (*Series, error) {
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	s := &Series{Steps: r.thin(points)}
	if err := requireNumbers(float64(len(s.Steps))*float64(r.nodes), "the history", r.nodes); err != nil {
		return nil, err
	}
	nodes, err := r.newNodeValues(1, r.expectation)
	if err != nil {
		return nil, err
	}
	walk := r.walk()
	for _, point := range s.Steps {
		if err := marginal.Run(ctx, nodes.system, nodes.x, walk.To(point), nil); err != nil {
			return nil, err
		}
		s.Expectations = append(s.Expectations, nodes.read())
	}
	if withDistance && CheckLimit(p) == nil {
		var tooLarge *memory.TooLarge
		if s.DistanceToLimit, err = r.distances(ctx, p, s.Steps); err != nil && !errors.As(err, &tooLarge) {
			return nil, err
		}
	}
	return s, nil
}

func (r *run) distances(ctx context.Context, p *schedule.Protocol, points []int) ([]float64, error) {
	distances := make([]float64, len(points))
	if r.still {
		return distances, nil
	}
	t, _, err := deviation(ctx, p, r.Options, copiesFor(p, r.length))
	if err != nil {
		return nil, err
	}
	walk := r.walk()
	for i, point := range points {
		if distances[i], err = advance(ctx, t, walk.To(point)); err != nil {
			return nil, err
		}
		r.progress(r.length)(points[i])
	}
	return distances, nil
}

// thin picks at most count numbers of steps, evenly from 0 to the run's length.
func (r *run) thin(count int) []int {
	if count < 2 {
		count = defaultPoints
	}
	gaps := min(count-1, r.length)
	points := make([]int, gaps+1)
	for i := 1; i <= gaps; i++ {
		points[i] = i * r.length / gaps
	}
	return points
}
