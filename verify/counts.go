package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify/internal/stats"
)

// DefaultLevel is the p-value below which counts disagree.
const DefaultLevel = 0.01

// CheckOptions holds what a protocol and its counts do not say. The zero value is ready to use.
type CheckOptions struct {
	// Level is the most often that right counts may disagree, or 0 for DefaultLevel.
	// Each interval has the confidence 1 - Level.
	Level float64
	// Predicted, when not nil, replaces the ideal distribution, as with a noisy one.
	// It has the probability of each outcome, for at most 20 bits.
	Predicted map[string]float64
	// PredictedAt, when not nil, is Predicted for any α. Then α is fitted to it, and not to the ideal.
	PredictedAt func(alpha float64) (map[string]float64, error)
	// Marginals, when not nil, replaces the ideal where Predicted would be too large.
	Marginals *Marginals
	// NodesAt, when not nil, is Marginals.Nodes for any α, and is called a few times. Without PredictedAt, α is fitted to it.
	NodesAt func(alpha float64) ([][]float64, error)
	// Reversed are the counts as the other bit order reads them, if that is more than each outcome backwards.
	Reversed map[string]int
	// VerdictOnly leaves out the fit of α and the trial of the other bit order.
	VerdictOnly bool
	// Initial is the initial state, where the protocol gives it as a circuit.
	Initial *state.Density
	// Threads is the most threads to use, or 0 for all cores.
	Threads int
}

// Fit says how counts in one basis compare with their prediction.
type Fit struct {
	// Agrees says that PValue is at least the level.
	Agrees bool `json:"agrees"`
	// PValue is valid for any number of shots: right counts give p ≤ a with probability at most a.
	PValue float64 `json:"p_value"`
	Shots  int     `json:"shots"`
	// Tested is the most that was compared: the "distribution", "pairs" of nodes, or single "nodes".
	Tested string `json:"tested"`
	// Forbidden counts the shots whose outcome cannot occur. Unless the whole
	// distribution was tested, it counts only levels that the nodes do not have.
	Forbidden int `json:"forbidden_shots"`
	// Conserved is nil unless the prediction is the ideal one, of steps that only permute the nodes.
	Conserved *ConservedFit `json:"conserved"`
	// Nodes has an entry for each node.
	Nodes []NodeFit `json:"nodes"`
	// Worst lists up to five nodes that deviate most, the worst first.
	Worst []int `json:"worst_nodes"`
	// WorstPair is nil if pairs were not tested.
	WorstPair *PairFit `json:"worst_pair"`
	// Alpha is the schedule's α that fits best, or nil if the prediction does not
	// depend on it. Its interval is a large-sample approximation.
	Alpha *Estimate `json:"best_alpha"`
	// AlphaOfIdeal says that α was fitted to the ideal channel, and not to PredictedAt or NodesAt.
	AlphaOfIdeal bool `json:"alpha_of_ideal"`
	// ReversedFits says that the counts disagree, and would agree in the other bit order.
	ReversedFits bool `json:"reversed_fits"`
	// ReversedNearer says that they disagree in both orders, but are much nearer in the other.
	ReversedNearer bool `json:"reversed_nearer"`
}

// NodeFit compares the expectation of the observable on one node. Shots in which
// the node is in a level that it does not have are left out of both sides.
type NodeFit struct {
	Predicted     float64 `json:"predicted"`
	Measured      float64 `json:"measured"`
	StandardError float64 `json:"standard_error"`
	// Low and High bound the interval around Measured.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// PValue is for this node alone, with no allowance for the number of nodes.
	PValue float64 `json:"p_value"`
}

// PairFit compares the probability that two nodes give two outcomes.
type PairFit struct {
	Nodes     [2]int  `json:"nodes"`
	Outcomes  [2]int  `json:"outcomes"`
	Predicted float64 `json:"predicted"`
	Measured  float64 `json:"measured"`
	// PValue is for this event alone.
	PValue float64 `json:"p_value"`
}

