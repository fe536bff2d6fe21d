package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/experiment/internal/results"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

const (
	// maxNoisyBits is what verify.CheckOptions.Predicted takes, checked before the work.
	maxNoisyBits = 20
	// maxPairedNodes bounds the pairs that are predicted just to be tested.
	maxPairedNodes = 200
)

// NoisyModel says how the noisy prediction for some counts was reached.
type NoisyModel struct {
	Backend string `json:"backend"`
	// ErrorBound is the furthest that a predicted value is from the noise model's exact one.
	ErrorBound float64 `json:"error_bound"`
	// ReadPairs has the predicted σ⊗σ on each two nodes, after readout, if Options.Correlators asks.
	ReadPairs [][]float64 `json:"predicted_correlators,omitempty"`
}

// predictCounts gives test the noisy prediction for the circuit that ran: the whole
// distribution where that is affordable, and else each node and pair. It adds its notes to read's.
func predictCounts(ctx context.Context, p *schedule.Protocol, read *results.Result, test *verify.CheckOptions, o Options) (*NoisyModel, error) {
	if o.Compile.Device == nil {
		return nil, errNoiseNeedsDevice
	}
	o.Compile.Bare = false
	ran := backend.Job{Circuit: read.Circuit, Bits: read.Bits}
	var err error
	if ran.Circuit == nil {
		ran, err = o.countsJob(ctx, p)
	} else {
		err = requireCircuitOf(ctx, p, ran.Circuit, verify.Options{Bits: read.Bits, Initial: test.Initial, Threads: o.Threads})
	}
	if err != nil {
		return nil, err
	}
	read.Notes = append(read.Notes, o.noiseWarnings(ran.Circuit)...)
	test.NodesAt = o.nodesFamily(ctx, p, ran)
	whole, err := o.wholeDistribution(ctx, p, ran)
	if err != nil {
		return nil, err
	}
	if whole != nil {
		test.Predicted, test.PredictedAt = whole.Probabilities, o.wholeFamily(ctx, p, whole.Probabilities)
		if !o.Correlators {
			return &NoisyModel{Backend: whole.Backend}, nil
		}
	}
	found, err := o.observeBits(ctx, p, ran)
	if err != nil {
		return nil, noNoisyValues(err)
	}
	if nodes := p.Network.Nodes; nodes > 1 && (nodes <= maxPairedNodes || o.Correlators) {
		if err := found.addPairs(ctx, o); errors.Is(err, engines.ErrNoneFits) && !o.Correlators {
			read.Notes = append(read.Notes, "left out the pairs: "+diag.Brief(err))
		} else if err != nil {
			return nil, noNoisyValues(err)
		}
	}
	predicted := found.prediction(o)
	read.Notes = append(read.Notes, slices.Compact(predicted.Warnings)...)
	model := &NoisyModel{Backend: predicted.Backend, ErrorBound: predicted.ErrorBound}
	if o.Correlators {
		model.ReadPairs = predicted.ReadCorrelators
	}
	if whole == nil {
		test.Marginals = found.afterReadout(o.Compile.Device).marginals()
	}
	return model, nil
}

// countsJob compiles the job whose outcomes are the nodes' bits.
func (o Options) countsJob(ctx context.Context, p *schedule.Protocol) (backend.Job, error) {
	compiled, err := emit(ctx, p, o)
	if err != nil {
		return backend.Job{}, err
	}
	return backend.Job{Circuit: compiled.Circuit, Bits: number.UpTo(dataCount(p))}, nil
}

// wholeDistribution returns the job's noisy probabilities, or nil if they are too much work.
func (o Options) wholeDistribution(ctx context.Context, p *schedule.Protocol, job backend.Job) (*Simulation, error) {
	if dataCount(p) > maxNoisyBits {
		return nil, nil
	}
	job, err := o.withNoise(job)
	if err != nil {
		return nil, err
	}
	return o.simulateWithin(ctx, job, aMinute)
}

// observeBits returns the readings of the qubits that the job's bits are measured from.
func (o Options) observeBits(ctx context.Context, p *schedule.Protocol, job backend.Job) (*readings, error) {
	c, final, source := job.Circuit, job.Circuit.FinalMeasurements(), map[int]int{}
	for at, op := range c.Ops {
		if _, isFinal := slices.BinarySearch(final, at); isFinal {
			source[op.Bit] = op.Qubits[0]
		} else if op.Gate == circuit.Measure {
			delete(source, op.Bit)
		}
	}
	var qubits []int
	for _, bit := range job.Bits {
		qubit, found := source[bit]
		if !found || slices.Contains(qubits, qubit) {
			return nil, diag.Hinted("without --noise, counts are compared with the ideal",
				"cannot predict the noisy counts at this size: bit %d is not the final measurement of a qubit of its own", bit)
		}
		qubits = append(qubits, qubit)
	}
	return o.observeCompiled(ctx, p, &compile.Result{Circuit: c, Outputs: qubits}, wanted{})
}

func (r *readings) marginals() *verify.Marginals {
	m := &verify.Marginals{}
	for _, node := range r.nodes {
		probabilities, bound := node.Probabilities()
		m.Nodes, m.NodeBound = append(m.Nodes, probabilities), max(m.NodeBound, bound)
	}
	if r.pairs != nil {
		m.Pairs = eachPair(len(r.nodes), func(i, j int) []float64 {
			probabilities, bound := r.pairs[j][i].Probabilities()
			m.PairBound = max(m.PairBound, bound)
			return probabilities
		})
	}
	return m
}

// requireCircuitOf refuses another protocol's circuit, with which its own counts would agree.
func requireCircuitOf(ctx context.Context, p *schedule.Protocol, c *circuit.Circuit, o verify.Options) error {
	proof, err := verify.Prove(ctx, p, c, o)
	if err == nil && proof.Verdict == verify.Different {
		return &diag.Error{
			Msg:  fmt.Sprintf("the circuit is not this protocol's in the basis %s, so it cannot give the prediction: %s", p.Observable.Name, proof.Reason),
			Hint: "use the --seed and --basis that it was compiled with; qgossip verify shows the difference",
		}
	}
	return err
}
