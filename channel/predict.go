package channel

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// run is a protocol made ready for predictions that do not hold the whole state.
type run struct {
	protocol *schedule.Protocol
	nodes    int
	start    initial.State
	// length is the number of steps scheduled.
	length int
	// still says that no step can change the initial state: it is symmetric, and they only permute.
	still bool
	// unsliced takes a continuous schedule's whole time in place of its steps.
	unsliced bool
	Options
}

func newRun(p *schedule.Protocol, o Options) (*run, error) {
	start, err := startOf(p, o)
	if err != nil {
		return nil, err
	}
	walk, err := p.Walk()
	if err != nil {
		return nil, err
	}
	_, symmetric := start.Symmetric()
	return &run{protocol: p, nodes: p.Network.Nodes, start: start, length: walk.Length, still: symmetric && p.OnlyPermutes(), Options: o}, nil
}

// walk starts again at the first step that can change the state.
func (r *run) walk() *schedule.Walk {
	if r.still {
		return &schedule.Walk{}
	}
	walk, _ := r.protocol.Walk() // newRun has seen it succeed
	return walk
}

// changeable is a system on which local operations act too.
type changeable interface {
	AddChange(out, x []float64, nodes []int, c *bloch.Change)
}

// follow takes x through the whole run. Each of its numbers concerns so many nodes,
// in the coordinates of the basis if there are local operations.
func (r *run) follow(ctx context.Context, s marginal.System, x []float64, bodies int, basis bloch.Basis) error {
	if !r.unsliced || r.still {
		return marginal.Run(ctx, s, x, r.walk().To(r.length), r.progress(r.length))
	}
	parts := len(r.protocol.Network.Edges) + len(r.protocol.LocalSteps())
	f := flowing{
		bodies: bodies, work: 4 * float64(bodies*parts) * float64(len(x)/r.nodes), basis: basis,
		mixer: func(step schedule.Step) func(out, x []float64) error { return marginal.Mixer(s, step) },
	}
	if s, ok := s.(changeable); ok {
		f.addChange = s.AddChange
	}
	return r.flow(ctx, x, f)
}

// Predict describes the final state at any size, exactly, without holding it.
// The distance to the limit, SSC and the purity need the whole state, and are nil
// unless the initial state is GHZ, W or the same on every node, and there is no
// local operation. SMC is nil if a local operation changes the observable.
func Predict(ctx context.Context, p *schedule.Protocol, o Options) (*Analysis, error) {
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	levels := p.Network.Dimension
	rows, err := r.gossip(ctx, levels*levels, packedEntries)
	if err != nil {
		return nil, err
	}
	reduced := make([]*state.Density, r.nodes)
	for node, row := range rows {
		reduced[node] = &state.Density{Nodes: 1, Levels: levels, Packed: row}
	}
	a, err := analyseNodes(ctx, p, reduced, r.start, o)
	if err != nil {
		return nil, err
	}
	if !conservesObservable(p) {
		a.Consensus.SMC = nil // it was read from the initial state
	}
	if purity, _ := r.start.Symmetric(); r.still {
		a.DistanceToLimit, a.Consensus.SSC, a.Purity = new(0.0), o.notion(0), &purity
	}
	return a, nil
}

// gossip returns the final values of width linear functions of each node's state.
func (r *run) gossip(ctx context.Context, width int, values func(*state.Density) []float64) ([][]float64, error) {
	nodes, err := r.newNodeValues(width, values)
	if err != nil {
		return nil, err
	}
	err = r.follow(ctx, nodes.system, nodes.x, 1, bloch.Packed)
	return slices.Collect(slices.Chunk(nodes.read(), width)), err
}

// expectations returns the observable's final expectation on each node.
func (r *run) expectations(ctx context.Context) ([]float64, error) {
	rows, err := r.gossip(ctx, 1, r.expectation)
	return slices.Concat(rows...), err
}

func (r *run) expectation(rho *state.Density) []float64 {
	return []float64{initial.Trace(rho, r.protocol.Observable.Matrix)}
}

// nodeValues follows some linear functions of each node's state.
type nodeValues struct {
	system *marginal.Nodes
	x      []float64
	// read returns a copy of their present values, one node after another.
	read func() []float64
}

// newNodeValues starts from the initial state. Permutations only move the values
// about, but a local operation needs its node's whole state.
func (r *run) newNodeValues(width int, values func(*state.Density) []float64) (*nodeValues, error) {
	n := &nodeValues{system: &marginal.Nodes{Width: width}}
	n.read = func() []float64 { return slices.Clone(n.x) }
	held := values
	if !r.protocol.OnlyPermutes() {
		n.system, held = &marginal.Nodes{Width: len(bloch.Packed), Local: bloch.Packed.Table()}, packedEntries
		n.read = func() (all []float64) {
			for packed := range slices.Chunk(n.x, len(bloch.Packed)) {
				all = append(all, values(&state.Density{Nodes: 1, Levels: 2, Packed: packed})...)
			}
			return all
		}
	}
	if err := requireNumbers(float64(r.nodes)*float64(n.system.Width), "the states", r.nodes); err != nil {
		return nil, err
	}
	for node := range r.nodes {
		n.x = append(n.x, held(r.start.Local(node))...)
	}
	return n, nil
}

func packedEntries(rho *state.Density) []float64 { return rho.Packed }

// requireNumbers checks that a system of count numbers fits, with its work space.
func requireNumbers(count float64, what string, nodes int) error {
	const workingCopies = 5
	return memory.Require(8*workingCopies*count, fmt.Sprintf("predicting %s of %d nodes", what, nodes), "")
}
