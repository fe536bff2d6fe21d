package noise

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/linalg"
)

// chip is a line of three qubits that are alike.
func chip(q device.Qubit, link device.Cost) *device.Device {
	return &device.Device{
		Name: "chip", Basis: device.BasisSX, Reset: device.NativeReset, Qubits: []device.Qubit{q, q, q},
		Links: []device.Link{{From: 0, To: 1, Gate: circuit.CZ, Cost: link}, {From: 1, To: 2, Gate: circuit.CZ, Cost: link}},
	}
}

func noisy(t testing.TB, d *device.Device, opts Options, ops ...circuit.Op) *circuit.Circuit {
	t.Helper()
	c, err := Apply(&circuit.Circuit{Qubits: 3, Registers: []circuit.Register{{Name: "c", Size: 2}}, Ops: ops}, d, opts)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func wantOdds(t *testing.T, d *device.Device, opts Options, outcome string, want float64, ops ...circuit.Op) {
	t.Helper()
	got := enginetest.Reference(t, backend.Job{Circuit: noisy(t, d, opts, ops...), Keep: opts.Keep}).Probabilities[outcome]
	if !(math.Abs(got-want) <= 1e-12) {
		t.Errorf("%s has the probability %.12g, want %.12g", outcome, got, want)
	}
}

func measure(qubit, bit int) circuit.Op { return circuit.Measure.On(qubit).Into(bit) }

func ifFirstBit(op circuit.Op) circuit.Op {
	op.If = &circuit.Condition{Bits: []int{0}, Value: 1}
	return op
}

var x, sx, cz, reset = circuit.X.On, circuit.SX.On, circuit.CZ.On, circuit.Reset.On

// product multiplies out the channels that follow a gate on the first qubits.
func product(ops []circuit.Op, qubits int) []circuit.Matrix {
	all := []circuit.Matrix{linalg.Identity(1 << qubits)}
	for _, op := range ops {
		var next []circuit.Matrix
		for _, k := range op.Operators.Matrices {
			if len(op.Qubits) < qubits {
				factors := []circuit.Matrix{linalg.Identity(2), linalg.Identity(2)}
				factors[op.Qubits[0]] = k
				k = linalg.Kron(factors[0], factors[1])
			}
			for _, earlier := range all {
				next = append(next, linalg.Mul(k, earlier))
			}
		}
		all = next
	}
	return all
}

// averageError is the standard formula: 1 - (d + Σ|tr K|²) / (d² + d).
func averageError(t *testing.T, operators []circuit.Matrix) float64 {
	dim := operators[0].Dim
	total, traces := linalg.Zero(dim), 0.0
	for _, k := range operators {
		total = linalg.Add(total, linalg.Mul(linalg.Dagger(k), k))
		var trace complex128
		for i := range dim {
			trace += k.At(i, i)
		}
		traces += math.Pow(cmplx.Abs(trace), 2)
	}
	if off := linalg.MaxDifference(total, linalg.Identity(dim)); !(off < 1e-13) {
		t.Fatalf("the noise misses preserving the trace by %g", off)
	}
	return 1 - (float64(dim)+traces)/float64(dim*dim+dim)
}

func TestAGateHasItsCalibratedError(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	between := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	for trial := range 400 {
		cost := device.Cost{Error: between(1e-5, 0.49), Duration: between(1e-4, 1)}
		d, relaxed := chip(device.Qubit{Pulse: cost}, cost), 1.0
		gate := []circuit.Op{sx(0), cz(0, 1)}[trial%2]
		for _, q := range gate.Qubits {
			t1, t2 := between(1e-3, 100), between(1e-3, 100)
			d.Qubits[q].T1, d.Qubits[q].T2 = t1, t2
			relaxed *= (1 + math.Exp(-cost.Duration/t1) + 2*math.Exp(-cost.Duration/min(t2, 2*t1))) / 4
		}
		dim := float64(2 * len(gate.Qubits))
		want := max(cost.Error, (1-relaxed)*dim/(dim+1))
		if got := averageError(t, product(noisy(t, d, Options{}, gate).Ops[1:], len(gate.Qubits))); !(math.Abs(got-want) <= 1e-12) {
			t.Fatalf("trial %d: the error is %g, want %g", trial, got, want)
		}
	}
}

func TestDepolarisingComesBeforeRelaxation(t *testing.T) {
	// With T2 = 2·T1 = 20 and a time of 1, solve (1-p)·F + p/4 = 1 - 3e/2 for p.
	relaxed := math.Pow(1+math.Exp(-0.05), 2) / 4
	p := (relaxed - (1 - 1.5*0.2)) / (relaxed - 0.25)
	d := chip(device.Qubit{T1: 10, T2: 20, Pulse: device.Cost{Error: 0.2, Duration: 1}}, device.Cost{})
	wantOdds(t, d, Options{Keep: []int{0}}, "1", (1-p/2)*math.Exp(-0.1), x(0))
}

func TestReadoutAndReset(t *testing.T) {
	d := chip(device.Qubit{Misread: [2]float64{0.01, 0.05}, Reset: device.Cost{Error: 0.2}}, device.Cost{})
	wantOdds(t, d, Options{}, "10", 0.01*0.05, x(1), measure(0, 0), measure(1, 1))
	wantOdds(t, d, Options{Keep: []int{0}}, "1", 0.2, x(0), reset(0))
	// The record is wrong, not the qubit, and feed-forward acts on the record.
	wantOdds(t, d, Options{Keep: []int{0, 1}}, "10", 0.05, x(0), measure(0, 0), ifFirstBit(x(1)))
}

func TestIdleQubitsRelax(t *testing.T) {
	d := chip(device.Qubit{T1: 10, T2: 4, Reset: device.Cost{Duration: 1}, ReadoutTime: 3}, device.Cost{})
	first := Options{Keep: []int{0}}
	wantOdds(t, d, first, "1", math.Exp(-0.1), x(0), cz(0, 1), reset(1), cz(0, 1))
	wantOdds(t, d, first, "1", (1+math.Exp(-0.25))/2, sx(0), cz(0, 1), reset(1), cz(0, 1), sx(0))
	wantOdds(t, d, Options{Keep: []int{0}, NoIdle: true}, "1", 1, x(0), cz(0, 1), reset(1), cz(0, 1))
	// A qubit is prepared as late as it can be, and once kept it waits for the end.
	wantOdds(t, d, first, "1", 1, x(0), reset(1), cz(0, 1))
	wantOdds(t, d, first, "1", math.Exp(-0.1), x(0), cz(0, 1), reset(1))
	wantOdds(t, d, Options{}, "100", math.Exp(-0.1), x(0), cz(0, 1), reset(1))
	// It relaxes in a measurement that is not its last.
	wantOdds(t, d, first, "0", math.Exp(-0.3), x(0), measure(0, 0), x(0))
}

func TestAConditionCoversTheErrorButNotTheTime(t *testing.T) {
	d := chip(device.Qubit{T1: 10, T2: 10}, device.Cost{Error: 0.3, Duration: 1})
	skipped := []circuit.Op{x(0), ifFirstBit(cz(0, 1))}
	wantOdds(t, d, Options{Keep: []int{0}}, "1", math.Exp(-0.1), skipped...)
	wantOdds(t, d, Options{Keep: []int{0}, NoIdle: true}, "1", 1, skipped...)

	d = chip(device.Qubit{}, device.Cost{Error: 0.3})
	d.Qubits[1].Pulse.Error, d.Qubits[1].Reset.Error = 0.1, 0.1
	wantOdds(t, d, Options{Keep: []int{1}}, "0", 1, ifFirstBit(x(1)), ifFirstBit(reset(1)))
	wantOdds(t, d, Options{Keep: []int{1}}, "0", 0.1, x(2), measure(2, 0), ifFirstBit(x(1)))
	wantOdds(t, d, Options{Keep: []int{0, 1}}, "00", 0.7, x(2), measure(2, 0), ifFirstBit(cz(0, 1)))
}

func TestAKeptStateIgnoresFinalMeasurements(t *testing.T) {
	d := chip(device.Qubit{T1: 1, T2: 1, ReadoutTime: 1, Misread: [2]float64{0.1, 0.1}}, device.Cost{})
	c := noisy(t, d, Options{Keep: []int{0}}, sx(0), measure(0, 0))
	if slices.ContainsFunc(c.Ops, func(op circuit.Op) bool { return op.Gate == circuit.BitFlip }) {
		t.Error("a measurement that is ignored has a readout error")
	}
	for _, c := range []*circuit.Circuit{c, noisy(t, d, Options{}, sx(0), measure(0, 0))} {
		if purity := enginetest.Reference(t, backend.Job{Circuit: c, Keep: []int{0}, State: true}).State.Purity(); !(math.Abs(purity-1) <= 1e-12) {
			t.Errorf("the purity is %g, so the measurement or its time took effect", purity)
		}
	}
}

func TestDiscardedQubitsGetNoIdleNoise(t *testing.T) {
	d := chip(device.Qubit{T1: 1, T2: 1, Reset: device.Cost{Duration: 1}}, device.Cost{})
	ops := []circuit.Op{cz(0, 1), reset(1), cz(1, 2), reset(0)}
	if c := noisy(t, d, Options{Keep: []int{1}}, append(ops, reset(1))...); len(c.Ops) != len(ops)+1 {
		t.Errorf("got %v", c.Ops)
	}
}

func TestEqualChannelsShareOperators(t *testing.T) {
	d, err := device.Open("line-3")
	if err != nil {
		t.Fatal(err)
	}
	distinct := map[*circuit.Operators]bool{}
	for _, op := range noisy(t, d, Options{}, slices.Repeat([]circuit.Op{sx(0), cz(0, 1), reset(1)}, 1000)...).Ops {
		if op.Gate == circuit.Kraus {
			distinct[op.Operators] = true
		}
	}
	// sx; cz's error and its relaxation; reset; the wait between rounds, and the last one.
	if len(distinct) != 6 {
		t.Errorf("there are %d channels, want 6", len(distinct))
	}
}

func TestTheInputStaysAndCommentsFollow(t *testing.T) {
	build := func() *circuit.Circuit {
		c := circuit.New(1).Add(x(0), sx(0))
		c.Comments = []circuit.Comment{{Before: 1, Text: "sx"}, {Before: 2, Text: "end"}}
		return c
	}
	c := build()
	got, err := Apply(c, chip(device.Qubit{Pulse: device.Cost{Error: 0.1}}, device.Cost{}), Options{})
	if err != nil || got.Ops[got.Comments[0].Before].Gate != circuit.SX || got.Comments[1].Before != 4 || !reflect.DeepEqual(c, build()) {
		t.Errorf("got %+v and %v from %+v", got, err, c)
	}
}

func TestRefusals(t *testing.T) {
	d := chip(device.Qubit{Misread: [2]float64{0.1, 0.1}}, device.Cost{})
	for want, op := range map[string]circuit.Op{
		"cannot run h": circuit.H.On(0), "not linked": cz(0, 2), "a bit of its own condition": ifFirstBit(measure(0, 0)),
	} {
		c := &circuit.Circuit{Qubits: 3, Registers: []circuit.Register{{Name: "c", Size: 1}}, Ops: []circuit.Op{op}}
		if _, err := Apply(c, d, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkApply(b *testing.B) {
	d, err := device.Open("line-3")
	if err != nil {
		b.Fatal(err)
	}
	ops := slices.Repeat([]circuit.Op{sx(0), cz(0, 1), sx(1), cz(1, 2), reset(1)}, 20_000)
	for b.Loop() {
		noisy(b, d, Options{}, ops...)
	}
}
