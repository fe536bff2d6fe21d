package channel

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/channel/internal/spectrum"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// UnslicedExpectations returns the observable's expectation on each node at the end
// of a continuous schedule, at any size, as if its time were not cut into rounds:
// dρ/dt = Σ w (SWAP ρ SWAP - ρ), plus each local operation at its rate. It also
// returns the slicing error, the largest difference from those that the steps leave.
func UnslicedExpectations(ctx context.Context, p *schedule.Protocol, o Options) (values []float64, slicingError float64, err error) {
	r, err := newUnslicedRun(p, o)
	if err != nil {
		return nil, 0, err
	}
	if values, err = r.expectations(ctx); err != nil {
		return nil, 0, err
	}
	slicingError, err = slicingErrorOf(ctx, p, values, o)
	return values, slicingError, err
}

func slicingErrorOf(ctx context.Context, p *schedule.Protocol, unsliced []float64, o Options) (float64, error) {
	r, err := newRun(p, o)
	if err != nil {
		return 0, err
	}
	sliced, err := r.expectations(ctx)
	if err != nil {
		return 0, err
	}
	return floats.Distance(sliced, unsliced, math.Inf(1)), nil
}

// UnslicedCorrelators is [Correlators] for the dynamics of [UnslicedExpectations].
func UnslicedCorrelators(ctx context.Context, p *schedule.Protocol, a, b circuit.Matrix, o Options) ([][]float64, error) {
	r, err := newUnslicedRun(p, o)
	if err != nil {
		return nil, err
	}
	return r.correlators(ctx, a, b)
}

// UnslicedState is [Evolve] for the dynamics of [UnslicedExpectations]. It holds four density matrices.
func UnslicedState(ctx context.Context, p *schedule.Protocol, o Options) (*state.Density, error) {
	r, err := newUnslicedRun(p, o)
	if err != nil {
		return nil, err
	}
	const copies = 4
	rho, err := initialState(ctx, p, o, copies)
	if err != nil {
		return nil, err
	}
	t := asTensor(rho, o)
	return rho, inStepBasis(ctx, p, t, func() error {
		work := float64(len(t.Data)) * float64(len(p.Network.Edges)+4*len(p.LocalSteps()))
		return r.flow(ctx, t.Data, flowing{
			bodies: r.nodes, work: work, basis: bloch.Pauli, addChange: t.AddChange,
			mixer: func(step schedule.Step) func(out, x []float64) error { return t.Mixer(ctx, step) },
		})
	})
}

// RoundsFor returns a number of rounds into which a continuous schedule's time can be
// cut for a slicing error within the target, and one fewer cannot. The error is that
// of [UnslicedExpectations], so it depends on the initial state and the observable.
func RoundsFor(ctx context.Context, p *schedule.Protocol, target float64, o Options) (int, error) {
	if !(target > 0) {
		return 0, fmt.Errorf("the slicing error to plan for must be above 0, not %g", target)
	}
	o.Progress = nil
	unsliced, _, err := UnslicedExpectations(ctx, p, o)
	if err != nil {
		return 0, err
	}
	most := max(1, maxUntilSteps/max(1, len(firstRound(p))))
	tooFew, enough := 0, math.MaxInt
	for rounds := 1; enough-tooFew > 1; rounds = min(2*rounds, most, tooFew+(enough-tooFew)/2) {
		slicingError, err := slicingErrorOf(ctx, p.Resliced(rounds), unsliced, o)
		switch {
		case err != nil:
			return 0, err
		case slicingError <= target:
			enough = rounds
		case rounds == most:
			return 0, diag.TooLarge("accept a larger error, or take a shorter time",
				"the slicing error is still %.3g at %d rounds, about the most that a schedule can have", slicingError, most)
		default:
			tooFew = rounds
		}
	}
	return enough, nil
}

func newUnslicedRun(p *schedule.Protocol, o Options) (*run, error) {
	if p.Schedule.Kind != schedule.Continuous {
		return nil, errors.New("only a continuous schedule has unsliced dynamics")
	}
	r, err := newRun(p, o)
	if err == nil {
		r.unsliced = true
	}
	return r, err
}

// flowing is a system of numbers that continuous time acts on.
type flowing struct {
	// bodies is the most nodes that one number concerns, and work the operations of one application.
	bodies int
	work   float64
	// basis gives each node's coordinates, where there are local operations.
	basis     bloch.Basis
	mixer     func(schedule.Step) func(out, x []float64) error
	addChange func(out, x []float64, nodes []int, c *bloch.Change)
}

