package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment/internal/engines"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// maxTraceDistanceRows bounds the eigenvalue problem behind a trace distance.
const maxTraceDistanceRows = 256

// simulateExactly fills in the report from the circuit's final state or, where no
// engine gives that, from the nodes' expectation values.
func (r *Report) simulateExactly(ctx context.Context, o Options) error {
	// The noiseless job judges the circuit. A noisy one follows, as a prediction.
	noiseless := o
	noiseless.Noise = false
	variants := []Options{noiseless}
	if o.Noise {
		variants = append(variants, o)
	}
	runs, notes, err := r.chooseForStates(ctx, variants)
	if errors.Is(err, engines.ErrNoneFits) && o.Noise {
		return r.predictNodes(ctx, o)
	} else if errors.Is(err, engines.ErrNoneFits) && o.asksForValues() {
		if err = r.compareNodes(ctx, o); errors.Is(err, engines.ErrNoneFits) {
			r.Notes = append(r.Notes, diag.Brief(err))
		}
		return err
	}
	if r.Notes = append(r.Notes, notes...); err != nil {
		return err
	}
	if last := runs[len(runs)-1]; o.Noise && !last.engine.Picked && last.engine.Cost > someSeconds {
		r.Notes = append(r.Notes, fmt.Sprintf("the whole noisy state is slow to find; for the nodes' values alone, --backend %s is much quicker", engines.ForValues()))
	}
	return r.compareStates(ctx, runs)
}

// stateRun is a job for the nodes' final state, with its engine.
type stateRun struct {
	Options
	job    backend.Job
	engine engines.Choice
}

// chooseForStates checks every job for size, before any state is allocated.
func (r *Report) chooseForStates(ctx context.Context, variants []Options) (runs []stateRun, notes []string, err error) {
	p := r.Protocol
	if err := requireBothStates(p); err != nil {
		return nil, []string{diag.Brief(err)}, engines.NoneFits(fmt.Errorf("the job is too large: %w", err))
	}
	for _, o := range variants {
		job, err := stateJob(ctx, p, r.Compiled, o)
		if err != nil {
			return nil, nil, err
		}
		job = o.complete(job)
		choice, err := o.rule().Choose(job)
		if notes = append(notes, passedOver(choice)...); err != nil {
			return nil, notes, err
		}
		runs = append(runs, stateRun{o, job, choice})
	}
	return runs, notes, nil
}

func requireBothStates(p *schedule.Protocol) error {
	need := state.Bytes(dataCount(p), 2) + 1.25*state.Bytes(p.Network.Nodes, p.Network.Dimension)
	return memory.Require(need, "the simulated state beside the ideal one", "use --shots, or --backend auto for the proof alone")
}

// compareStates holds each run's state against the ideal's, and describes the last.
func (r *Report) compareStates(ctx context.Context, runs []stateRun) error {
	p := r.Protocol
	var want *state.Density
	var final nodeState
	for i, run := range runs {
		result, err := run.engine.Run(ctx, run.job)
		if err != nil {
			return err
		}
		if i == len(runs)-1 {
			found := readingsOfState(p, result.State, r.Compiled.Outputs, run.Correlators)
			found.backend, found.work = run.engine.Name(), run.engine.Cost
			r.take(found.prediction(run.Options))
		}
		if want == nil {
			if want, err = channel.Evolve(ctx, p, r.ideal); err != nil {
				return err
			}
		}
		final = nodesOf(p, result.State)
		r.DistanceToIdeal = new(final.distance(want))
		if !run.Noise {
			r.Agrees = new(*r.DistanceToIdeal <= run.Tolerance)
			continue
		}
		if final.outside > run.Tolerance {
			r.Notes = append(r.Notes, "noise moves part of the state out of the nodes' levels; only the distances to the ideal and the limit count that part")
		} else if want.Dim() <= maxTraceDistanceRows {
			r.TraceDistanceToIdeal = new(state.TraceDistance(final.within, want))
		}
	}
	return r.analyse(ctx, final, runs[len(runs)-1].Noise || !*r.Agrees)
}

