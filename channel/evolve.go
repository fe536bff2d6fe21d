package channel

import (
	"cmp"
	"context"
	"fmt"

	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Options holds what a protocol does not say. The zero value is ready to use.
type Options struct {
	// Initial, when not nil, replaces the protocol's initial state. A state given
	// as OpenQASM needs it, since this package runs no circuits. It is not changed.
	Initial *state.Density
	// Threads is the most cores to use; 0 means all.
	Threads int
	// Progress, when not nil, is told from time to time how many steps are done.
	Progress func(done, total int)
	// Tolerance is the distance up to which a consensus holds; 0 means DefaultTolerance.
	Tolerance float64
}

// progress returns the function that reports on a run of total steps.
func (o Options) progress(total int) func(done int) {
	return func(done int) {
		if o.Progress != nil {
			o.Progress(done, total)
		}
	}
}

// requireKnownSteps refuses a kind of step that this package would take for nothing.
func requireKnownSteps(p *schedule.Protocol) error {
	return p.RequireKinds("the ideal channel", schedule.Permutations, schedule.OneNode)
}

// startOf returns the initial state of a protocol that this package can follow.
func startOf(p *schedule.Protocol, o Options) (initial.State, error) {
	if err := requireKnownSteps(p); err != nil {
		return nil, err
	}
	return initial.Of(p, o.Initial)
}

// initialState returns the density matrix before the first step, for a job that will hold so many copies of it.
func initialState(ctx context.Context, p *schedule.Protocol, o Options, copies int) (*state.Density, error) {
	start, err := startOf(p, o)
	if err != nil {
		return nil, err
	}
	n := p.Network
	err = memory.Require(float64(copies)*state.Bytes(n.Nodes, n.Dimension),
		fmt.Sprintf("the ideal state of %d nodes", n.Nodes),
		"each node's state and the two-node correlators can be predicted at any size")
	if err != nil {
		return nil, err
	}
	return start.Density(ctx, o.Threads)
}

// Evolve returns the exact state after the protocol's steps. It works in place,
// unless a step involves many nodes: then it holds a second copy.
func Evolve(ctx context.Context, p *schedule.Protocol, o Options) (*state.Density, error) {
	walk, err := p.Walk()
	if err != nil {
		return nil, err
	}
	rho, err := initialState(ctx, p, o, copiesFor(p, walk.Length))
	if err != nil {
		return nil, err
	}
	t := asTensor(rho, o)
	if err := inStepBasis(ctx, p, t, func() error { return t.Run(ctx, walk.To(walk.Length), o.progress(walk.Length)) }); err != nil {
		return nil, err
	}
	rho.Packed = t.Data
	return rho, nil
}

// inStepBasis runs do on a packed state, which meanwhile has the form that the protocol's steps act on.
func inStepBasis(ctx context.Context, p *schedule.Protocol, t *tensor.Tensor, do func() error) error {
	if p.OnlyPermutes() {
		return do()
	}
	if err := t.ToPauli(ctx); err != nil {
		return err
	}
	if err := do(); err != nil {
		return err
	}
	return t.FromPauli(ctx)
}

// Limit returns ρ*, the average of the initial state over the group that the
// schedule's permutations generate. The steps tend to it unless [Group.MayCircle].
// With local operations it is the limit that [CheckLimit] describes, or its error.
func Limit(ctx context.Context, p *schedule.Protocol, o Options) (*state.Density, error) {
	if err := cmp.Or(requireKnownSteps(p), CheckLimit(p)); err != nil {
		return nil, err
	}
	rho, err := initialState(ctx, p, o, 1)
	if err != nil {
		return nil, err
	}
	if p.OnlyPermutes() {
		_, err = asTensor(rho, o).Project(ctx, groupOf(p), tensor.Average)
	} else {
		clear(rho.Packed)
		err = addStubbornLimit(ctx, p, rho, 1, o)
	}
	if err != nil {
		return nil, err
	}
	return rho, nil
}

// addStubbornLimit adds to rho the limit under local operations, times a factor.
func addStubbornLimit(ctx context.Context, p *schedule.Protocol, rho *state.Density, factor float64, o Options) error {
	limit, err := stubbornLimit(p)
	if err != nil {
		return err
	}
	return limit.AddTo(ctx, rho, factor, o.Threads)
}

func asTensor(rho *state.Density, o Options) *tensor.Tensor {
	return &tensor.Tensor{Data: rho.Packed, Nodes: rho.Nodes, Base: rho.Levels * rho.Levels, Threads: o.Threads}
}

// copiesFor returns how many density matrices it takes to apply so many steps.
func copiesFor(p *schedule.Protocol, length int) int {
	var steps []schedule.Step
	switch {
	case length == 0:
	case p.Schedule.Kind == schedule.Synchronous:
		steps = firstRound(p)
	default:
		for _, h := range p.Network.Neighborhoods {
			steps = append(steps, h.Step)
		}
	}
	return tensor.Copies(p.Network.Nodes, p.Network.Dimension*p.Network.Dimension, steps)
}

func firstRound(p *schedule.Protocol) []schedule.Step {
	for round := range p.Rounds() {
		return round
	}
	return nil
}

// repertoire lists the mixtures that the schedule can apply, with the share of the
// time that each has. Only random and synchronous schedules heed the weights.
func repertoire(p *schedule.Protocol) []schedule.Interaction {
	all := p.Interactions()
	weighted := p.Schedule.Kind == schedule.Random || p.Schedule.Kind == schedule.Synchronous
	var used []schedule.Interaction
	for _, in := range all {
		if !weighted {
			in.Share = 1 / float64(len(all))
		}
		if in.Share > 0 {
			used = append(used, in)
		}
	}
	return used
}

// possibleSteps is repertoire without the shares.
func possibleSteps(p *schedule.Protocol) []schedule.Step {
	var steps []schedule.Step
	for _, in := range repertoire(p) {
		steps = append(steps, in.Step)
	}
	return steps
}

func groupOf(p *schedule.Protocol) *group.Group {
	return group.Generated(p.Network.Nodes, possibleSteps(p))
}
