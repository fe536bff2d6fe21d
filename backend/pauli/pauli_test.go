package pauli

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
	"github.com/qgossip/qgossip/backend/pauli/internal/propagate"
	"github.com/qgossip/qgossip/circuit"
)

// referenceError allows for the density engine's own rounding.
const referenceError = 1e-12

// exact turns the observable's qubits to the z basis, and takes the parity of the density engine's outcomes.
func exact(t *testing.T, c *circuit.Circuit, o backend.Observable) float64 {
	t.Helper()
	turned, final := *c, c.FinalMeasurements()
	turned.Ops = nil
	for i, op := range c.Ops[:len(c.Ops)-o.Omit] {
		if !slices.Contains(final, i) {
			turned.Add(op)
		}
	}
	for i, q := range o.Qubits {
		for _, g := range map[byte][]circuit.Gate{'x': {circuit.H}, 'y': {circuit.Sdg, circuit.H}}[o.Letters[i]] {
			turned.Add(g.On(q))
		}
	}
	result, err := density.New().Run(t.Context(), backend.Job{Circuit: &turned, Keep: o.Qubits})
	if err != nil {
		t.Fatal(err)
	}
	var value float64
	for outcome, p := range result.Probabilities {
		value += p * float64(1-2*(strings.Count(outcome, "1")%2))
	}
	return value
}

func randomObservables(rng *rand.Rand, c *circuit.Circuit, count int) []backend.Observable {
	observables := make([]backend.Observable, count)
	for i := range observables {
		o := &observables[i]
		o.Qubits = rng.Perm(c.Qubits)[:1+rng.IntN(1+rng.IntN(c.Qubits))]
		for range o.Qubits {
			o.Letters += string("xyzz"[rng.IntN(4)])
		}
		if rng.IntN(3) == 0 {
			o.Omit = rng.IntN(len(c.Ops) + 1)
		}
	}
	return observables
}

// weakCircuit has small turns and weak noise between Clifford gates, so that terms come
// in all sizes, and many qubits are nearly but not quite in one state.
func weakCircuit(rng *rand.Rand) *circuit.Circuit {
	c := circuit.New(4 + rng.IntN(4))
	strength := []float64{0.05, 0.3, 1}[rng.IntN(3)]
	for range 10 + rng.IntN(60) {
		q, angle := rng.Perm(c.Qubits), strength*rng.NormFloat64()
		decay := math.Min(1, angle*angle)
		damp := circuit.Kraus.On(q[0])
		damp.Operators = &circuit.Operators{Matrices: []circuit.Matrix{
			{Dim: 2, Data: []complex128{1, 0, 0, complex(math.Sqrt(1-decay), 0)}},
			{Dim: 2, Data: []complex128{0, complex(math.Sqrt(decay), 0), 0, 0}},
		}}
		choices := []circuit.Op{
			circuit.CX.On(q[0], q[1]), circuit.CZ.On(q[0], q[1]), circuit.H.On(q[0]), circuit.X.On(q[0]), circuit.S.On(q[0]), damp,
			circuit.RY.On(q[0]).With(angle), circuit.RXX.On(q[0], q[1]).With(angle), circuit.CRY.On(q[0], q[1]).With(angle),
			circuit.RYY.On(q[0], q[1]).With(angle), circuit.Reset.On(q[0]),
		}
		c.Add(choices[rng.IntN(len(choices))])
	}
	return c
}

// forRandomJobs gives circuits with every kind of operation and weak ones in turn, with the exact values.
func forRandomJobs(t *testing.T, count uint64, test func(seed uint64, job backend.Job, want []float64)) {
	if testing.Short() {
		count /= 5
	}
	for seed := range count {
		rng := rand.New(rand.NewPCG(seed, 1))
		c := enginetest.RandomJob(seed).Circuit
		if seed%2 == 1 {
			c = weakCircuit(rng)
		}
		job := backend.Job{Circuit: c, Observables: randomObservables(rng, c, 1+rng.IntN(5))}
		var want []float64
		for _, o := range job.Observables {
			want = append(want, exact(t, c, o))
		}
		test(seed, job, want)
	}
}