// analyse describes the simulated state. One that has strayed from the ideal no
// longer has the limit as its own average, so the limit is then computed apart. A limit under
// local operations does not depend on the state.
func (r *Report) analyse(ctx context.Context, final nodeState, strayed bool) (err error) {
	r.State = final.within
	if r.Analysis, err = channel.Analyse(ctx, r.Protocol, r.State, r.ideal); err != nil || !strayed {
		return err
	}
	if final.outside > 0 {
		// The restricted state has lost, for each node, the part in which any other has left its levels.
		own, err := channel.AnalyseNodes(ctx, r.Protocol, final.nodes(), r.ideal)
		if err != nil {
			return err
		}
		r.Expectations, r.Reduced, r.Conserved.Mean = own.Expectations, own.Reduced, own.Conserved.Mean
		r.Consensus.EC, r.Consensus.RSC = own.Consensus.EC, own.Consensus.RSC
	}
	if !r.Protocol.OnlyPermutes() {
		return nil
	}
	limit, err := channel.Limit(ctx, r.Protocol, r.ideal)
	if err == nil {
		r.DistanceToLimit = new(final.distance(limit))
	}
	return err
}

// nodeState is a simulated state of qubits, seen as one of the network's nodes.
type nodeState struct {
	qubits, within *state.Density
	// outside is the norm of the part in levels that the nodes do not have.
	outside float64
}

func nodesOf(p *schedule.Protocol, qubits *state.Density) (s nodeState) {
	s.qubits = qubits
	s.within, s.outside = qubits.Restrict(p.Network.Dimension, p.Network.Width())
	return s
}

// nodes returns each node's state within its levels, wherever the others are.
func (s nodeState) nodes() (states []*state.Density) {
	width := s.qubits.Nodes / s.within.Nodes
	for data := range slices.Chunk(number.UpTo(s.qubits.Nodes), width) {
		own, _ := s.qubits.Reduce(data...).Restrict(s.within.Levels, width)
		states = append(states, own)
	}
	return states
}

func (s nodeState) distance(to *state.Density) float64 {
	return math.Hypot(state.Distance(s.within, to), s.outside)
}

// stateJob returns the job whose state is that of the nodes after the last step.
func stateJob(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, o Options) (backend.Job, error) {
	c, err := o.beforeReadout(ctx, p, compiled)
	if err == nil && !o.Compile.Bare {
		// The circuit ends in the observable's eigenbasis.
		turnNodes(c, compiled.Outputs, linalg.Dagger(p.Observable.Rotation()))
	}
	return backend.Job{Circuit: c, Keep: compiled.Outputs, State: true}, err
}

// beforeReadout returns a new circuit that runs from the start up to the final measurements, with o's noise.
func (o Options) beforeReadout(ctx context.Context, p *schedule.Protocol, compiled *compile.Result) (*circuit.Circuit, error) {
	job, err := o.withNoise(backend.Job{Circuit: compiled.Circuit, Keep: compiled.Outputs})
	if err != nil {
		return nil, err
	}
	if o.Compile.Bare {
		return afterPreparation(ctx, p, job.Circuit, compiled.Inputs)
	}
	return withoutFinalMeasurements(job.Circuit), nil
}

// turnNodes adds a noiseless unitary on each node's qubits.
func turnNodes(c *circuit.Circuit, qubits []int, unitary circuit.Matrix) {
	if linalg.MaxDifference(unitary, linalg.Identity(unitary.Dim)) == 0 {
		return
	}
	turn := &circuit.Operators{Matrices: []circuit.Matrix{unitary}}
	for own := range slices.Chunk(qubits, bits.Len(uint(unitary.Dim))-1) {
		c.Add(circuit.Op{Gate: circuit.Unitary, Qubits: own, Operators: turn})
	}
}

// afterPreparation puts a noiseless preparation of the inputs before a bare circuit.
func afterPreparation(ctx context.Context, p *schedule.Protocol, bare *circuit.Circuit, inputs []int) (*circuit.Circuit, error) {
	start := p.WithSteps(0)
	start.Observable, _ = schedule.Axis("z", p.Network.Dimension)
	literal, err := compile.Compile(ctx, start, compile.Options{})
	if err != nil {
		return nil, err
	}
	preparation := withoutFinalMeasurements(literal.Circuit)
	joined := circuit.New(bare.Qubits + preparation.Qubits)
	joined.Registers = append(append(joined.Registers, bare.Registers...), circuit.Register{Name: "preparation", Size: preparation.Bits()})
	// The preparation's other qubits and its bits go after the bare circuit's own.
	qubit := func(q int) int {
		if q < len(inputs) {
			return inputs[q]
		}
		return bare.Qubits + q
	}
	firstBit := bare.Bits()
	for _, op := range preparation.Ops {
		joined.Add(op.Renumbered(qubit, func(b int) int { return firstBit + b }))
	}
	return joined.Add(bare.Ops...), nil
}
