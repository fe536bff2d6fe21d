package channel

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// run is a protocol made ready for predictions that do not hold the whole state.
type run struct {
	nodes int
	start initial.State
	// steps is empty if the initial state is symmetric, since none would change it.
	steps []schedule.Step
	// length is the number of steps scheduled.
	length int
	Options
}

func newRun(p *schedule.Protocol, o Options) (*run, error) {
	start, err := startOf(p, o)
	if err != nil {
		return nil, err
	}
	steps, err := p.Steps()
	if err != nil {
		return nil, err
	}
	r := &run{p.Network.Nodes, start, steps, len(steps), o}
	if _, symmetric := start.Symmetric(); symmetric {
		r.steps = nil
	}
	return r, nil
}

// Predict describes the final state at any size, exactly, without holding it.
// The distance to the limit, SSC and the purity need the whole state, and are nil
// unless the initial state is GHZ, W or the same on every node.
func Predict(ctx context.Context, p *schedule.Protocol, o Options) (*Analysis, error) {
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	levels := p.Network.Dimension
	rows, err := r.gossip(ctx, levels*levels, func(rho *state.Density) []float64 { return rho.Packed })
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
	if purity, symmetric := r.start.Symmetric(); symmetric {
		a.DistanceToLimit, a.Consensus.SSC, a.Purity = new(0.0), o.notion(0), &purity
	}
	return a, nil
}

// gossip returns the final values of width linear functions of each node's state.
func (r *run) gossip(ctx context.Context, width int, values func(*state.Density) []float64) ([][]float64, error) {
	if err := requireNumbers(float64(r.nodes)*float64(width), "the states", r.nodes); err != nil {
		return nil, err
	}
	x := make([]float64, 0, r.nodes*width)
	for node := range r.nodes {
		x = append(x, values(r.start.Local(node))...)
	}
	err := marginal.Run(ctx, &marginal.Nodes{Width: width}, x, r.steps, r.progress(len(r.steps)))
	return slices.Collect(slices.Chunk(x, width)), err
}

// requireNumbers checks that a system of count numbers fits, with its work space.
func requireNumbers(count float64, what string, nodes int) error {
	const workingCopies = 5
	return memory.Require(8*workingCopies*count, fmt.Sprintf("predicting %s of %d nodes", what, nodes), "")
}

// Correlators returns the final expectation of a on node i times b on node j, at
// [i][j], for Hermitian a and b with one row for each level. The diagonal is 0.
// An exchange costs time in proportion to the number of nodes.
func Correlators(ctx context.Context, p *schedule.Protocol, a, b circuit.Matrix, o Options) ([][]float64, error) {
	if d := p.Network.Dimension; !hermitian(a, d) || !hermitian(b, d) {
		return nil, fmt.Errorf("the operators of a correlator must be Hermitian matrices with %d rows", d)
	}
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	return r.correlators(ctx, a, b)
}

func (r *run) correlators(ctx context.Context, a, b circuit.Matrix) ([][]float64, error) {
	n := r.nodes
	if err := requireNumbers(float64(n)*float64(n), "the correlators", n); err != nil {
		return nil, err
	}
	x, before := make([]float64, n*n), r.initialCorrelator(a, b)
	rows := slices.Collect(slices.Chunk(x, n))
	for i, row := range rows {
		for j := range row {
			if i != j && ctx.Err() == nil {
				row[j] = before(i, j)
			}
		}
	}
	if err := marginal.Run(ctx, &marginal.Pairs{Nodes: n, Threads: r.Threads}, x, r.steps, r.progress(len(r.steps))); err != nil {
		return nil, err
	}
	for i, row := range rows {
		row[i] = 0
	}
	return rows, ctx.Err()
}

// initialCorrelator returns the quickest way to the correlators before the first step.
func (r *run) initialCorrelator(a, b circuit.Matrix) func(i, j int) float64 {
	onA := func(node int) initial.Factor { return initial.Factor{Node: node, Matrix: a} }
	onB := func(node int) initial.Factor { return initial.Factor{Node: node, Matrix: b} }
	if initial.Independent(r.start) {
		ofA, ofB := make([]float64, r.nodes), make([]float64, r.nodes)
		for node := range r.nodes {
			ofA[node], ofB[node] = r.start.Expect(onA(node)), r.start.Expect(onB(node))
		}
		return func(i, j int) float64 { return ofA[i] * ofB[j] }
	}
	if _, symmetric := r.start.Symmetric(); symmetric && r.nodes > 1 {
		same := r.start.Expect(onA(0), onB(1))
		return func(int, int) float64 { return same }
	}
	return func(i, j int) float64 { return r.start.Expect(onA(i), onB(j)) }
}
