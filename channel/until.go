package channel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

const (
	maxUntilQubits = 12
	// maxUntilSteps is the longest schedule that a protocol can have.
	maxUntilSteps = 10_000_000
	// longestBatch bounds the steps between two looks at the distance.
	longestBatch = 64
)

// Until returns the first number of steps after which the state is within epsilon
// of the limit, with the protocol's seed and whatever its length says. It refuses
// more than 12 qubits, a limit that is not known, and a state that will not come so near.
func Until(ctx context.Context, p *schedule.Protocol, epsilon float64, o Options) (int, error) {
	if !(epsilon > 0) {
		return 0, fmt.Errorf("until needs a distance above 0, not %g", epsilon)
	}
	if qubits := p.Network.Nodes * p.Network.Width(); qubits > maxUntilQubits {
		return 0, diag.TooLarge("plan gives a number of steps at any size",
			"until follows the ideal state, up to %d qubits, and this network has %d", maxUntilQubits, qubits)
	}
	if err := cmp.Or(requireKnownSteps(p), CheckLimit(p)); err != nil {
		return 0, diag.Hinted("give steps or rounds instead", "until needs a limit to come near, and %v", err)
	}
	const copies = 3 // the state, the state before the last batch, and a wide step's
	t, distance, err := deviation(ctx, p, o, copies)
	if err != nil || distance <= epsilon {
		return 0, err
	}
	if len(p.Interactions()) == 0 {
		return 0, errNoEdge
	}
	reachable := sync.OnceValue(func() error { return requireReach(ctx, p, epsilon, o) })
	lookAhead := func(done int) error {
		const worthALook, leastWork = 1 << 24, 1 << 11 // in entries, of which a step costs so many however small
		if done*max(len(t.Data), leastWork) < worthALook {
			return nil
		}
		return reachable()
	}
	if !p.OnlyPermutes() {
		return firstWithinLocally(ctx, p, t, epsilon, lookAhead)
	}
	before := make([]float64, len(t.Data))
	watch := progressWatch{patience: patience(p), speedUp: speedUp(p), distance: distance, goal: epsilon}
	done := 0
	for batch := range batches(p) {
		copy(before, t.Data)
		if distance, err = advance(ctx, t, slices.Values(batch)); err != nil {
			return 0, err
		}
		if distance <= epsilon {
			more, err := firstWithin(ctx, t, before, batch, epsilon)
			return done + more, err
		}
		done += len(batch)
		if err := cmp.Or(watch.check(done, distance), lookAhead(done)); err != nil {
			return 0, err
		}
	}
	return 0, errNoEdge
}

var errNoEdge = errors.New("the network has no edge for the schedule to pick")

// firstWithinLocally looks at the distance after every step, since a reset can raise it.
func firstWithinLocally(ctx context.Context, p *schedule.Protocol, t *tensor.Tensor, epsilon float64, lookAhead func(done int) error) (int, error) {
	walk, err := p.WithSteps(maxUntilSteps).Walk()
	if err != nil {
		return 0, err
	}
	distance := 0.0
	for done := 1; done <= walk.Length; done++ {
		if distance, err = advance(ctx, t, walk.To(done)); err != nil || distance <= epsilon {
			return done, err
		}
		if err := lookAhead(done); err != nil {
			return 0, err
		}
	}
	return 0, outOfReach(epsilon, "ends at a distance of", distance)
}

// requireReach refuses if the nodes' own states, which are quick to follow,
// stay too far from their limit through the longest schedule. The squared distance
// of n nodes of d levels is at least the sum of theirs over dⁿ⁻¹.
func requireReach(ctx context.Context, p *schedule.Protocol, epsilon float64, o Options) error {
	const betweenLooks = 1 << 10
	r, err := newRun(p.WithSteps(maxUntilSteps), o)
	if err != nil {
		return err
	}
	size := p.Network.Dimension * p.Network.Dimension
	nodes, err := r.newNodeValues(size, packedEntries)
	if err != nil {
		return err
	}
	limit := nodeLimits(p, nodes.x, size)
	share, least := math.Pow(float64(p.Network.Dimension), float64(1-r.nodes)/2), math.Inf(1)
	// Rounding errors gather in the nodes' states, so a smaller distance shows nothing.
	const resolution = 1e-10
	for done, walk := 0, r.walk(); done < r.length; done += betweenLooks {
		if least = min(least, share*floats.Distance(nodes.x, limit, 2)); least <= max(epsilon, resolution) {
			return nil
		}
		if err := marginal.Run(ctx, nodes.system, nodes.x, walk.To(done+betweenLooks), nil); err != nil {
			return err
		}
	}
	return outOfReach(epsilon, "keeps a distance of at least", least)
}

// nodeLimits returns what the nodes' states, of size numbers each, tend to. The limit must be known.
func nodeLimits(p *schedule.Protocol, states []float64, size int) (limits []float64) {
	if !p.OnlyPermutes() {
		limit, _ := stubbornLimit(p)
		for _, rho := range limit {
			limits = append(limits, rho.Packed...)
		}
		return limits
	}
	limits = make([]float64, len(states))
	for _, orbit := range groupOf(p).Orbits() {
		for _, to := range orbit {
			for _, from := range orbit {
				floats.AddScaled(limits[to*size:][:size], 1/float64(len(orbit)), states[from*size:][:size])
			}
		}
	}
	return limits
}

