package channel

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/channel/internal/bloch"
	"github.com/qgossip/qgossip/channel/internal/initial"
	"github.com/qgossip/qgossip/channel/internal/marginal"
	"github.com/qgossip/qgossip/channel/internal/operator"
	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
)

// Term is one product in an observable of the network.
type Term struct {
	Coefficient float64 `json:"coefficient"`
	// Product is such as "z0*x3", or "1" for the identity.
	Product string `json:"product"`
}

// Picture says what a protocol does to an observable S of the network. Evolved,
// Limit and the values are nil if S spreads over more than about a million products.
type Picture struct {
	// Observable is S, multiplied out. Terms are in the order of their nodes.
	Observable []Term `json:"observable"`
	// Evolved has, on any initial state, the expectation that S has after the steps.
	Evolved []Term `json:"evolved"`
	// Limit is the average of S over the schedule's group. With local operations it
	// is the number that S has in their limit, and is nil, like LimitValue, if none is known.
	Limit []Term `json:"limit"`
	// Conserved means that no step changes S.
	Conserved bool `json:"conserved"`
	// AverageReached means that from every initial state, each node comes to hold
	// the initial expectation of S in one local observable. That is so when S is
	// the mean of that observable and states can move between all nodes. It is nil
	// if that is the case but the state may circle.
	AverageReached *bool `json:"average_reached"`
	// Values has the expectation of S after each of Steps, from the protocol's initial state.
	Steps  []int     `json:"steps"`
	Values []float64 `json:"values"`
	// LimitValue is its expectation in ρ*.
	LimitValue *float64 `json:"limit_value"`
}

// Heisenberg follows an observable through the protocol, at any size. The text is
// a sum of products of x, y and z on numbered nodes, such as "z0*z1" or
// "(z0 + z1)/2", in which a product may also be one letter for each node, as in
// "ZZII". The letters are those of schedule.Axis. Points is as for [History].
func Heisenberg(ctx context.Context, p *schedule.Protocol, text string, points int, o Options) (*Picture, error) {
	sum, err := operator.Parse(text, p.Network.Nodes)
	if err != nil {
		return nil, err
	}
	r, err := newRun(p, o)
	if err != nil {
		return nil, err
	}
	given := slices.Sorted(maps.Keys(sum))
	coefficients := make([]float64, len(given))
	for i, word := range given {
		coefficients[i] = sum[word]
	}
	picture := &Picture{Observable: terms(given, coefficients), Conserved: conserved(p, sum, coefficients)}
	local := !slices.ContainsFunc(given, func(w operator.Word) bool { return w.Len() > 1 })
	constant := !slices.ContainsFunc(given, func(w operator.Word) bool { return w.Len() > 0 })
	if reached := picture.Conserved && local && len(groupOf(p).Orbits()) == 1; !reached || !mayCircle(p) {
		picture.AverageReached = new(reached || constant)
	}

	words, err := marginal.NewWords(ctx, given, append(possibleSteps(p), p.LocalSteps()...))
	if words == nil {
		return picture, err
	}
	coefficients = slices.Concat(coefficients, make([]float64, len(words.List)-len(given)))
	if err := picture.followState(ctx, p, r, words, coefficients, points); err != nil {
		return nil, err
	}
	// The last step acts on the observable first.
	steps, err := p.Steps()
	if err != nil {
		return nil, err
	}
	slices.Reverse(steps)
	words.Dual = true
	if err := marginal.Run(ctx, words, coefficients, slices.Values(steps), o.progress(r.length)); err != nil {
		return nil, err
	}
	picture.Evolved = terms(words.List, coefficients)
	return picture, nil
}

