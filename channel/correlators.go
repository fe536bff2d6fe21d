package channel

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
)

// Correlators returns the final expectation of a on node i times b on node j, at
// [i][j], for Hermitian a and b with one row for each level. The diagonal is 0.
// An exchange or a local operation costs time in proportion to the number of nodes.
func Correlators(ctx context.Context, p *schedule.Protocol, a, b circuit.Matrix, o Options) ([][]float64, error) {
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	return r.correlators(ctx, a, b)
}

func (r *run) correlators(ctx context.Context, a, b circuit.Matrix) ([][]float64, error) {
	if d := r.protocol.Network.Dimension; !hermitian(a, d) || !hermitian(b, d) {
		return nil, fmt.Errorf("the operators of a correlator must be Hermitian matrices with %d rows", d)
	}
	follow := r.movedCorrelators
	if !r.protocol.OnlyPermutes() {
		follow = r.mixedCorrelators
	}
	x, err := follow(ctx, a, b)
	if err != nil {
		return nil, err
	}
	rows := slices.Collect(slices.Chunk(x, r.nodes))
	for i, row := range rows {
		row[i] = 0
	}
	return rows, ctx.Err()
}

// movedCorrelators follows the one product, which permutations only move between pairs.
func (r *run) movedCorrelators(ctx context.Context, a, b circuit.Matrix) ([]float64, error) {
	n := r.nodes
	if err := requireNumbers(float64(n)*float64(n), "the correlators", n); err != nil {
		return nil, err
	}
	x := make([]float64, n*n)
	r.fillCorrelators(ctx, x, a, b)
	return x, r.follow(ctx, &marginal.Pairs{Nodes: n, Threads: r.Threads}, x, 2, nil)
}

// mixedCorrelators follows every product that local operations mix with the one wanted.
func (r *run) mixedCorrelators(ctx context.Context, a, b circuit.Matrix) ([]float64, error) {
	n, first, second := r.nodes, bloch.Coefficients(a), bloch.Coefficients(b)
	basis := bloch.Closure(localChanges(r.protocol, r.unsliced), first, second)
	products := marginal.NewProducts(n, r.Threads, basis)
	if err := requireNumbers(float64(products.Size())+float64(n)*float64(n), "the correlators", n); err != nil {
		return nil, err
	}
	x := make([]float64, products.Size())
	for i, u := range basis {
		for node := range n {
			products.Node(x, node)[i] = r.start.Expect(initial.Factor{Node: node, Matrix: u.Matrix()})
		}
		for j := 1; j < len(basis) && i > 0; j++ {
			r.fillCorrelators(ctx, products.Pairs(x, i, j), u.Matrix(), basis[j].Matrix())
		}
	}
	if err := r.follow(ctx, products, x, 2, basis); err != nil {
		return nil, err
	}
	sum := make([]float64, n*n)
	for i, u := range basis {
		for j, v := range basis {
			weight := first.Dot(u) * second.Dot(v)
			if i > 0 && j > 0 {
				floats.AddScaled(sum, weight, products.Pairs(x, i, j))
				continue
			}
			for pair := range sum { // one of the factors is the identity
				sum[pair] += weight * products.Node(x, pair/n)[i] * products.Node(x, pair%n)[j]
			}
		}
	}
	return sum, nil
}

// fillCorrelators writes those of the initial state into a square matrix, but for its diagonal.
func (r *run) fillCorrelators(ctx context.Context, x []float64, a, b circuit.Matrix) {
	before := r.initialCorrelator(a, b)
	for i := range r.nodes {
		for j := range r.nodes {
			if i != j && ctx.Err() == nil {
				x[i*r.nodes+j] = before(i, j)
			}
		}
	}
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
