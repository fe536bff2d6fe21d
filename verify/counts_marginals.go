package verify

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/verify/internal/stats"
)

// Marginals predict each node and each pair, where the whole distribution is too
// large. A node's outcomes are all that its bits can spell.
type Marginals struct {
	// Nodes has the probability that node i gives the outcome a, at [i][a].
	Nodes [][]float64
	// Pairs, when not nil, has that of i giving a and j > i giving b, at [j][i][a·outcomes + b].
	Pairs [][][]float64
	// NodeBound and PairBound are the furthest that those are from the true
	// probabilities. The test allows for them, so its p-value stays valid.
	NodeBound, PairBound float64
}

var errMarginals = errors.New("the predicted marginals are not distributions over the outcomes of each node and pair, with bounds of 0 or more")

func (m *Marginals) check(nodes, outcomes int) error {
	isTable := func(rows [][]float64, count, width int, bound float64) bool {
		return bound >= 0 && len(rows) == count && !slices.ContainsFunc(rows, func(row []float64) bool {
			return len(row) != width || !(math.Abs(floats.Sum(row)-1) <= 1e-6+float64(width)*bound) || floats.Min(row) < 0
		})
	}
	sound := isTable(m.Nodes, nodes, outcomes, m.NodeBound) && (m.Pairs == nil || len(m.Pairs) == nodes)
	for j, earlier := range m.Pairs {
		sound = sound && isTable(earlier, j, outcomes*outcomes, m.PairBound)
	}
	if !sound {
		return errMarginals
	}
	return nil
}

func (pr predictor) marginalModel(ctx context.Context, sample *stats.Sample) (*stats.Model, error) {
	m, outcomes := pr.Marginals, 1<<sample.Width
	if err := m.check(sample.Nodes, outcomes); err != nil {
		return nil, err
	}
	model := &stats.Model{Levels: outcomes, Nodes: m.Nodes, NodeSlack: m.NodeBound, PairSlack: m.PairBound}
	if m.Pairs == nil {
		return model, nil
	}
	model.Pair = func(i, j, a, b int) float64 { return m.Pairs[j][i][a*outcomes+b] }
	// Noise shrinks what a wrong α does, and hardly turns it.
	slope, err := pr.slope(ctx, pr.protocol.Schedule.Alpha)
	model.Slope = widened(slope, outcomes)
	return model, err
}

// widened gives each row a 0 for the outcomes that only noise reaches.
func widened(rows [][]float64, outcomes int) [][]float64 {
	for i, row := range rows {
		rows[i] = append(slices.Clip(row), make([]float64, outcomes-len(row))...)
	}
	return rows
}

// noisyCurve stands in for NodesAt, which is too slow to search with. It is the
// ideal, which is quick, plus the noise's effect, interpolated between a few values of α.
type noisyCurve struct {
	predictor
	outcomes int
	// alphas is sorted, and effects has the noisy probabilities less the ideal ones at each.
	alphas  []float64
	effects [][][]float64
	err     error
}

func (c *noisyCurve) idealAt(ctx context.Context, alpha float64) [][]float64 {
	nodes, err := channel.Outcomes(ctx, c.withAlpha(alpha), c.ideal())
	c.err = cmp.Or(c.err, err)
	return widened(nodes, c.outcomes)
}

func (c *noisyCurve) learn(ctx context.Context, alpha float64) {
	alpha = min(1, max(0, alpha))
	at, known := slices.BinarySearch(c.alphas, alpha)
	if known || c.err != nil {
		return
	}
	noisy, err := c.NodesAt(alpha)
	if err == nil {
		err = (&Marginals{Nodes: noisy, NodeBound: 1}).check(c.protocol.Network.Nodes, c.outcomes)
	}
	effect := c.idealAt(ctx, alpha)
	if c.err = cmp.Or(c.err, err); c.err != nil {
		return
	}
	for node, row := range effect {
		floats.SubTo(row, noisy[node], row)
	}
	c.alphas, c.effects = slices.Insert(c.alphas, at, alpha), slices.Insert(c.effects, at, effect)
}

// segment returns the place of the known α that ends the stretch around alpha, or the nearest stretch.
func (c *noisyCurve) segment(alpha float64) int {
	at, _ := slices.BinarySearch(c.alphas, alpha)
	return min(max(at, 1), len(c.alphas)-1)
}

func (c *noisyCurve) at(ctx context.Context, alpha float64) [][]float64 {
	// Far from what is known, a straight line would make dips of its own.
	const furthestGuess = 0.1
	nodes, end := c.idealAt(ctx, alpha), c.segment(alpha)
	near := min(max(alpha, c.alphas[0]-furthestGuess), c.alphas[len(c.alphas)-1]+furthestGuess)
	share := (near - c.alphas[end-1]) / (c.alphas[end] - c.alphas[end-1])
	for node, row := range nodes {
		floats.AddScaled(row, 1-share, c.effects[end-1][node])
		floats.AddScaled(row, share, c.effects[end][node])
	}
	return nodes
}

// bestNoisyAlpha fits the nodes' frequencies by least squares. It predicts the noise
// at two more values around each guess, until the best α lies between close ones.
func (pr predictor) bestNoisyAlpha(ctx context.Context, sample *stats.Sample) (*Estimate, error) {
	const reach, mostGuesses = 0.02, 8
	c, guess := &noisyCurve{predictor: pr, outcomes: 1 << sample.Width}, pr.protocol.Schedule.Alpha
	c.learn(ctx, guess)
	for range mostGuesses {
		c.learn(ctx, guess-reach)
		if c.learn(ctx, guess+reach); c.err != nil {
			return nil, c.err
		}
		profile := stats.Minimise(func(alpha float64) float64 { return sample.Squares(c.at(ctx, alpha)) }, pr.protocol.Schedule.Alpha)
		if profile == nil {
			return nil, c.err
		}
		guess = profile.Best
		end := c.segment(guess)
		if low, high := c.alphas[end-1], c.alphas[end]; low <= guess && guess <= high && high-low <= 2.5*reach {
			slope, below := c.at(ctx, high), c.at(ctx, low)
			for node := range min(len(slope), len(below)) {
				floats.Sub(slope[node], below[node])
			}
			interval := profile.Interval(sample.SquaresScale(slope), pr.Level)
			return &Estimate{guess, interval.Low, interval.High}, c.err
		}
	}
	return nil, errors.New("the fit of α does not settle")
}

// fitAlpha fits the prediction that the counts were tested against, and else the ideal.
func (pr predictor) fitAlpha(ctx context.Context, sample *stats.Sample) (alpha *Estimate, ofIdeal bool, err error) {
	if pr.PredictedAt == nil && pr.NodesAt != nil {
		// The verdict stands without this fit, so its failure is no error.
		if alpha, err = pr.bestNoisyAlpha(ctx, sample); err == nil {
			return alpha, false, nil
		}
	}
	alpha, err = pr.bestAlpha(ctx, sample)
	return alpha, pr.PredictedAt == nil, err
}
