package noise

import (
	"math"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
)

func TestDelayTakesItsTime(t *testing.T) {
	const t1, t2 = 100e-6, 50e-6
	d := chip(device.Qubit{T1: t1, T2: t2}, device.Cost{})
	d.Tick = 4e-9
	wait := func(qubits ...int) circuit.Op { return circuit.Delay(t1, circuit.Seconds, qubits...) }
	wantOdds(t, d, Options{}, "10", 1/math.E, x(0), wait(0), measure(0, 0))
	wantOdds(t, d, Options{}, "10", 1/math.E, x(0), circuit.Delay(25000, circuit.Ticks, 0), measure(0, 0))
	wantOdds(t, d, Options{Keep: []int{0}}, "1", 1/math.E, x(0), wait(0))
	wantOdds(t, d, Options{}, "10", (1+math.Exp(-t1/t2))/2, sx(0), wait(0), sx(0), measure(0, 0))
	// Delays side by side pass together, and a qubit also waits for another's.
	wantOdds(t, d, Options{}, "11", math.Exp(-2), x(0), x(1), wait(0), wait(1), measure(0, 0), measure(1, 1))
	wantOdds(t, d, Options{}, "10", 1/math.E, x(0), cz(0, 1), wait(1), cz(0, 1), measure(0, 0))
	// Nothing decays before the first gate, after the readout, or without idle noise.
	wantOdds(t, d, Options{}, "10", 1, wait(0), x(0), measure(0, 0), wait(0))
	wantOdds(t, d, Options{NoIdle: true}, "10", 1, x(0), wait(0), measure(0, 0))
	if _, err := Apply(circuit.New(1).Add(circuit.Delay(1e300, circuit.Seconds, 0)), d, Options{}); err == nil {
		t.Error("a delay that hides all other times is accepted")
	}
}

func TestDelaysOfUnknownLengthAreReported(t *testing.T) {
	d := chip(device.Qubit{T1: 1e-6}, device.Cost{})
	c := circuit.New(1).Add(
		circuit.Delay(1, circuit.Seconds, 0), circuit.Delay(0, circuit.Ticks, 0), circuit.Delay(16, circuit.Ticks, 0),
		circuit.Delay(16, circuit.UnknownUnit, 0), circuit.Delay(16, circuit.UnknownUnit, 0),
	)
	got := Warnings(c, d, Options{})
	if len(got) != 2 || !strings.Contains(got[0], "1 delay: the device does not say") || !strings.Contains(got[1], "2 delays: no unit") {
		t.Errorf("got %q", got)
	}
	if d.Tick = 1e-9; len(Warnings(c, d, Options{})) != 1 || Warnings(c, d, Options{NoIdle: true}) != nil {
		t.Error("a delay that is timed, or left out on request, is reported")
	}
}

func TestResetByReadoutFillsInOnlyAMissingError(t *testing.T) {
	d := chip(device.Qubit{Misread: [2]float64{0.01, 0.03}}, device.Cost{})
	d.Qubits[1].Reset.Error = 0.005
	wantOdds(t, d, Options{Keep: []int{0}}, "1", 0, x(0), reset(0))
	wantOdds(t, d, Options{Keep: []int{0}, ResetByReadout: true}, "1", 0.02, x(0), reset(0))
	wantOdds(t, d, Options{Keep: []int{1}, ResetByReadout: true}, "1", 0.005, x(1), reset(1))
}
