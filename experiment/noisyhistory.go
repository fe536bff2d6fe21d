package experiment

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment/internal/moments"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
)

// NoisySeries follows the nodes through one noisy circuit. Each is taken just after its latest
// gate, so the values differ a little from those of a circuit that is compiled to end there.
type NoisySeries struct {
	// Steps ascend, and Expectations has the protocol's observable on each node after each of them.
	Steps        []int
	Expectations [][]float64
	// ErrorBound is the furthest that a value is from the noise model's exact one.
	ErrorBound float64
	// Warnings say where the engine fell short of the accuracy.
	Warnings []string
}

// NoisyHistory predicts a compiled protocol on o.Compile.Device after each of some numbers of
// steps, in one pass. It leaves out those that lie between two steps which the compiler merged.
func NoisyHistory(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, steps []int, o Options) (*NoisySeries, error) {
	o.Noise = true
	noisy, err := o.withNoise(backend.Job{Circuit: compiled.Circuit, Keep: compiled.Outputs})
	if err != nil {
		return nil, err
	}
	c, stops := withStops(p, compiled, noisy.Circuit, steps)
	series, values := &NoisySeries{}, outcomeValues(p)
	if len(stops) == 0 {
		return series, nil
	}
	var q questions
	var places [][]int
	for _, at := range stops {
		q.omit, series.Steps = len(c.Ops)-at.ops, append(series.Steps, at.steps)
		for own := range slices.Chunk(at.qubits, p.Network.Width()) {
			places = append(places, q.everyProduct(own, "iz"))
		}
	}
	if o.Compile.Bare {
		if c, err = afterPreparation(ctx, p, c, compiled.Inputs); err != nil {
			return nil, err
		}
	}
	r := &readings{circuit: c}
	found, err := r.ask(ctx, q, moments.Spread(values), o)
	if err != nil {
		return nil, noNoisyValues(err)
	}
	var all []float64
	for _, ofNode := range places {
		mean := moments.Moments(answers(ofNode, found)).Mean(values)
		all, series.ErrorBound = append(all, mean.Value), max(series.ErrorBound, mean.Bound)
	}
	series.Expectations = slices.Collect(slices.Chunk(all, p.Network.Nodes))
	series.Warnings = slices.Concat(r.warnings, o.shortfall(r.backend, series.ErrorBound))
	return series, nil
}

// stop is a point of a circuit at which the data are in the observable's eigenbasis.
type stop struct {
	steps, ops int
	qubits     []int
}

// withStops copies the noisy circuit. After each of the wanted steps it adds noiseless
// gates that take the data to the eigenbasis, and straight back.
func withStops(p *schedule.Protocol, compiled *compile.Result, noisy *circuit.Circuit, wanted []int) (*circuit.Circuit, []stop) {
	c, rotation := &circuit.Circuit{Qubits: noisy.Qubits, Registers: noisy.Registers}, p.Observable.Rotation()
	at, owed := slices.Clone(compiled.Inputs), map[int][3]float64{}
	var stops []stop
	var done, reached, counted int // the steps so far: in all, up to the latest, and without local operations
	stopIfWanted := func() {
		isWhole := done == reached && (done == len(compiled.Steps) || compiled.Steps[done].Kind != schedule.OneNode)
		isNew := len(stops) == 0 || stops[len(stops)-1].steps < counted
		if !isWhole || !isNew || !slices.Contains(wanted, counted) {
			return
		}
		var undo []circuit.Op
		for _, q := range at {
			if a, owes := owed[q]; owes {
				c.Add(circuit.U3.On(q).With(a[:]...))
				undo = append(undo, circuit.U3.On(q).With(-a[0], -a[2], -a[1]))
			}
		}
		qubits := slices.Clone(at)
		turnNodes(c, qubits, rotation)
		stops = append(stops, stop{counted, len(c.Ops), qubits})
		turnNodes(c, qubits, linalg.Dagger(rotation))
		c.Add(undo...)
	}
	for _, b := range blocksOf(noisy) {
		if b.Kind != hint.Prepare {
			stopIfWanted()
		}
		c.Add(b.ops...)
		for _, op := range b.ops {
			for _, q := range op.Qubits {
				delete(owed, q)
			}
		}
		for _, debt := range b.Owes {
			owed[debt.Qubit] = debt.Angles
		}
		for _, to := range b.At {
			at[to.Datum] = to.Qubit
		}
		for _, step := range b.Numbers {
			done, reached, counted = done+1, max(reached, step+1), counted+schedule.CountSteps(compiled.Steps[step:step+1])
		}
	}
	stopIfWanted() // a bare circuit has no block after its last step
	return c, stops
}

type hintedBlock struct {
	hint.Hint
	ops []circuit.Op
}

// blocksOf cuts a compiled circuit at its hints.
func blocksOf(c *circuit.Circuit) (blocks []hintedBlock) {
	end := len(c.Ops)
	for _, comment := range slices.Backward(c.Comments) {
		h, _, _ := hint.Parse(comment.Text) // any other comment has no kind
		if slices.Contains([]hint.Kind{hint.Prepare, hint.Step, hint.Move, hint.Measure}, h.Kind) {
			blocks, end = append(blocks, hintedBlock{h, c.Ops[comment.Before:end]}), comment.Before
		}
	}
	slices.Reverse(blocks)
	return blocks
}