// flow takes x through the protocol's whole time.
func (r *run) flow(ctx context.Context, x []float64, system flowing) error {
	const mostWork = 1e11
	p, rates := r.protocol, localChanges(r.protocol, true)
	symmetric, skew := totalRates(p, system.bodies)
	series := marginal.NewExponential(p.Time(), symmetric, skew)
	const overhead = 1000 // of one application, however small
	if work := series.Applications() * (system.work + float64(len(x)) + overhead); !(work <= mostWork) {
		return diag.TooLarge("take a shorter time, or lower rates", "the unsliced dynamics would take about %.1g operations", work)
	}
	for i := range rates {
		rates[i] = system.basis.Express(rates[i]).Scaled(1 / series.Rate)
	}
	mix := system.mixer(exchangesAtOnce(p, series.Rate))
	return series.Apply(ctx, x, func(out, in []float64) error {
		err := mix(out, in)
		for i, local := range p.Local {
			system.addChange(out, in, local.NodesOf(p.Network), rates[i])
		}
		return err
	})
}

// totalRates bounds the generator on the statistics of so many nodes: half the norm of
// a symmetric part, from swaps and from the shrinking of Bloch vectors, and the norm of the rest.
func totalRates(p *schedule.Protocol, bodies int) (symmetric, skew float64) {
	swaps, shrinks, skews := make([]float64, p.Network.Nodes), make([]float64, p.Network.Nodes), make([]float64, p.Network.Nodes)
	for _, link := range rateLinks(p) {
		swaps[link.A] += link.Weight
		swaps[link.B] += link.Weight
	}
	for _, local := range p.Local {
		for _, node := range local.NodesOf(p.Network) {
			if local.Action != schedule.Rotate {
				shrinks[node] += local.Rate
			}
			if local.Action != schedule.Measure {
				skews[node] += math.Abs(local.Rate)
			}
		}
	}
	most := func(each []float64) float64 { return min(float64(bodies)*floats.Max(each), floats.Sum(each)) }
	return min(most(swaps), floats.Sum(swaps)/2) + most(shrinks)/2, most(skews)
}

// exchangesAtOnce returns the step that swaps each edge with its rate over the given
// one as the probability. Those may add up to more than 1, since only its linear action is used.
func exchangesAtOnce(p *schedule.Protocol, rate float64) (step schedule.Step) {
	for _, link := range rateLinks(p) {
		step.Nodes = append(step.Nodes, link.A, link.B)
		step.Moves = append(step.Moves, schedule.Exchange(link.A, link.B, link.Weight/rate).Moves...)
	}
	slices.Sort(step.Nodes)
	step.Nodes = slices.Compact(step.Nodes)
	return step
}

func rateLinks(p *schedule.Protocol) []spectrum.Link {
	var links []spectrum.Link
	for _, e := range p.Network.Edges {
		if e.Weight > 0 {
			links = append(links, spectrum.Link{A: e.Nodes[0], B: e.Nodes[1], Weight: e.Weight})
		}
	}
	return links
}

// ContinuousForecast is the part of a [Forecast] that concerns the unsliced dynamics.
// Both numbers are nil where no limit is known.
type ContinuousForecast struct {
	// DecayRate is the fall in the logarithm of the distance to the limit, in unit time.
	DecayRate *float64 `json:"decay_rate"`
	// TimeNeeded takes every initial state to within Epsilon of the limit.
	TimeNeeded *float64 `json:"time_needed"`
}

func (c *ContinuousForecast) setTime(rate, depth float64) {
	c.DecayRate, c.TimeNeeded = finite(rate), finite(max(0, depth)/rate)
}

// planTime restates the gap in the edges' rates. It is also that of the whole state.
func (f *Forecast) planTime(ctx context.Context, p *schedule.Protocol) (err error) {
	f.ContinuousForecast, f.Gap, f.ComponentGap = &ContinuousForecast{}, 0, 0
	links := rateLinks(p)
	if len(links) > 0 {
		if f.ComponentGap, _, err = spectrum.Gap(ctx, p.Network.Nodes, links); err != nil {
			return err
		}
	}
	if countComponents(p.Network.Nodes, links) == 1 {
		f.Gap = f.ComponentGap
	}
	switch {
	case !p.OnlyPermutes():
	case len(links) == 0:
		f.TimeNeeded = new(0.0)
	default:
		f.setTime(f.ComponentGap, -math.Log(f.Epsilon))
	}
	return nil
}
