package experiment

import (
	"context"
	"fmt"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// maxTraceDistanceRows bounds the eigenvalue problem behind a trace distance.
const maxTraceDistanceRows = 256

// simulateExactly fills in the report from the circuit's final state. Every job
// is checked for size before any state is allocated.
func (r *Report) simulateExactly(ctx context.Context, o Options) error {
	p := r.Protocol
	// The noiseless job judges the circuit. A noisy one follows, as a prediction.
	noiseless := o
	noiseless.Noise = false
	variants := []Options{noiseless}
	if o.Noise {
		variants = append(variants, o)
	}
	jobs, engines := make([]backend.Job, len(variants)), make([]backend.Engine, len(variants))
	for i, variant := range variants {
		var err error
		if jobs[i], err = stateJob(ctx, p, r.Compiled, variant); err != nil {
			return err
		}
		var notes []string
		engines[i], notes, err = variant.engineFor(jobs[i])
		if r.Notes = append(r.Notes, notes...); err != nil {
			return err
		}
	}
	need := state.Bytes(dataCount(p), 2) + 1.25*state.Bytes(p.Network.Nodes, p.Network.Dimension)
	if err := memory.Require(need, "the simulated state beside the ideal one", "use --shots, or --backend auto for the proof alone"); err != nil {
		r.Notes = append(r.Notes, reasonOf(err))
		return fmt.Errorf("%w: %w", errNoEngineFits, err)
	}

	var want *state.Density
	var final nodeState
	for i, engine := range engines {
		result, err := o.runOn(ctx, engine, jobs[i])
		if err != nil {
			return err
		}
		if want == nil {
			if want, err = channel.Evolve(ctx, p, r.ideal); err != nil {
				return err
			}
		}
		final = nodesOf(p, result.State)
		r.Backend, r.DistanceToIdeal = engine.Name(), new(final.distance(want))
		if !variants[i].Noise {
			r.Agrees = new(*r.DistanceToIdeal <= o.Tolerance)
			continue
		}
		if final.outside > o.Tolerance {
			r.Notes = append(r.Notes, "noise moves part of the state out of the nodes' levels; only the distances to the ideal and the limit count that part")
		} else if want.Dim() <= maxTraceDistanceRows {
			r.TraceDistanceToIdeal = new(state.TraceDistance(final.within, want))
		}
	}
	return r.analyse(ctx, final, o.Noise || !*r.Agrees)
}

// analyse describes the simulated state. One that has strayed from the ideal no
// longer has the limit as its own average, so the limit is then computed apart.
func (r *Report) analyse(ctx context.Context, final nodeState, strayed bool) (err error) {
	r.State = final.within
	if r.Analysis, err = channel.Analyse(ctx, r.Protocol, r.State, r.ideal); err != nil || !strayed {
		return err
	}
	limit, err := channel.Limit(ctx, r.Protocol, r.ideal)
	if err == nil {
		r.DistanceToLimit = new(final.distance(limit))
	}
	return err
}

// nodeState is a simulated state of qubits, seen as one of the network's nodes.
type nodeState struct {
	within *state.Density
	// outside is the norm of the part in levels that the nodes do not have.
	outside float64
}

func nodesOf(p *schedule.Protocol, qubits *state.Density) (s nodeState) {
	s.within, s.outside = qubits.Restrict(p.Network.Dimension, p.Network.Width())
	return s
}

func (s nodeState) distance(to *state.Density) float64 {
	return math.Hypot(state.Distance(s.within, to), s.outside)
}

// stateJob returns the job whose state is that of the nodes after the last step.
func stateJob(ctx context.Context, p *schedule.Protocol, compiled *compile.Result, o Options) (backend.Job, error) {
	job, err := o.withNoise(backend.Job{Circuit: compiled.Circuit, Keep: compiled.Outputs, State: true})
	if err != nil {
		return job, err
	}
	if o.Compile.Bare {
		job.Circuit, err = afterPreparation(ctx, p, job.Circuit, compiled.Inputs)
		return job, err
	}
	// The circuit ends in the observable's eigenbasis: turn each node back.
	job.Circuit = withoutFinalMeasurements(job.Circuit)
	back := linalg.Dagger(p.Observable.Rotation())
	if linalg.MaxDifference(back, linalg.Identity(back.Dim)) > 0 {
		turn := &circuit.Operators{Matrices: []circuit.Matrix{back}}
		for width, first := p.Network.Width(), 0; first < len(job.Keep); first += width {
			job.Circuit.Add(circuit.Op{Gate: circuit.Unitary, Qubits: job.Keep[first : first+width], Operators: turn})
		}
	}
	return job, nil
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
