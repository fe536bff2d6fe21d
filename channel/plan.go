package channel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/channel/internal/spectrum"
	"github.com/qgossip/qgossip/internal/partition"
	"github.com/qgossip/qgossip/schedule"
)

// DefaultEpsilon is the distance that Plan aims for, unless it or the protocol's until says otherwise.
const DefaultEpsilon = 1e-3

const (
	// failureChance is the share of seeds that a Likely number of steps may not serve.
	failureChance = 0.01
	// mostPlannedSteps is the last count that every reader of JSON holds exactly.
	mostPlannedSteps = 1 << 53
	// weightsTolerance is how near its bound a gap must be for its weights to count as the best.
	weightsTolerance = 1e-3
)

// PlanOptions says what to plan. The zero value asks for everything.
type PlanOptions struct {
	// Epsilon is the distance to the limit that is wanted.
	Epsilon float64
	// SkipWeights leaves out the search for the best weights, which can take seconds.
	SkipWeights bool
}

// Guarantee says how far a number of steps can be trusted.
type Guarantee string

// The guarantees, from the strongest.
const (
	Bound    Guarantee = "bound"    // enough for every initial state
	Likely   Guarantee = "likely"   // enough for any given initial state, with 99% of seeds
	Estimate Guarantee = "estimate" // from a measured rate, with no proof
)

// Forecast says how fast a protocol converges, whatever its initial state and length.
type Forecast struct {
	// Gap is λ₂ of the Laplacian whose weights are α times each edge's share of
	// the steps. Under a continuous schedule the weights are the edges' rates. It is
	// 0 if the network is disconnected.
	Gap float64 `json:"gap"`
	// ComponentGap is the least gap of a component of two nodes or more: Gap, if there is only one.
	ComponentGap float64 `json:"component_gap"`
	Epsilon      float64 `json:"epsilon"`
	// StepsNeeded takes the state to within Epsilon of the limit. It is nil if no number was found to.
	StepsNeeded *int      `json:"steps_needed"`
	Guarantee   Guarantee `json:"guarantee"`
	// Rate is the fall in the logarithm of the distance for each step, on which
	// StepsNeeded rests. For Likely, it is that of the root mean square over seeds.
	// It is 0 where [CheckLimit] knows no limit.
	Rate float64 `json:"rate"`
	// BestWeights has a probability for each edge and then each neighborhood, in
	// the order listed. It is nil, as are the next two, if no weights connect
	// the network, the schedule is continuous, or there are local operations.
	BestWeights []float64 `json:"best_weights"`
	// BestGap is the gap with those weights, and BestGapBound is proved to be at
	// least the gap with any weights.
	BestGap      *float64 `json:"best_gap"`
	BestGapBound *float64 `json:"best_gap_bound"`
	// BestConverged means that the two are within 0.1%.
	BestConverged bool `json:"best_converged"`
	// ContinuousForecast is nil unless the schedule is continuous.
	*ContinuousForecast
	// Notes says, for people, what the numbers rest on and what they leave out.
	Notes []string `json:"notes"`
}

