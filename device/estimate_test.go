package device

import (
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/timeline"
)

const roundChip = `
reset: native
feed_forward: true
qubits: {count: 3, t1: 100 us, t2: 50 us, gate_error: 0.001, gate_time: 10 ns,
  reset_error: 0.02, reset_time: 500 ns, readout_error: [0.01, 0.05], readout_time: 1000 ns}
links: {topology: line, error: 0.01, time: 100 ns}`

func TestTimeline(t *testing.T) {
	type ops = []circuit.Op
	type waits = []timeline.Wait
	wait := func(before, qubit int, time float64) timeline.Wait {
		return timeline.Wait{Before: before, Qubit: qubit, Time: time}
	}
	x, cz, reset := circuit.X.On, circuit.CZ.On, circuit.Reset.On
	for name, want := range map[string]struct {
		ops      ops
		duration float64
		waits    waits
	}{
		"nothing":                       {nil, 0, nil},
		"a qubit starts late":           {ops{x(0), x(1), x(1), x(1), cz(0, 1)}, 130e-9, nil},
		"and waits for a busy one":      {ops{cz(0, 1), cz(1, 2), cz(0, 1)}, 300e-9, waits{wait(2, 0, 100e-9), wait(3, 2, 100e-9)}},
		"data wait for a reset":         {ops{cz(0, 1), reset(1), cz(0, 1)}, 700e-9, waits{wait(2, 0, 500e-9)}},
		"a discarded state never waits": {ops{cz(0, 1), cz(1, 2), reset(0), reset(1)}, 700e-9, waits{wait(4, 2, 500e-9)}},
		"readouts line up at the end":   {ops{cz(0, 1), measure(0, 0), x(1), measure(1, 1)}, 1110e-9, waits{wait(1, 0, 10e-9)}},
		"a condition waits for its bit": {ops{measure(0, 0), when(0, x(1)), x(0)}, 1010e-9, waits{wait(2, 0, 1000e-9)}},
		"a reused bit delays nothing":   {ops{measure(0, 0), when(0, x(0)), measure(1, 0), when(0, x(1))}, 1010e-9, waits{wait(1, 0, 1000e-9), wait(3, 1, 1000e-9)}},
		"a barrier orders":              {ops{x(0), circuit.Barrier.On(0, 1, 199), x(1)}, 20e-9, waits{wait(3, 0, 10e-9)}},
	} {
		d, c := mustParse(t, roundChip), circuitOf(want.ops...)
		costs, err := d.Costs(c)
		if err != nil {
			t.Fatal(err)
		}
		got := timeline.Of(c, len(d.Qubits), func(op int) float64 { return costs[op].Duration })
		if !near(got.Duration, want.duration) || !slices.Equal(got.Waits, want.waits) {
			t.Errorf("%s: got %g and %v, want %g and %v", name, got.Duration, got.Waits, want.duration, want.waits)
		}
	}
}

func TestEstimate(t *testing.T) {
	c := circuitOf(circuit.SX.On(0), circuit.RZ.On(0).With(1), circuit.CZ.On(0, 1), circuit.Reset.On(1), circuit.CZ.On(0, 1), measure(0, 0))
	got, err := mustParse(t, roundChip).Estimate(c)
	wait := 0.5 + math.Exp(-0.5/100)/6 + math.Exp(-0.5/50)/3
	if want := 0.999 * 0.99 * 0.98 * 0.99 * 0.97 * wait; err != nil || !near(got.Fidelity, want) || !near(got.Duration, 1710e-9) {
		t.Errorf("got %+v and %v, want the fidelity %g in 1710 ns", got, err, want)
	}
}

func TestAFidelityTooSmallToHoldIsZero(t *testing.T) {
	// 0.99 to this power is about 1e-436.
	got, err := mustParse(t, roundChip).Estimate(circuitOf(slices.Repeat([]circuit.Op{circuit.CZ.On(0, 1)}, 100_000)...))
	if err != nil || got.Fidelity != 0 {
		t.Errorf("got %+v and %v", got, err)
	}
}

func TestU3TakesTwoPulses(t *testing.T) {
	got, err := mustParse(t, "basis: u3"+roundChip).Estimate(circuitOf(circuit.U3.On(0).With(1, 2, 3), circuit.P.On(0).With(1)))
	if err != nil || !near(got.Fidelity, 0.999*0.999) || !near(got.Duration, 20e-9) {
		t.Errorf("got %+v and %v", got, err)
	}
}

func TestDecay(t *testing.T) {
	for _, c := range []struct{ t1, t2, relaxing, dephasing float64 }{
		{4, 2, 0.25, 0.5}, {4, 100, 0.25, 0.125}, {4, 0, 0.25, 0.125}, {0, 2, 0, 0.5}, {0, 0, 0, 0},
	} {
		population, coherence := (&Qubit{T1: c.t1, T2: c.t2}).Decay(1)
		if !near(population, math.Exp(-c.relaxing)) || !near(coherence, math.Exp(-c.dephasing)) {
			t.Errorf("%+v: got %g and %g", c, population, coherence)
		}
	}
}

func BenchmarkCheckAndEstimate(b *testing.B) {
	d, c := mustOpen(b, "grid-60x60"), circuit.New(3600)
	for i := range 200_000 {
		l := d.Links[i%len(d.Links)]
		c.Add(circuit.RZ.On(l.From).With(1), circuit.SX.On(l.From), circuit.RZ.On(l.To).With(1), circuit.SX.On(l.To), circuit.CZ.On(l.From, l.To))
	}
	for b.Loop() {
		if _, err := d.Estimate(c); err != nil || d.Check(c) != nil {
			b.Fatal("the circuit is refused")
		}
	}
}
