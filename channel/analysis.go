package channel

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/qgossip/qgossip/channel/internal/group"
	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Analysis describes one state of the network. [Analyse] fills in all of it, and
// [Predict] leaves nil what it cannot know.
type Analysis struct {
	// Expectations has the expectation of the protocol's observable on each node.
	Expectations []float64 `json:"expectations"`
	// Reduced has each node's state.
	Reduced []*state.Density `json:"-"`
	// Bloch has each node's Bloch vector. It is nil unless the nodes are qubits.
	Bloch [][3]float64 `json:"bloch"`
	// DistanceToLimit is the Frobenius distance to the state's own average over
	// the schedule's group. For every state of an ideal run, that average is ρ*.
	// With local operations it is the distance to their limit, or nil: see [CheckLimit].
	DistanceToLimit *float64  `json:"distance_to_limit"`
	Consensus       Consensus `json:"consensus"`
	// Purity is Tr ρ². Only a reset can raise it.
	Purity    *float64  `json:"purity"`
	Conserved Conserved `json:"conserved"`
}

// Conserved holds expectations that no step changes, for the observable σ.
// There are none if a local operation changes σ.
type Conserved struct {
	// Mean is that of σ averaged over the nodes. In consensus every node has it. If
	// it is not conserved it is NaN, and null in JSON.
	Mean float64 `json:"mean"`
	// Product is that of σ⊗…⊗σ. It is nil if it overflows or is not conserved.
	Product *float64 `json:"product"`
}

// conservedJSON is Conserved with null for a NaN, which JSON lacks.
type conservedJSON struct {
	Mean    *float64 `json:"mean"`
	Product *float64 `json:"product"`
}

// MarshalJSON implements json.Marshaler.
func (c Conserved) MarshalJSON() ([]byte, error) {
	return json.Marshal(conservedJSON{finite(c.Mean), c.Product})
}

// UnmarshalJSON implements json.Unmarshaler.
func (c *Conserved) UnmarshalJSON(text []byte) error {
	var read conservedJSON
	err := json.Unmarshal(text, &read)
	*c = Conserved{*cmp.Or(read.Mean, new(math.NaN())), read.Product}
	return err
}

// Analyse describes rho, a state of the protocol's network from any source. It
// does not change rho and holds no second copy.
func Analyse(ctx context.Context, p *schedule.Protocol, rho *state.Density, o Options) (*Analysis, error) {
	if rho == nil {
		return nil, errors.New("there is no state to analyse")
	}
	whole, err := startOf(p, Options{Initial: rho})
	if err != nil {
		return nil, err
	}
	reduced := make([]*state.Density, rho.Nodes)
	for node := range reduced {
		reduced[node] = whole.Local(node)
	}
	a, err := analyseNodes(ctx, p, reduced, whole, o)
	if err != nil {
		return nil, err
	}

	t := asTensor(rho, o)
	toSymmetric, err := t.Project(ctx, group.All(rho.Nodes), tensor.Whole)
	if err != nil {
		return nil, err
	}
	norm, err := t.Norm(ctx)
	if err != nil {
		return nil, err
	}
	a.Consensus.SSC, a.Purity = o.notion(toSymmetric), new(norm*norm)
	toLimit := toSymmetric
	if !p.OnlyPermutes() {
		limit, unknown := stubbornLimit(p)
		if unknown != nil {
			return a, nil //nolint:nilerr // the distance stays nil, and CheckLimit says why
		}
		toLimit, err = limit.Distance(ctx, rho, o.Threads)
	} else if g := groupOf(p); !g.Full() {
		toLimit, err = t.Project(ctx, g, tensor.Whole)
	}
	if err != nil {
		return nil, err
	}
	a.DistanceToLimit = &toLimit
	return a, nil
}

// analyseNodes fills in what follows from the nodes' states and from conserved
// quantities. It reads those from any state of the same run.
func analyseNodes(ctx context.Context, p *schedule.Protocol, reduced []*state.Density, anyTime initial.State, o Options) (*Analysis, error) {
	a, err := AnalyseNodes(ctx, p, reduced, o)
	if err != nil {
		return nil, err
	}
	a.Consensus.SMC = o.notion(disagreement(p, anyTime))
	if conservesObservable(p) {
		a.Conserved.Product = finite(anyTime.Expect(initial.OnEvery(len(reduced), p.Observable.Matrix)...))
	}
	return a, nil
}

// AnalyseNodes describes a state of which only each node's part is known. That gives
// the expectations and their mean, EC and RSC, and leaves the rest nil.
func AnalyseNodes(ctx context.Context, p *schedule.Protocol, reduced []*state.Density, o Options) (*Analysis, error) {
	isNode := func(rho *state.Density) bool {
		return rho != nil && rho.Nodes == 1 && rho.Levels == p.Network.Dimension
	}
	if len(reduced) != p.Network.Nodes || slices.ContainsFunc(reduced, func(rho *state.Density) bool { return !isNode(rho) }) {
		return nil, errors.New("expected one state for each of the network's nodes")
	}
	spread, err := largestTraceDistance(ctx, reduced)
	if err != nil {
		return nil, err
	}
	a := &Analysis{Reduced: reduced}
	for _, rho := range reduced {
		a.Expectations = append(a.Expectations, initial.Trace(rho, p.Observable.Matrix))
		if m := rho.Packed; rho.Levels == 2 {
			a.Bloch = append(a.Bloch, [3]float64{m[1] + m[2], m[2] - m[1], m[0] - m[3]})
		}
	}
	a.Consensus = Consensus{EC: o.notion(slices.Max(a.Expectations) - slices.Min(a.Expectations)), RSC: o.notion(spread)}
	if a.Conserved.Mean = math.NaN(); conservesObservable(p) {
		a.Conserved.Mean = stat.Mean(a.Expectations, nil)
	}
	return a, nil
}
