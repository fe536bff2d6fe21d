package whole

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/enginelist"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
	"github.com/qgossip/qgossip/verify/internal/witness"
)

const (
	maxProbeData = 12
	maxProbePeak = 14
	// maxProbeWork bounds the coefficients times the operations on several qubits, over all inputs.
	maxProbeWork = 1 << 35
	maxProbes    = 12
	// engineError is allowed for each operation and step. The engine drops entries of up to 5e-14.
	engineError = 1e-12
)

// prober runs a circuit on an exact engine, and the protocol in package channel.
type prober struct {
	*ledger.Claim
	Options
	ctx context.Context
	ops []circuit.Op
	// runs is how many inputs there is time for.
	runs int
}

func newProber(ctx context.Context, claim *ledger.Claim, outputs []int, o Options) (*prober, error) {
	if len(outputs) > maxProbeData {
		return nil, local.ErrTooLarge
	}
	p := newPlan(claim, nil, outputs)
	peak := max(p.peak, len(outputs))
	cost := float64(p.joints+len(claim.Steps)+1) * math.Exp2(float64(2*peak))
	if peak > maxProbePeak || cost > maxProbeWork {
		return nil, local.ErrTooLarge
	}
	r := &prober{Claim: claim, Options: o, ctx: ctx, runs: int(min(maxProbes, 1+maxProbeWork/32/cost))}
	for _, position := range p.order {
		r.ops = append(r.ops, claim.Circuit.Ops[position])
	}
	return r, nil
}

// Probe runs a bare circuit on some product states, and returns a witness if one shows a difference.
func Probe(ctx context.Context, claim *ledger.Claim, o Options) (*witness.Witness, error) {
	r, err := newProber(ctx, claim, claim.Outputs, o)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(1, 2))
	for run := range r.runs {
		// Named states are easier to read, but only one in general position sees every difference.
		input := drawInput(random, claim.Protocol.Network, run == r.runs-1)
		ops, p := startFrom(claim, input)
		w, err := r.compareStates(append(ops, r.ops...), p, nil)
		if err != nil {
			return nil, err
		}
		if w.Input = input; w.Margin() > claim.Tolerance {
			return w, nil
		}
	}
	return nil, nil
}

// drawInput returns a Bloch vector for each datum, such that the nodes use only their levels.
func drawInput(random *rand.Rand, n schedule.Network, general bool) [][3]float64 {
	var input [][3]float64
	for range n.Nodes {
		level := random.IntN(n.Dimension)
		highest := level // of those that the state so far reaches
		for shift := n.Width() - 1; shift >= 0; shift-- {
			var bloch [3]float64
			switch sign := float64(1 - 2*(level>>shift&1)); {
			case highest|1<<shift >= n.Dimension:
				bloch[2] = sign
			case general:
				z := 1.6*random.Float64() - 0.8
				sin, cos := math.Sincos(2 * math.Pi * random.Float64())
				bloch, highest = [3]float64{math.Sqrt(1-z*z) * cos, math.Sqrt(1-z*z) * sin, z}, highest|1<<shift
			default:
				bloch[random.IntN(3)], highest = sign, highest|1<<shift
			}
			input = append(input, bloch)
		}
	}
	return input
}

// startFrom returns gates that put a pure product state on the inputs, and the protocol with that initial state.
func startFrom(claim *ledger.Claim, input [][3]float64) ([]circuit.Op, *schedule.Protocol) {
	var ops []circuit.Op
	amplitudes := []complex128{1}
	for datum, b := range input {
		op := circuit.U3.On(claim.Inputs[datum]).With(math.Acos(b[2]), math.Atan2(b[1], b[0]), 0)
		m, longer := op.Matrix(), make([]complex128, 2*len(amplitudes))
		for i := range longer {
			longer[i] = amplitudes[i/2] * m.At(i%2, 0)
		}
		ops, amplitudes = append(ops, op), longer
	}
	p := *claim.Protocol
	p.Initial = schedule.Initial{Kind: schedule.Amplitudes}
	for state := 0; claim.Encode(state) < len(amplitudes); state++ {
		p.Initial.Amplitudes = append(p.Initial.Amplitudes, amplitudes[claim.Encode(state)])
	}
	return ops, &p
}