// followState fills in the limit, and the expectations from the initial state on.
func (picture *Picture) followState(ctx context.Context, p *schedule.Protocol, r *run, words *marginal.Words, coefficients []float64, points int) error {
	expectations, err := expectWords(ctx, r.start, words.List, p.Network.Dimension)
	if err != nil {
		return err
	}
	if p.OnlyPermutes() {
		limit := slices.Clone(coefficients)
		for _, orbit := range words.Orbits() {
			tensor.ProjectOrbit(limit, orbit, tensor.Average)
		}
		picture.Limit, picture.LimitValue = terms(words.List, limit), finite(floats.Dot(limit, expectations))
	} else if limit, unknown := stubbornLimit(p); unknown == nil {
		inLimit, err := expectWords(ctx, limit, words.List, p.Network.Dimension)
		if err != nil {
			return err
		}
		value := floats.Dot(coefficients, inLimit)
		picture.Limit, picture.LimitValue = terms([]operator.Word{""}, []float64{value}), finite(value)
	}
	picture.Steps = r.thin(points)
	walk := r.walk()
	for _, point := range picture.Steps {
		if err := marginal.Run(ctx, words, expectations, walk.To(point), nil); err != nil {
			return err
		}
		picture.Values = append(picture.Values, floats.Dot(coefficients, expectations))
	}
	return nil
}

func expectWords(ctx context.Context, rho initial.State, words []operator.Word, levels int) ([]float64, error) {
	var letters ['z' + 1]circuit.Matrix
	for _, name := range []string{"x", "y", "z"} {
		axis, _ := schedule.Axis(name, levels)
		letters[name[0]] = axis.Matrix
	}
	expectations := make([]float64, len(words))
	for i, word := range words {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		factors := make([]initial.Factor, word.Len())
		for k, f := range word.Factors() {
			factors[k] = initial.Factor{Node: f.Node, Matrix: letters[f.Letter]}
		}
		expectations[i] = rho.Expect(factors...)
	}
	return expectations, nil
}

// conserved reports whether every permutation and local operation of the schedule leaves the sum as it is.
func conserved(p *schedule.Protocol, sum operator.Sum, coefficients []float64) bool {
	const rounding = 1e-12
	within := rounding * floats.Norm(coefficients, math.Inf(1))
	onNode := map[int][]operator.Word{}
	for word := range sum {
		for _, f := range word.Factors() {
			onNode[f.Node] = append(onNode[f.Node], word)
		}
	}
	for _, step := range possibleSteps(p) {
		for _, move := range step.Moves {
			for _, node := range move.From {
				changed := func(w operator.Word) bool { return math.Abs(sum[w.Moved(move)]-sum[w]) > within }
				if move.P > 0 && slices.ContainsFunc(onNode[node], changed) {
					return false
				}
			}
		}
	}
	return !slices.ContainsFunc(p.LocalSteps(), func(step schedule.Step) bool {
		change := bloch.Of(*step.Operation)
		return largestChange(sum, onNode[step.Nodes[0]], step.Nodes[0], change) > within*change.Size()
	})
}

// largestChange returns the most that a change of one node does to a coefficient of
// the sum. The words are those of the sum that have a factor on the node.
func largestChange(sum operator.Sum, words []operator.Word, node int, c *bloch.Change) (largest float64) {
	added := operator.Sum{}
	for _, word := range words {
		factors := word.Factors()
		own := factors[slices.IndexFunc(factors, func(f operator.Factor) bool { return f.Node == node })]
		for image, weight := range word.Changed(own, c) {
			added[image] += weight * sum[word]
		}
	}
	for _, coefficient := range added {
		largest = max(largest, math.Abs(coefficient))
	}
	return largest
}

// terms lists the words whose coefficients are more than rounding errors.
func terms(words []operator.Word, coefficients []float64) []Term {
	const rounding = 1e-15
	least := rounding * floats.Norm(coefficients, math.Inf(1))
	var kept []int
	for i, c := range coefficients {
		if math.Abs(c) > least {
			kept = append(kept, i)
		}
	}
	slices.SortFunc(kept, func(a, b int) int { return strings.Compare(string(words[a]), string(words[b])) })
	list := make([]Term, len(kept))
	for k, i := range kept {
		list[k] = Term{coefficients[i], words[i].String()}
	}
	return list
}
