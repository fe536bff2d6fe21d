package channel

import (
	"context"
	"errors"
	"slices"

	"github.com/qgossip/qgossip/channel/internal/initial"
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
	// DistanceToLimit has one for each point. It is nil unless asked for and within memory.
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
	x, gossip := make([]float64, r.nodes), &marginal.Nodes{Width: 1}
	for node := range x {
		x[node] = initial.Trace(r.start.Local(node), p.Observable.Matrix)
	}
	for _, steps := range r.between(s.Steps) {
		if err := marginal.Run(ctx, gossip, x, steps, nil); err != nil {
			return nil, err
		}
		s.Expectations = append(s.Expectations, slices.Clone(x))
	}
	if withDistance {
		var tooLarge *memory.TooLarge
		if s.DistanceToLimit, err = r.distances(ctx, p, s.Steps); err != nil && !errors.As(err, &tooLarge) {
			return nil, err
		}
	}
	return s, nil
}

func (r *run) distances(ctx context.Context, p *schedule.Protocol, points []int) ([]float64, error) {
	distances := make([]float64, len(points))
	if _, symmetric := r.start.Symmetric(); symmetric {
		return distances, nil
	}
	t, _, err := deviation(ctx, p, r.Options, copiesFor(p, r.steps))
	if err != nil {
		return nil, err
	}
	for i, steps := range r.between(points) {
		if distances[i], err = advance(ctx, t, steps); err != nil {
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

// between returns the steps that lead to each point from the one before.
func (r *run) between(points []int) [][]schedule.Step {
	parts := make([][]schedule.Step, len(points))
	for i := 1; i < len(points) && r.steps != nil; i++ {
		parts[i] = r.steps[points[i-1]:points[i]]
	}
	return parts
}