func run(t *testing.T, e backend.Engine, job backend.Job) *backend.Result {
	t.Helper()
	result, err := e.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func within(got backend.Expectation, want float64) bool {
	return math.Abs(got.Value-want) <= got.Bound+referenceError
}

func TestValuesReachTheAccuracy(t *testing.T) {
	forRandomJobs(t, 300, func(seed uint64, job backend.Job, want []float64) {
		job.Accuracy = []float64{1e-2, 1e-4, 1e-7}[seed%3]
		result := run(t, New(), job)
		for i, got := range result.Expectations {
			if !within(got, want[i]) || !(got.Bound <= job.Accuracy) || result.Warnings != nil {
				t.Fatalf("seed %d, %+v: got %+v and warnings %q, want %v", seed, job.Observables[i], got, result.Warnings, want[i])
			}
		}
	})
}

// bothPasses gives the job's values by each kind of pass at one weight. Together may give none.
func bothPasses(t *testing.T, net *blocks.Network, weight float64) map[string][]backend.Expectation {
	t.Helper()
	p := propagate.New(net, math.MaxInt)
	var targets []propagate.Target
	var alone []backend.Expectation
	for i := range net.Strings {
		targets = append(targets, propagate.Target{Index: i, Weight: weight})
		value, err := p.Alone(t.Context(), targets[i], 1e9)
		if err != nil {
			t.Fatal(err)
		}
		alone = append(alone, value)
	}
	together, err := p.Together(t.Context(), targets, 1e9)
	if err != nil && !errors.Is(err, propagate.ErrCancelling) {
		t.Fatal(err)
	}
	return map[string][]backend.Expectation{"alone": alone, "together": together}
}

func network(t *testing.T, job backend.Job) *blocks.Network {
	t.Helper()
	request, err := job.ResolveExpectations()
	if err != nil {
		t.Fatal(err)
	}
	net, err := blocks.Build(t.Context(), request, 1)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// Coarse passes drop much, so here the errors are large and some come close to their bounds.
func TestErrorNeverExceedsTheBound(t *testing.T) {
	tight := map[string]int{}
	forRandomJobs(t, 600, func(seed uint64, job backend.Job, want []float64) {
		net := network(t, job)
		for _, weight := range []float64{1.5, 4, 20, 300, 1e5} {
			for pass, values := range bothPasses(t, net, weight) {
				for i, got := range values {
					if !within(got, want[i]) {
						t.Fatalf("seed %d, %s at weight %g, %+v: got %+v, want %v", seed, pass, weight, job.Observables[i], got, want[i])
					}
					if got.Bound > 1e-6 && got.Bound < 1 && math.Abs(got.Value-want[i]) >= 0.9*got.Bound {
						tight[pass]++
					}
				}
			}
		}
	})
	if tight["together"] == 0 || tight["alone"] == 0 {
		t.Errorf("errors within a tenth of their bounds: %v; a bound that is too small might pass", tight)
	}
}

// Each turn below is exact in theory, and there is no reference to allow for.
func TestBoundCoversRounding(t *testing.T) {
	c := circuit.New(2)
	const turns = 5000
	for _, angle := range []float64{0.7, -0.7} {
		for range turns {
			c.Add(circuit.RXX.On(0, 1).With(angle), circuit.RX.On(0).With(angle))
		}
	}
	job := backend.Job{Circuit: c, Observables: []backend.Observable{{Letters: "y", Qubits: []int{0}}, {Letters: "z", Qubits: []int{0}}}, Accuracy: 1e-300}
	result := run(t, New(), job)
	var errorSum float64
	for i, got := range result.Expectations {
		missed := math.Abs(got.Value - float64(i))
		if errorSum += missed; !(missed <= got.Bound && got.Bound < 1e-7) {
			t.Errorf("%s: got %+v, want %d", job.Observables[i].Letters, got, i)
		}
	}
	if errorSum == 0 || len(result.Warnings) != 1 {
		t.Errorf("the errors sum to %g, with the warnings %q; want some rounding and one warning", errorSum, result.Warnings)
	}
}

func TestDampedGHZStateOfManyQubits(t *testing.T) {
	const qubits, decay = 300, 0.002
	damp := &circuit.Operators{Matrices: []circuit.Matrix{
		{Dim: 2, Data: []complex128{1, 0, 0, complex(math.Sqrt(1-decay), 0)}}, {Dim: 2, Data: []complex128{0, complex(math.Sqrt(decay), 0), 0, 0}},
	}}
	c, all := circuit.New(qubits).Add(circuit.H.On(0)), []int{0}
	for q := 1; q < qubits; q++ {
		c.Add(circuit.CX.On(q-1, q))
		all = append(all, q)
	}
	for _, q := range all {
		c.Add(circuit.Op{Gate: circuit.Kraus, Qubits: []int{q}, Operators: damp})
	}
	ends := []int{0, qubits - 1}
	result := run(t, New(), backend.Job{Circuit: c, Observables: []backend.Observable{
		{Letters: strings.Repeat("x", qubits), Qubits: all}, {Letters: "zz", Qubits: ends}, {Letters: "zz", Qubits: ends, Omit: qubits}, {},
	}})
	for i, want := range []float64{math.Pow(1-decay, qubits/2), (1 + (1-2*decay)*(1-2*decay)) / 2, 1, 1} {
		if got := result.Expectations[i]; !within(got, want) || !(got.Bound <= backend.DefaultAccuracy) {
			t.Errorf("observable %d: got %+v, want %v", i, got, want)
		}
	}
}

func TestManyControlsAndWideConditions(t *testing.T) {
	const controls = 9
	c := circuit.New(controls + 2)
	c.Registers = []circuit.Register{{Name: "c", Size: controls}}
	flip, tested := circuit.Op{Gate: circuit.X, Controls: controls}, &circuit.Condition{Value: 0b110111011}
	for q := range controls {
		c.Add(circuit.RY.On(q).With(2.5))
		flip.Qubits, tested.Bits = append(flip.Qubits, q), append(tested.Bits, q)
	}
	flip.Qubits = append(flip.Qubits, controls)
	c.Add(flip)
	for q := range controls {
		c.Add(circuit.Measure.On(q).Into(q))
	}
	c.Add(circuit.Op{Gate: circuit.X, Qubits: []int{controls + 1}, If: tested})
	result := run(t, New(), backend.Job{Circuit: c, Accuracy: 1e-8, Observables: []backend.Observable{
		{Letters: "z", Qubits: []int{controls}}, {Letters: "z", Qubits: []int{controls + 1}},
	}})
	one, ones := math.Pow(math.Sin(1.25), 2), float64(bits.OnesCount64(tested.Value))
	for i, p := range []float64{math.Pow(one, controls), math.Pow(one, ones) * math.Pow(1-one, controls-ones)} {
		if got := result.Expectations[i]; !within(got, 1-2*p) || !(got.Bound <= 1e-8) {
			t.Errorf("observable %d: got %+v, want %v", i, got, 1-2*p)
		}
	}
}

// isingJob asks for x, y and z of each qubit after layers of turns by the angle.
func isingJob(qubits, layers int, angle float64) backend.Job {
	job := backend.Job{Circuit: circuit.New(qubits)}
	for layer := range layers {
		for q := range qubits {
			job.Circuit.Add(circuit.RX.On(q).With(angle))
		}
		for q := layer % 2; q+1 < qubits; q += 2 {
			job.Circuit.Add(circuit.RZZ.On(q, q+1).With(angle), circuit.RY.On(q).With(angle))
		}
	}
	for i := range 3 * qubits {
		job.Observables = append(job.Observables, backend.Observable{Letters: string("xyz"[i%3]), Qubits: []int{i / 3}})
	}
	return job
}

func TestShortBudgetWarnsAndThenRefuses(t *testing.T) {
	for name, small := range map[string]budget{"work": {work: 200_000, bytes: 1 << 30}, "memory": {work: 3e6, bytes: 200_000}} {
		job := isingJob(8, 12, 0.15)
		job.Accuracy = 1e-8
		result := run(t, engine{small}, job)
		if len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "fell short of the accuracy 1e-08") {
			t.Errorf("little %s: warnings %q", name, result.Warnings)
		}
		for i, got := range result.Expectations {
			if want := exact(t, job.Circuit, job.Observables[i]); !within(got, want) {
				t.Errorf("little %s, observable %d: got %+v, want %v", name, i, got, want)
			}
		}
		if _, err := (engine{small}).Run(t.Context(), isingJob(30, 30, 0.9)); err == nil || !strings.Contains(err.Error(), "cannot bound") {
			t.Errorf("little %s on a circuit that scrambles: error %v", name, err)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	job, e := isingJob(24, 10, 0.15), engine{budget{work: 500_000, bytes: 1 << 20}}
	job.Threads = 1
	want := run(t, e, job)
	var done, total int
	job.Threads, job.Progress = 5, func(d, t int) { done, total = d, t }
	if got := run(t, e, job); !reflect.DeepEqual(got, want) || done != total || total == 0 {
		t.Errorf("five threads give %v with progress %d of %d, and one gives %v", got, done, total, want)
	}
}

func TestRefusals(t *testing.T) {
	wide := circuit.Unitary.On(0, 1, 2, 3, 4, 5)
	wide.Operators = enginetest.RandomChannel(rand.New(rand.NewPCG(1, 1)), 6, 1)
	for want, job := range map[string]backend.Job{
		"only expectation values": {Circuit: circuit.New(1)},
		"too wide":                {Circuit: circuit.New(6).Add(wide), Observables: []backend.Observable{{Letters: "z", Qubits: []int{0}}}},
	} {
		if err := New().Check(job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New().Run(ctx, isingJob(30, 30, 0.9)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}

func TestConformance(t *testing.T) { enginetest.Run(t, New()) }