func outOfReach(epsilon float64, verb string, distance float64) error {
	return diag.Hinted("give steps instead, or keep alpha well between 0 and 1; plan gives the steps needed",
		"until: the state does not converge to within %g of the limit in %d steps; it %s %.3g", epsilon, maxUntilSteps, verb, distance)
}

// deviation returns the initial state less the limit, and its norm. Steps leave
// the limit alone, so applying them to this gives the distance without a second state.
func deviation(ctx context.Context, p *schedule.Protocol, o Options, copies int) (*tensor.Tensor, float64, error) {
	rho, err := initialState(ctx, p, o, copies)
	if err != nil {
		return nil, 0, err
	}
	t := asTensor(rho, o)
	if p.OnlyPermutes() {
		distance, err := t.Project(ctx, groupOf(p), tensor.Deviation)
		return t, distance, err
	}
	if err := cmp.Or(addStubbornLimit(ctx, p, rho, -1, o), t.ToPauli(ctx)); err != nil {
		return nil, 0, err
	}
	t.Data[0] = 0 // the trace, whose rounding error no step would take away
	distance, err := t.Norm(ctx)
	return t, distance, err
}

// advance applies the steps and returns the new norm.
func advance(ctx context.Context, t *tensor.Tensor, steps iter.Seq[schedule.Step]) (float64, error) {
	if err := t.Run(ctx, steps, nil); err != nil {
		return 0, err
	}
	return t.Norm(ctx)
}

// batches yields the schedule's steps without end, in lengths that double up to longestBatch.
func batches(p *schedule.Protocol) iter.Seq[[]schedule.Step] {
	return func(yield func([]schedule.Step) bool) {
		var batch []schedule.Step
		length := 1
		for round := range p.Rounds() {
			for _, step := range round {
				if batch = append(batch, step); len(batch) < length {
					continue
				}
				if !yield(batch) {
					return
				}
				batch, length = nil, min(2*length, longestBatch)
			}
		}
	}
}

// firstWithin bisects steps that take before to within epsilon. No step raises the norm.
func firstWithin(ctx context.Context, t *tensor.Tensor, before []float64, steps []schedule.Step, epsilon float64) (int, error) {
	outside, inside := 0, len(steps)
	for inside-outside > 1 {
		middle := (outside + inside) / 2
		copy(t.Data, before)
		distance, err := advance(ctx, t, slices.Values(steps[outside:middle]))
		if err != nil {
			return 0, err
		}
		if distance <= epsilon {
			inside = middle
		} else {
			outside = middle
			copy(before, t.Data)
		}
	}
	return inside, nil
}

// patience returns a number of steps in which a state that converges comes closer.
func patience(p *schedule.Protocol) float64 {
	// A round that brings it no closer enlarges the subgroup that must fix it, and
	// no chain of subgroups on 12 nodes is this long.
	const rounds = 24
	all := repertoire(p)
	if !slices.ContainsFunc(all, func(in schedule.Interaction) bool { return mixes(in.Step) }) && p.Schedule.Kind != schedule.Synchronous {
		return 1
	}
	steps := 1.0
	for _, in := range all {
		steps = max(steps, 1/in.Share)
	}
	switch n := float64(p.Network.Nodes); {
	case p.Schedule.Kind == schedule.Synchronous:
		return rounds
	case drawsSteps(p) && mayCircle(p):
		return rounds * steps * n * n // a state may wander long before it meets a step that mixes
	default:
		return rounds * steps
	}
}

// speedUp returns by how much the rate of approach may yet exceed the one last seen. Rare swaps
// in a fixed order nearly commute, so they act as one symmetric map, whose rate only falls.
func speedUp(p *schedule.Protocol) float64 {
	const rare = 0.01
	if drawsSteps(p) || slices.ContainsFunc(possibleSteps(p), func(s schedule.Step) bool { return s.Alpha() > rare || !group.OnlySwaps(s.Moves) }) {
		return 10
	}
	return 1.25
}

// mixes reports whether the step is more than one permutation.
func mixes(step schedule.Step) bool {
	return step.Alpha() > 0 && !slices.ContainsFunc(step.Moves, func(m schedule.Move) bool {
		return m.P == 1 && len(group.Trim(m).From) > 0
	})
}

// drawsSteps reports whether the steps depend on the seed.
func drawsSteps(p *schedule.Protocol) bool {
	return p.Schedule.Kind == schedule.Random || p.Schedule.Kind == schedule.Matching && p.Schedule.RandomOrder
}

// progressWatch gives up on a distance that will not reach its goal.
type progressWatch struct {
	patience, speedUp, goal float64
	step                    int // of the last look
	distance                float64
}

func (w *progressWatch) check(step int, distance float64) error {
	const rounding = 1e-14
	elapsed := float64(step - w.step)
	if elapsed < w.patience && step < maxUntilSteps {
		return nil
	}
	rate := math.Log(w.distance/distance) / elapsed
	w.step, w.distance = step, distance
	switch {
	case step < maxUntilSteps && math.Log(distance/w.goal) <= rate*w.speedUp*maxUntilSteps:
		return nil
	case distance < rounding:
		return fmt.Errorf("until: rounding errors keep the state %.3g from the limit, so %g cannot be reached", distance, w.goal)
	default:
		return outOfReach(w.goal, "falls too slowly, if at all, from a distance of", distance)
	}
}
