package channel

import (
	"context"
	"fmt"
	"math"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Outcomes returns the probability of outcome a on node i, at [i][a], when the
// final state is measured in the observable's eigenbasis. Outcome a stands for
// vector a of schedule.Observable.Eigenbasis. An exchange takes constant time.
func Outcomes(ctx context.Context, p *schedule.Protocol, o Options) ([][]float64, error) {
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	return r.outcomes(ctx, outcomeProjectors(p))
}

func (r *run) outcomes(ctx context.Context, projectors []circuit.Matrix) ([][]float64, error) {
	probabilities := make([]float64, len(projectors))
	rows, err := r.gossip(ctx, len(projectors), func(rho *state.Density) []float64 {
		for a, projector := range projectors {
			probabilities[a] = initial.Trace(rho, projector)
		}
		return probabilities
	})
	for _, row := range rows {
		clamp(row)
	}
	return rows, err
}

func outcomeProjectors(p *schedule.Protocol) []circuit.Matrix {
	_, basis := p.Observable.Eigenbasis()
	projectors := make([]circuit.Matrix, len(basis))
	for a, vector := range basis {
		projectors[a] = initial.Projector(vector)
	}
	return projectors
}

// clamp undoes the rounding that took probabilities outside [0, 1].
func clamp(probabilities []float64) {
	for i, v := range probabilities {
		probabilities[i] = min(1, max(0, v))
	}
}

// Pairs holds the outcome distributions of each node and of each two nodes.
type Pairs struct {
	// Nodes is what [Outcomes] returns.
	Nodes [][]float64
	// joint[b][a][i][j], for a ≤ b, leaves out the last outcome, which follows from Nodes.
	joint [][][][]float64
}

// PairOutcomes is [Outcomes] for every two nodes. It costs as much as d(d-1)/2
// calls of [Correlators], for nodes of d levels.
func PairOutcomes(ctx context.Context, p *schedule.Protocol, o Options) (*Pairs, error) {
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	projectors := outcomeProjectors(p)
	d, n := float64(len(projectors)), float64(r.nodes)
	if err := memory.Require(4*d*(d-1)*n*n, fmt.Sprintf("predicting every pair of %d nodes", r.nodes), ""); err != nil {
		return nil, err
	}
	pairs := &Pairs{joint: make([][][][]float64, len(projectors)-1)}
	if pairs.Nodes, err = r.outcomes(ctx, projectors); err != nil {
		return nil, err
	}
	for b := range pairs.joint {
		pairs.joint[b] = make([][][]float64, b+1)
		for a := range b + 1 {
			if pairs.joint[b][a], err = r.correlators(ctx, projectors[a], projectors[b]); err != nil {
				return nil, err
			}
		}
	}
	return pairs, nil
}

// Probability returns the probability that node i gives the outcome a and node j gives b.
func (p *Pairs) Probability(i, j, a, b int) float64 {
	switch {
	case i == j && a == b:
		return p.Nodes[i][a]
	case i == j:
		return 0
	case a > b:
		return p.Probability(j, i, b, a)
	case b < len(p.joint):
		return max(0, p.joint[b][a][i][j])
	}
	rest := p.Nodes[i][a]
	for other := range b {
		rest -= p.Probability(i, j, a, other)
	}
	return max(0, rest)
}

// Distribution is [Outcomes] for the whole network: the probability of each string
// of outcomes, read as a number in base d with node 0 highest. These dⁿ numbers
// evolve on their own, so it reaches twice as many nodes as [Evolve], unless
// [DistributionNeedsState].
func Distribution(ctx context.Context, p *schedule.Protocol, o Options) ([]float64, error) {
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	d := p.Network.Dimension
	_, basis := p.Observable.Eigenbasis()
	t := tensor.Tensor{Nodes: r.nodes, Base: d, Threads: o.Threads}
	if DistributionNeedsState(p) {
		return wholeDistribution(ctx, p, basis, o)
	} else if !p.OnlyPermutes() {
		t.Local = bloch.Outcomes(outcomeClosure(p)[1]).Table()
	}
	const bytesEach = 56 // three complex vectors while the basis is turned, and the result
	err = memory.Require(bytesEach*math.Pow(float64(d), float64(r.nodes)),
		fmt.Sprintf("the distribution of outcomes on %d nodes", r.nodes),
		"the outcomes of one and two nodes can be predicted at any size")
	if err != nil {
		return nil, err
	}
	t.Data = r.start.Distribution(basis)
	if err := t.Run(ctx, r.walk().To(r.length), o.progress(r.length)); err != nil {
		return nil, err
	}
	clamp(t.Data)
	return t.Data, nil
}

// DistributionNeedsState reports whether [Distribution] holds the whole state, as it
// must if a local operation turns other observables into the measured one.
func DistributionNeedsState(p *schedule.Protocol) bool {
	return !p.OnlyPermutes() && len(outcomeClosure(p)) > 2
}

// outcomeClosure lists the identity, the axis of a qubit's first outcome, and what that depends on.
func outcomeClosure(p *schedule.Protocol) bloch.Basis {
	return bloch.Closure(localChanges(p, false), bloch.Coefficients(outcomeProjectors(p)[0]))
}

func wholeDistribution(ctx context.Context, p *schedule.Protocol, basis [][]complex128, o Options) ([]float64, error) {
	rho, err := Evolve(ctx, p, o)
	if err != nil {
		return nil, err
	}
	final, err := initial.Of(p, rho)
	if err != nil {
		return nil, err
	}
	probabilities := final.Distribution(basis)
	clamp(probabilities)
	return probabilities, nil
}

func hermitian(m circuit.Matrix, rows int) bool {
	const rounding = 1e-12
	return m.Dim == rows && len(m.Data) == rows*rows &&
		linalg.MaxDifference(m, linalg.Dagger(m)) <= rounding*linalg.MaxDifference(m, linalg.Zero(rows))
}