func (r *prober) run(ops []circuit.Op, job backend.Job) (*backend.Result, error) {
	job.Circuit, job.Threads, job.Progress = withOps(r.Claim, ops).Circuit, r.Threads, r.Progress
	return enginelist.ForProofs().Run(r.ctx, job)
}

func (r *prober) compareStates(ops []circuit.Op, p *schedule.Protocol, initial *state.Density) (*witness.Witness, error) {
	for _, q := range r.Outputs {
		ops = append(ops, circuit.ID.On(q)) // or the engine would ignore a last measurement
	}
	got, err := r.run(ops, backend.Job{Keep: r.Outputs, State: true})
	if err != nil {
		return nil, err
	}
	want, err := channel.Evolve(r.ctx, p, channel.Options{Initial: initial, Threads: r.Threads})
	if err != nil {
		return nil, err
	}
	a, b := pauliExpectations(got.State), pauliExpectations(r.onQubits(want))
	best := widest(a, b)
	letters := make([]byte, len(r.Outputs))
	for datum := range letters {
		letters[datum] = "IXYZ"[best>>(2*(len(letters)-1-datum))&3]
	}
	return &witness.Witness{Observable: string(letters), Circuit: a[best], Ideal: b[best], Error: r.allowance()}, nil
}

// RunAsWritten runs a circuit that prepares, and returns the observable in which its bits,
// or its outputs if it measures none, are furthest from the protocol's.
func RunAsWritten(ctx context.Context, claim *ledger.Claim, initial *state.Density, o Options) (*witness.Witness, error) {
	if claim.Results == nil {
		r, err := newProber(ctx, claim, claim.Outputs, o)
		if err != nil {
			return nil, err
		}
		return r.compareStates(r.ops, claim.Protocol, initial)
	}
	r, err := newProber(ctx, claim, claim.Results, o)
	if err != nil {
		return nil, err
	}
	ideal, err := channel.Distribution(ctx, claim.Protocol, channel.Options{Initial: initial, Threads: o.Threads})
	if err != nil {
		return nil, err
	}
	data, bits := len(claim.Results), slices.Clone(claim.Results)
	for datum := range bits {
		bits[datum] -= claim.Circuit.Qubits
	}
	// A measurement of a new qubit into a new bit tells the engine that bits are wanted, even if none is written.
	wider := withOps(claim, nil)
	wider.Circuit.Qubits++
	wider.Circuit.Registers = append(slices.Clip(wider.Circuit.Registers), circuit.Register{Name: "spare", Size: 1})
	r.Claim = wider
	got, err := r.run(append(r.ops, circuit.Measure.On(claim.Circuit.Qubits).Into(claim.Circuit.Bits())), backend.Job{Bits: bits})
	if err != nil {
		return nil, err
	}
	a, b := make([]float64, 1<<data), make([]float64, 1<<data)
	for outcome, probability := range got.Probabilities {
		index, err := strconv.ParseUint(outcome, 2, data)
		if err != nil {
			return nil, err
		}
		a[index] = probability
	}
	for outcome, probability := range ideal {
		b[claim.Encode(outcome)] = probability
	}
	best := widest(parities(a), parities(b))
	letters := make([]byte, data)
	for datum := range letters {
		letters[datum] = "IZ"[best>>(data-1-datum)&1]
	}
	// The engine leaves out outcomes that it takes to be impossible.
	return &witness.Witness{Observable: string(letters), OnBits: true, Circuit: a[best], Ideal: b[best], Error: r.allowance() + float64(len(a))*engineError}, nil
}

func (r *prober) allowance() float64 {
	return engineError * float64(len(r.ops)+len(r.Steps)+len(r.Inputs))
}

// onQubits returns a state of the nodes as one of the data.
func (r *prober) onQubits(rho *state.Density) *state.Density {
	if rho.Levels == 2 {
		return rho
	}
	level := slices.Repeat([]int{-1}, 1<<len(r.Inputs))
	for i := range rho.Dim() {
		level[r.Encode(i)] = i
	}
	return state.FromEntries(len(r.Inputs), 2, func(row, col int) complex128 {
		if level[row] < 0 || level[col] < 0 {
			return 0
		}
		return rho.At(level[row], level[col])
	})
}