// Estimate is a measured value with its interval.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// Check tests counts against the protocol's prediction for its observable. An
// outcome is the circuit's register c, with bit 0 leftmost. The protocol's seed
// also seeds the test. Agreement is evidence and not proof: one basis sees no coherence.
func Check(ctx context.Context, p *schedule.Protocol, counts map[string]int, o CheckOptions) (*Fit, error) {
	var err error
	if o.Level, err = checkedLevel(o.Level); err != nil {
		return nil, err
	}
	sample, err := sampleOf(p, counts)
	if err != nil {
		return nil, err
	}
	prediction := predictor{p, o}
	model, err := prediction.model(ctx, sample)
	if err != nil {
		return nil, err
	}
	result, err := prediction.test(ctx, sample, model)
	if err != nil {
		return nil, err
	}
	fit := newFit(p, sample, model, result, o.Level)
	if o.VerdictOnly {
		return fit, nil
	}
	if fit.Alpha, fit.AlphaOfIdeal, err = prediction.fitAlpha(ctx, sample); err != nil || fit.Agrees {
		return fit, err
	}
	if o.Reversed == nil {
		o.Reversed = backwards(counts)
	}
	reversed, err := sampleOf(p, o.Reversed)
	if err != nil {
		return nil, err
	}
	if result, err = prediction.test(ctx, reversed, model); err != nil {
		return nil, err
	}
	fit.ReversedFits = result.P >= o.Level
	// Chance alone makes up to about one unit of squares for each node and shot.
	chance := 4 * float64(sample.Nodes) / float64(sample.Shots)
	fit.ReversedNearer = !fit.ReversedFits && sample.Squares(model.Nodes) > 4*reversed.Squares(model.Nodes)+chance
	return fit, nil
}

func checkedLevel(level float64) (float64, error) {
	if level >= 0 && level < 1 {
		return cmp.Or(level, DefaultLevel), nil
	}
	return 0, fmt.Errorf("the level is %g, and must be between 0 and 1", level)
}

func sampleOf(p *schedule.Protocol, counts map[string]int) (*stats.Sample, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return stats.NewSample(counts, p.Network.Nodes, p.Network.Width())
}

func backwards(counts map[string]int) map[string]int {
	turned := make(map[string]int, len(counts))
	for outcome, count := range counts {
		bits := []byte(outcome)
		slices.Reverse(bits)
		turned[string(bits)] = count
	}
	return turned
}

func newFit(p *schedule.Protocol, sample *stats.Sample, model *stats.Model, result *stats.Result, level float64) *Fit {
	fit := &Fit{Agrees: result.P >= level, PValue: result.P, Shots: sample.Shots, Tested: "nodes", Forbidden: result.Forbidden}
	fit.Conserved = conservedFit(result.Sum)
	if pair := result.Pair; pair != nil {
		fit.Tested, fit.WorstPair = "pairs", &PairFit{pair.Nodes, pair.Outcomes, pair.Predicted, pair.Measured, pair.P}
	}
	if model.Whole != nil {
		fit.Tested = "distribution"
	}
	values, _ := p.Observable.Eigenbasis()
	for node, mean := range sample.Means(values, level) {
		within := model.Nodes[node][:len(values)]
		fit.Worst, fit.Nodes = append(fit.Worst, node), append(fit.Nodes, NodeFit{
			Predicted: floats.Dot(values, within) / max(floats.Sum(within), stats.Impossible),
			Measured:  mean.Value, StandardError: mean.StandardError, Low: mean.Low, High: mean.High, PValue: result.Nodes[node],
		})
	}
	slices.SortStableFunc(fit.Worst, func(i, j int) int {
		a, b := fit.Nodes[i], fit.Nodes[j]
		return cmp.Or(cmp.Compare(a.PValue, b.PValue), cmp.Compare(math.Abs(b.Measured-b.Predicted), math.Abs(a.Measured-a.Predicted)))
	})
	fit.Worst = slices.Clone(fit.Worst[:min(5, len(fit.Worst))])
	return fit
}
