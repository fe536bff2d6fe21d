package channel

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/channel/internal/spectrum"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// CheckLimit returns nil if the protocol's limit is known, and otherwise says why not.
//
// Without local operations it is the average over the schedule's group. With them,
// it is known where a stubborn node, one that is reset, takes every node to its
// state: each connected part of the network has such a node, all its local
// operations leave that state alone, and no step is sure to move a node.
func CheckLimit(p *schedule.Protocol) error {
	if p.OnlyPermutes() {
		return nil
	}
	_, err := stubbornLimit(p)
	return err
}

// stubbornLimit returns the limit of a protocol with local operations. Follow each
// node's state as the steps carry it about: it comes to be reset, and never changes again.
func stubbornLimit(p *schedule.Protocol) (initial.Product, error) {
	limit, err := stubbornStates(p)
	if err != nil {
		return nil, fmt.Errorf("no limit is known under these local operations: %w", err)
	}
	return initial.NewProduct(2, limit), nil
}

func stubbornStates(p *schedule.Protocol) ([]schedule.Local, error) {
	steps := slices.DeleteFunc(p.LocalSteps(), func(s schedule.Step) bool { return bloch.Of(*s.Operation).Size() == 0 })
	resets := map[int]schedule.Local{}
	for _, step := range steps {
		if step.Operation.Action == schedule.Reset {
			resets[step.Nodes[0]] = schedule.Local{Bloch: step.Operation.Bloch}
		}
	}
	if len(resets) == 0 {
		return nil, errors.New("no node is reset")
	}
	if mayCircle(p) {
		return nil, errors.New("a step is sure to move its nodes, so some states may never meet a reset")
	}
	name := func(node int) string { return diag.Printable(p.Network.Name(node)) }
	states := make([]schedule.Local, p.Network.Nodes)
	for _, orbit := range groupOf(p).Orbits() {
		i := slices.IndexFunc(orbit, func(node int) bool { _, reset := resets[node]; return reset })
		if i < 0 {
			return nil, fmt.Errorf("node %s is not connected to one that is reset", name(orbit[0]))
		}
		for _, node := range orbit {
			states[node] = resets[orbit[i]]
		}
	}
	for _, step := range steps {
		if node := step.Nodes[0]; !leavesAlone(step.Operation, states[node].Bloch) {
			return nil, fmt.Errorf("%q on node %s changes the state that a reset spreads", step.Operation.Action, name(node))
		}
	}
	return states, nil
}

// leavesAlone reports whether the operation keeps a state, at any strength.
func leavesAlone(o *schedule.Operation, state [3]float64) bool {
	const rounding = 1e-12
	kept := o.Bloch
	if o.Action != schedule.Reset {
		floats.Scale(floats.Dot(o.Bloch[:], state[:]), kept[:])
	}
	return floats.Distance(kept[:], state[:], 2) <= rounding
}

// localChanges returns what each local operation does after a round or, if
// unsliced, its rate of change.
func localChanges(p *schedule.Protocol, unsliced bool) []*bloch.Change {
	changes := make([]*bloch.Change, len(p.Local))
	for i, local := range p.Local {
		if changes[i] = bloch.Of(p.Sliced(local)); unsliced {
			changes[i] = bloch.RateOf(local)
		}
	}
	return changes
}

// conservesObservable reports whether no step changes the statistics of the
// observable's outcomes, other than by moving them between nodes.
func conservesObservable(p *schedule.Protocol) bool {
	return !slices.ContainsFunc(localChanges(p, false), func(c *bloch.Change) bool {
		return !c.Conserves(bloch.Coefficients(p.Observable.Matrix))
	})
}