// Plan forecasts the protocol's convergence without simulating its state.
func Plan(ctx context.Context, p *schedule.Protocol, o PlanOptions) (*Forecast, error) {
	if err := requireKnownSteps(p); err != nil {
		return nil, err
	}
	f := &Forecast{Epsilon: cmp.Or(o.Epsilon, p.Schedule.Until, DefaultEpsilon), Guarantee: Bound, Notes: []string{}}
	if !(f.Epsilon > 0) || math.IsInf(f.Epsilon, 0) {
		return nil, fmt.Errorf("the distance to plan for must be a number above 0, not %g", f.Epsilon)
	}
	slowest, components, err := f.planGap(ctx, p)
	if err != nil {
		return nil, err
	}
	switch {
	case f.ContinuousForecast != nil && p.Schedule.Slice == 0:
		f.note("a round takes no time, so there are no steps to count")
	case p.OnlyPermutes():
		err = f.planSteps(ctx, p, slowest, components)
	default:
		err = f.planLocal(ctx, p)
	}
	if err == nil && !o.SkipWeights && p.OnlyPermutes() && f.ContinuousForecast == nil {
		err = f.planWeights(ctx, p)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Forecast) note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// linksOf returns the symmetric part of a step's action on one node's values, times a weight.
func linksOf(step schedule.Step, weight float64) []spectrum.Link {
	var links []spectrum.Link
	for _, move := range step.Moves {
		switch move = group.Trim(move); {
		case move.P*weight/2 == 0:
		case len(move.From) == 2:
			links = append(links, spectrum.Link{A: move.From[0], B: move.From[1], Weight: move.P * weight})
		default:
			for i, from := range move.From {
				links = append(links, spectrum.Link{A: from, B: move.To[i], Weight: move.P * weight / 2})
			}
		}
	}
	return links
}

// gapOf returns the least gap of a component and its mode, for steps that have
// their shares times a factor as weights. It also counts the components.
func gapOf(ctx context.Context, nodes int, all []schedule.Interaction, factor func(schedule.Step) float64) (gap float64, slowest []float64, components int, err error) {
	var links []spectrum.Link
	for _, in := range all {
		links = append(links, linksOf(in.Step, in.Share*factor(in.Step))...)
	}
	if len(links) > 0 {
		gap, slowest, err = spectrum.Gap(ctx, nodes, links)
	}
	return gap, slowest, countComponents(nodes, links), err
}

func countComponents(nodes int, links []spectrum.Link) int {
	joined, count := partition.New(nodes), nodes
	for _, link := range links {
		if joined.Join(link.A, link.B) {
			count--
		}
	}
	return count
}

func unweighted(schedule.Step) float64 { return 1 }

// planGap fills in the gap. It returns the slowest mode of the steps, or nil if
// they move nothing, and counts the components.
func (f *Forecast) planGap(ctx context.Context, p *schedule.Protocol) (slowest []float64, components int, err error) {
	if f.ComponentGap, slowest, components, err = gapOf(ctx, p.Network.Nodes, repertoire(p), unweighted); components == 1 {
		f.Gap = f.ComponentGap
	}
	if err == nil && p.Schedule.Kind == schedule.Continuous {
		err = f.planTime(ctx, p)
	}
	return slowest, components, err
}

func (f *Forecast) planSteps(ctx context.Context, p *schedule.Protocol, slowest []float64, components int) error {
	n, all := p.Network.Nodes, repertoire(p)
	if components > 1 {
		f.note("the network is disconnected, so its gap is 0; the steps are those to its own limit, which is no consensus")
	}
	if slowest == nil {
		f.StepsNeeded = new(0)
		f.note("no step moves any node, so the state is its own limit")
		return nil
	}
	onlySwaps := !slices.ContainsFunc(all, func(in schedule.Interaction) bool { return !group.OnlySwaps(in.Step.Moves) })
	if !onlySwaps {
		f.note("with neighborhoods, the gap is that of one node's values alone, and the whole state can be slower")
	}
	switch kind := p.Schedule.Kind; {
	case kind == schedule.Synchronous && onlySwaps && !mayCircle(p):
		f.boundSynchronous(meanAlpha(all))
		return nil
	case kind == schedule.Random && !slices.ContainsFunc(all, func(in schedule.Interaction) bool { return len(in.Step.Nodes) > 2 }):
		// A step takes 2α(1-α) times a swap's Dirichlet form from the squared distance.
		loss, _, mixing, err := gapOf(ctx, n, all, func(s schedule.Step) float64 { return 2 * max(0, 1-s.Alpha()) })
		if err != nil {
			return err
		}
		if mixing == components {
			f.Guarantee = Likely
			f.note("the steps are enough for any initial state with probability %g over the seed", 1-failureChance)
			f.setSteps(rateOf(loss)/2, math.Log(1/f.Epsilon)-math.Log(failureChance)/2, 0)
			return nil
		}
	case kind == schedule.Continuous:
		f.note("the gap and the time are those of the unsliced dynamics; the steps are for rounds as long as this protocol's")
	case kind != schedule.Synchronous && kind != schedule.Random:
		f.note("the gap is that of a random schedule with equal weights; a %s schedule has a rate of its own", kind)
	}
	return f.estimate(ctx, p, slowest)
}

// boundSynchronous uses that the whole step's eigenvalues, other than 1, lie between 1-2ᾱ and 1-λ₂.
func (f *Forecast) boundSynchronous(meanAlpha float64) {
	loss := f.ComponentGap
	if negative := 2 * (1 - meanAlpha); negative < loss {
		loss = negative
		f.note("alpha is so near 1 that swapping back and forth may be slower than the gap, and this sets the bound")
	}
	f.note("the steps are enough for every initial state")
	f.setSteps(rateOf(loss), -math.Log(f.Epsilon), 0)
}

// fastest is the rate of a step that leaves only rounding errors.
const fastest = 36

// rateOf turns the fraction that a step removes into a rate.
func rateOf(loss float64) float64 { return min(fastest, -math.Log1p(-min(loss, 1))) }

// setSteps counts the steps in which the logarithm of the distance falls by depth.
// No state starts further than 1 from its limit.
func (f *Forecast) setSteps(rate, depth float64, extra int) {
	f.Rate = rate
	switch steps := math.Ceil(depth/rate) + float64(extra); {
	case f.Epsilon >= 1:
		f.StepsNeeded = new(0)
	case rate > 0 && steps <= mostPlannedSteps:
		f.StepsNeeded = new(int(steps))
	default:
		f.note("some initial states do not converge, or too slowly for their steps to be counted")
	}
}

func (f *Forecast) planWeights(ctx context.Context, p *schedule.Protocol) error {
	random := *p
	random.Schedule.Kind = schedule.Random
	n, all := p.Network.Nodes, random.Interactions()
	choices, shares := make([][]spectrum.Link, len(all)), make([]float64, len(all))
	for i, in := range all {
		choices[i], shares[i] = linksOf(in.Step, 1), in.Share
	}
	if n == 1 || countComponents(n, slices.Concat(choices...)) > 1 {
		return nil
	}
	best, err := spectrum.Best(ctx, n, choices, shares)
	if errors.Is(err, spectrum.ErrTooLarge) {
		f.note("no best weights: %v", err)
		return nil
	} else if err != nil {
		return err
	}
	f.BestWeights, f.BestGap, f.BestGapBound = best.Shares, &best.Gap, &best.Bound
	if f.BestConverged = best.Gap >= best.Bound*(1-weightsTolerance); !f.BestConverged {
		f.note("the search for weights stopped at its limit: they give a gap of %.4g, and the best possible is at most %.4g", best.Gap, best.Bound)
	}
	return nil
}
