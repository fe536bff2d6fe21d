package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/stats"
)

const (
	// maxWholeOutcomes is the largest ideal distribution that is tested whole.
	maxWholeOutcomes = 1 << 16
	// maxPredictedBits bounds a distribution that the caller supplies.
	maxPredictedBits = 20
	// maxLikelihoodWork bounds outcomes × steps where α is fitted to the whole distribution.
	maxLikelihoodWork = 1 << 23
)

// predictor gives the distribution that counts are compared with.
type predictor struct {
	protocol *schedule.Protocol
	CheckOptions
}

func (pr predictor) ideal() channel.Options {
	return channel.Options{Initial: pr.Initial, Threads: pr.Threads}
}

// wholeSize returns how many numbers it takes to follow the distribution of all outcomes.
func (pr predictor) wholeSize() float64 {
	outcomes := math.Pow(float64(pr.protocol.Network.Dimension), float64(pr.protocol.Network.Nodes))
	if channel.DistributionNeedsState(pr.protocol) {
		return outcomes * outcomes
	}
	return outcomes
}

func (pr predictor) withAlpha(alpha float64) *schedule.Protocol {
	changed := *pr.protocol
	changed.Schedule.Alpha = alpha
	return &changed
}

func (pr predictor) test(ctx context.Context, sample *stats.Sample, model *stats.Model) (*stats.Result, error) {
	return stats.Test(ctx, sample, model, stats.Options{Level: pr.Level, Seed: pr.protocol.Schedule.Seed, Threads: pr.Threads})
}

// model predicts as much as can be tested at this size.
func (pr predictor) model(ctx context.Context, sample *stats.Sample) (*stats.Model, error) {
	p := pr.protocol
	if pr.Predicted != nil {
		return suppliedModel(pr.Predicted, sample)
	}
	if pr.Marginals != nil {
		return pr.marginalModel(ctx, sample)
	}
	model := &stats.Model{Levels: p.Network.Dimension}
	var err error
	switch {
	case pr.wholeSize() <= maxWholeOutcomes:
		whole, err := channel.Distribution(ctx, p, pr.ideal())
		if err != nil {
			return nil, err
		}
		model = stats.NewModel(whole, sample.Nodes, model.Levels)
	case sample.Pairs(model.Levels) != nil:
		pairs, err := channel.PairOutcomes(ctx, p, pr.ideal())
		if err != nil {
			return nil, err
		}
		model.Nodes, model.Pair = pairs.Nodes, pairs.Probability
	default:
		if model.Nodes, err = channel.Outcomes(ctx, p, pr.ideal()); err != nil {
			return nil, err
		}
	}
	if model.Sum, err = pr.conservedSum(ctx, model); err == nil && model.Pair != nil {
		model.Slope, err = pr.slope(ctx, p.Schedule.Alpha)
	}
	return model, err
}

// suppliedModel lets a node give every outcome that its bits can spell, since noise leaks.
func suppliedModel(predicted map[string]float64, sample *stats.Sample) (*stats.Model, error) {
	bits := sample.Nodes * sample.Width
	if bits > maxPredictedBits {
		return nil, diag.TooLarge("", "a predicted distribution has %d bits, and the limit is %d", bits, maxPredictedBits)
	}
	whole := make([]float64, 1<<bits)
	for outcome, p := range predicted {
		index, err := strconv.ParseUint(outcome, 2, maxPredictedBits)
		if err != nil || len(outcome) != bits || p < 0 {
			return nil, fmt.Errorf("the prediction gives %.40q the probability %g: expected %d bits, and 0 or more", outcome, p, bits)
		}
		whole[index] = p
	}
	total := floats.Sum(whole)
	if math.IsNaN(total) || math.Abs(total-1) > 1e-6 {
		return nil, fmt.Errorf("the predicted probabilities add up to %g", total)
	}
	floats.Scale(1/total, whole)
	return stats.NewModel(whole, sample.Nodes, 1<<sample.Width), nil
}

// slope returns how each node's probabilities change across a small range of α.
func (pr predictor) slope(ctx context.Context, alpha float64) ([][]float64, error) {
	const reach = 0.01
	above, errAbove := channel.Outcomes(ctx, pr.withAlpha(min(1, alpha+reach)), pr.ideal())
	below, errBelow := channel.Outcomes(ctx, pr.withAlpha(max(0, alpha-reach)), pr.ideal())
	if err := cmp.Or(errAbove, errBelow); err != nil {
		return nil, err
	}
	for node := range above {
		floats.Sub(above[node], below[node])
	}
	return above, nil
}

// bestAlpha maximises the likelihood where that is cheap, and otherwise fits the
// nodes' frequencies by least squares.
func (pr predictor) bestAlpha(ctx context.Context, sample *stats.Sample) (*Estimate, error) {
	steps, err := pr.protocol.Steps()
	if err != nil {
		return nil, err
	}
	size, work := pr.wholeSize(), 0.0
	for _, step := range steps {
		work += size * float64(max(1, len(step.Moves)))
	}
	whole := pr.PredictedAt != nil || size <= maxWholeOutcomes && work <= maxLikelihoodWork
	loss := func(alpha float64) (value float64) {
		if err == nil {
			value, err = pr.misfit(ctx, sample, alpha, whole)
		}
		return value
	}
	profile := stats.Minimise(loss, pr.protocol.Schedule.Alpha)
	if profile == nil || err != nil {
		return nil, err
	}
	scale := 1.0
	if !whole {
		slope, err := pr.slope(ctx, profile.Best)
		if err != nil {
			return nil, err
		}
		scale = sample.SquaresScale(slope)
	}
	interval := profile.Interval(scale, pr.Level)
	return &Estimate{profile.Best, interval.Low, interval.High}, err
}

// misfit is the deviance of the whole distribution at one α, or else the nodes' squares.
func (pr predictor) misfit(ctx context.Context, sample *stats.Sample, alpha float64, whole bool) (float64, error) {
	switch {
	case !whole:
		nodes, err := channel.Outcomes(ctx, pr.withAlpha(alpha), pr.ideal())
		return sample.Squares(nodes), err
	case pr.PredictedAt == nil:
		distribution, err := channel.Distribution(ctx, pr.withAlpha(alpha), pr.ideal())
		if err != nil {
			return 0, err
		}
		return sample.Deviance(distribution, pr.protocol.Network.Dimension), nil
	}
	predicted, err := pr.PredictedAt(alpha)
	if err != nil {
		return 0, err
	}
	model, err := suppliedModel(predicted, sample)
	if err != nil {
		return 0, err
	}
	return sample.Deviance(model.Whole, model.Levels), nil
}