// planLocal is planSteps where there are local operations.
func (f *Forecast) planLocal(ctx context.Context, p *schedule.Protocol) error {
	f.note("the gap is that of the exchanges alone, and with local operations it is not the rate")
	if err := CheckLimit(p); err != nil {
		f.note("%v", err)
		return f.noteCommonDrift(ctx, p)
	}
	p = onlyResets(p)
	f.note("stubborn nodes take every node to their state, which is the limit")
	// Given which swaps and resets happened, the state is the limit once each node's
	// first state has been reset. So the distance is at most √2 times the expected number left.
	depth := math.Log(math.Sqrt2 * float64(p.Network.Nodes) / f.Epsilon)
	if f.ContinuousForecast != nil {
		rate, _, err := spectrum.GroundedGap(ctx, rateLinks(p), leaks(p, func(l schedule.LocalOperation) float64 { return l.Rate }))
		if err != nil {
			return err
		}
		f.setTime(rate, depth)
	}
	round := firstRound(p)
	if schedule.CountSteps(round) == 0 {
		f.note("the network has no edge, so there are no steps to count")
		return nil
	}
	var links []spectrum.Link
	for _, in := range repertoire(p) {
		links = append(links, linksOf(in.Step, in.Share*float64(schedule.CountSteps(round)))...)
	}
	_, slowest, err := spectrum.GroundedGap(ctx, links, leaks(p, func(l schedule.LocalOperation) float64 { return p.Sliced(l).P }))
	if err != nil {
		return err
	}
	rate, longest, err := systemProbe("", slowest, survivors(), nil, nodeMoveWork).rate(ctx, p)
	if err != nil {
		return err
	}
	f.setSteps(rate, depth, longest)
	return f.countSurvivors(ctx, p)
}

// onlyResets leaves out the operations that have no part in the rate.
func onlyResets(p *schedule.Protocol) *schedule.Protocol {
	fewer := *p
	fewer.Local = slices.DeleteFunc(slices.Clone(p.Local), func(l schedule.LocalOperation) bool { return l.Action != schedule.Reset })
	return &fewer
}

// leaks returns the total strength of the local operations on each node.
func leaks(p *schedule.Protocol, strength func(schedule.LocalOperation) float64) []float64 {
	total := make([]float64, p.Network.Nodes)
	for _, local := range p.Local {
		for _, node := range local.NodesOf(p.Network) {
			total[node] += strength(local)
		}
	}
	return total
}

// survivors has, for each node, the probability that the state on it has met no local operation.
func survivors() *marginal.Nodes {
	var loss bloch.Change
	return &marginal.Nodes{Width: 1, Local: func(o *schedule.Operation) *bloch.Change {
		loss[0][0] = -o.P
		return &loss
	}}
}

// countSurvivors replaces the estimate by a bound, if the schedule can be followed that far.
func (f *Forecast) countSurvivors(ctx context.Context, p *schedule.Protocol) error {
	const workPerStep = 4 * nodeMoveWork
	left, system, steps, work := slices.Repeat([]float64{1}, p.Network.Nodes), survivors(), 0, 0
	hopeless := f.StepsNeeded == nil || *f.StepsNeeded > 2*probeWork/workPerStep
	for round := range p.Rounds() {
		if work += len(left) + nodeMoveWork*(len(round)+movedNodes(round)); hopeless || work > probeWork {
			break
		}
		if err := marginal.Run(ctx, system, left, slices.Values(round), nil); err != nil {
			return err
		}
		if steps += schedule.CountSteps(round); math.Sqrt2*floats.Sum(left) <= f.Epsilon {
			f.StepsNeeded = &steps
			f.note("the steps are enough for every initial state%s", map[bool]string{true: ", with this protocol's seed"}[drawsSteps(p)])
			return nil
		}
	}
	f.Guarantee = Estimate
	f.note("the steps are an estimate, from the rate at which the nodes' first states meet a reset")
	return nil
}

// noteCommonDrift says what is still known if all nodes turn and are measured alike.
// That commutes with every permutation, and brings no two states further apart.
func (f *Forecast) noteCommonDrift(ctx context.Context, p *schedule.Protocol) error {
	if !GroupOf(p).Full || slices.ContainsFunc(p.Local, func(l schedule.LocalOperation) bool {
		return l.Action == schedule.Reset || len(l.NodesOf(p.Network)) < p.Network.Nodes
	}) {
		return nil
	}
	alone := *p
	alone.Local = nil
	plain, err := Plan(ctx, &alone, PlanOptions{Epsilon: f.Epsilon, SkipWeights: true})
	if err != nil || plain.StepsNeeded == nil {
		return err
	}
	needed := fmt.Sprintf("about %d steps", *plain.StepsNeeded)
	if plain.ContinuousForecast != nil && plain.TimeNeeded != nil {
		needed = fmt.Sprintf("a time of %.4g", *plain.TimeNeeded)
	}
	f.note("all nodes do the same, so the state comes within %g of a symmetric one no later than without them: in %s", f.Epsilon, needed)
	return nil
}
