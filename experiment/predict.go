package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/experiment/internal/moments"
	"github.com/qgossip/qgossip/internal/display"
	"github.com/qgossip/qgossip/schedule"
)

// Prediction is what a noisy device would leave on the nodes, for the protocol's observable σ.
type Prediction struct {
	// Expectations has σ on each node, in the state before readout. ReadExpectations
	// has what counts would give, readout errors included. A bare circuit has none.
	Expectations, ReadExpectations []float64
	// Correlators and ReadCorrelators are the same for σ⊗σ on the nodes i and j, at
	// [i][j], with 0 on the diagonal. They are nil unless asked for.
	Correlators, ReadCorrelators [][]float64
	// ErrorBound is the furthest that any of these is from the noise model's exact value.
	ErrorBound float64
	// Backend names the engine.
	Backend string
	// Warnings say where the engine fell short of the accuracy.
	Warnings []string

	work float64
}

// PredictNoisy predicts a compiled protocol on o.Compile.Device, at any size, to
// o.Accuracy if it can. Of compiled it reads the circuit and the outputs, and
// with o.Compile.Bare the inputs. Of p it reads the network's size and the
// observable, and with o.Compile.Bare the initial state.
func PredictNoisy(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, pairs bool, o Options) (*Prediction, error) {
	o.Noise = true
	r, err := o.observeCompiled(ctx, p, compiled, wanted{pairs: pairs})
	if err != nil {
		return nil, noNoisyValues(err)
	}
	return r.prediction(o), nil
}

// noNoisyValues says what a refusal means for the user.
func noNoisyValues(err error) error {
	if errors.Is(err, engines.ErrNoneFits) {
		return fmt.Errorf("cannot predict the noise: %w", err)
	}
	return err
}

func (o Options) observeCompiled(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, want wanted) (*readings, error) {
	c, err := o.beforeReadout(ctx, p, compiled)
	if err != nil {
		return nil, err
	}
	if o.Compile.Bare {
		turnNodes(c, compiled.Outputs, p.Observable.Rotation())
	}
	return o.observe(ctx, p, c, compiled.Outputs, want)
}

func (r *readings) prediction(o Options) *Prediction {
	p := &Prediction{Backend: r.backend, ErrorBound: r.stateBound, work: r.work}
	values := outcomeValues(r.protocol)
	p.Expectations, p.Correlators = p.means(r, values, func(m moments.Moments, f, _ []float64) backend.Expectation { return m.Mean(f) })
	if r.states != nil {
		for _, m := range r.nodes {
			p.ErrorBound = max(p.ErrorBound, 2*m.Mean(values).Bound) // for EC
		}
	}
	if o.Noise && !o.Compile.Bare {
		// As with counts, shots that find a node in a level that it lacks are left out.
		p.ReadExpectations, p.ReadCorrelators = p.means(r.afterReadout(o.Compile.Device), values, moments.Moments.MeanWhere)
	}
	p.Warnings = append(slices.Clip(r.warnings), o.shortfall(p.Backend, p.ErrorBound)...)
	return p
}

// shortfall returns a warning if a bound is above the accuracy.
func (o Options) shortfall(engine string, bound float64) []string {
	if bound <= o.accuracy() {
		return nil
	}
	return []string{fmt.Sprintf("the %s engine fell short of the accuracy %g: it reached a bound of %s", engine, o.accuracy(), display.UpperBound(bound))}
}

func (o Options) accuracy() float64 { return cmp.Or(o.Accuracy, backend.DefaultAccuracy) }

func loosestOf(values []backend.Expectation) (bound float64) {
	for _, e := range values {
		bound = max(bound, e.Bound)
	}
	return bound
}

// means averages the values on each node and each pair, and raises ErrorBound to cover them.
func (p *Prediction) means(r *readings, values []float64, mean func(m moments.Moments, f, counted []float64) backend.Expectation) (nodes []float64, pairs [][]float64) {
	covered := func(e backend.Expectation) float64 {
		p.ErrorBound = max(p.ErrorBound, e.Bound)
		return e.Value
	}
	levels := make([]float64, len(values))
	copy(levels, slices.Repeat([]float64{1}, r.protocol.Network.Dimension))
	for _, m := range r.nodes {
		nodes = append(nodes, covered(mean(m, values, levels)))
	}
	if r.pairs == nil {
		return nodes, nil
	}
	values, levels = moments.Product(values, values), moments.Product(levels, levels)
	return nodes, symmetric(len(nodes), func(i, j int) float64 { return covered(mean(r.pairs[j][i], values, levels)) })
}

// symmetric returns the table with a value for each i < j, its mirror image, and 0 between.
func symmetric(nodes int, of func(i, j int) float64) [][]float64 {
	table := slices.Collect(slices.Chunk(make([]float64, nodes*nodes), nodes))
	for j := range table {
		for i := range j {
			table[i][j] = of(i, j)
			table[j][i] = table[i][j]
		}
	}
	return table
}
