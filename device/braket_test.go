package device

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

const toyLattice, toyIons = "testdata/braket-lattice.json", "testdata/braket-ions.json"

func TestBraketFiguresForEachQubit(t *testing.T) {
	d := mustOpen(t, toyLattice)
	if d.Format != "braket" || d.Basis != BasisPRX || d.Reset != FeedbackReset || d.FeedForward || d.Limits.Shots != 20000 {
		t.Errorf("got %+v", d)
	}
	if !d.Qubits[0].Dead || !d.Qubits[3].Dead || d.Qubits[2].Misread[0] != d.Qubits[2].Misread[1] || !near(d.Qubits[2].Misread[0], 0.02) {
		t.Errorf("want labels 0 and 3 absent, and an even readout error on 2, got %+v", d.Qubits)
	}
	pulse, readout := iqm.qubit.Pulse.Duration, iqm.qubit.ReadoutTime
	wantQubit(t, d.Qubits[1], Qubit{
		T1: 40e-6, T2: 10e-6, Pulse: Cost{0.001, pulse}, Reset: Cost{0.02, readout + pulse}, ReadoutTime: readout, Misread: [2]float64{0.01, 0.03},
	})
	cost := Cost{0.005, iqm.link.Duration}
	wantLinks(t, d, Link{1, 2, circuit.CZ, cost, false}, Link{2, 1, circuit.CZ, cost, false})
	wantWarning(t, d, "a two-qubit gate error of 0.5 or more on link 2-4: not used")
	wantWarning(t, d, "no two-qubit gate time on link 1-2: a typical 40 ns is used")
}

func TestBraketFiguresForTheWholeDevice(t *testing.T) {
	d := mustParse(t, fmt.Sprintf(`{"deviceName": "Trap", "deviceCapabilities": %q}`, readFile(t, toyIons)))
	if d.Name != "Trap" || d.Basis != BasisGPi || d.Reset != NoReset || len(d.Warnings) > 0 || len(d.Links) != 6 {
		t.Errorf("got %+v", d)
	}
	wantQubit(t, d.Qubits[2], Qubit{T1: 50, T2: 0.8, Pulse: Cost{0.0002, 100e-6}, ReadoutTime: 250e-6, Misread: [2]float64{0.004, 0.004}})
	if l := d.Links[5]; l.Gate != circuit.RZZ || !near(l.Error, 0.007) || l.Duration != 600e-6 {
		t.Errorf("got the link %+v", l)
	}
}

func TestBraketDirectedGate(t *testing.T) {
	d := mustParse(t, `{
		"paradigm": {"nativeGateSet": ["ecr", "rz", "v", "x"], "connectivity": {"connectivityGraph": {"1": ["0"]}}},
		"standardized": {"twoQubitProperties": {"0-1": {"twoQubitGateFidelity": [
			{"gateName": "ECR", "direction": {"control": 0, "target": 1}, "fidelity": 0.9},
			{"gateName": "ECR", "direction": {"control": 1, "target": 0}, "fidelity": 0.98}]}}}}`)
	wantLinks(t, d, Link{From: 1, To: 0, Gate: circuit.ECR, Cost: Cost{0.02, eagle.link.Duration}})
}

func TestBraketRefusals(t *testing.T) {
	ions, lattice := readFile(t, toyIons), readFile(t, toyLattice)
	for text, want := range map[string]string{
		`{"measuredQubits": [1], "taskMetadata": {}}`:    "the result of a Braket task, not a device",
		`{"paradigm": {"qubitCount": 34}}`:               "it is a simulator",
		`{"00": 12, "11": 20}`:                           "does not describe a device",
		edit(t, ions, `"ZZ"`, `"MS"`):                    "no usable link: its native gates",
		edit(t, ions, `"GPI2"`, `"H"`):                   "none of the one-qubit sets",
		edit(t, ions, `Count": 3`, `Count": 1000000000`): "limit of 2000000 linked pairs",
		edit(t, ions, `Count": 3`, `Count": -3`):         "no usable link",
		edit(t, ions, `"ms"`, `"fraction"`):              `has the unit "fraction"`,
		edit(t, ions, `0.993`, `NaN`):                    "chip.txt:15:43: this is not valid JSON",
		edit(t, lattice, `["2"]`, `["1000000000"]`):      "not a whole number below 1000000",
		edit(t, lattice, `["2"]`, `["1"]`):               "qubit 1 is linked to itself",
		edit(t, lattice, `0.995,`, `0.5,`):               "no usable link: a two-qubit gate error of 0.5 or more on links 1-2, 2-4",
	} {
		_, err := parse("chip.txt", text)
		wantError(t, err, want)
	}
}

func TestBraketFigureThatWasNotMeasured(t *testing.T) {
	text := readFile(t, "testdata/zero-benchmark.json")
	for text, want := range map[string]float64{
		text: 1 - 0.9988, strings.ReplaceAll(text, `"standardError": 0.0}`, `"standardError": null}`): 1 - 0.9988,
		readFile(t, "testdata/quoted.json"): 1 - 0.997,
	} {
		if got := mustParse(t, text).Qubits[0].Pulse.Error; !(math.Abs(got-want) <= 1e-12) {
			t.Errorf("the gate error is %g, want %g", got, want)
		}
	}
	// With no other figure, or with an error bar, a 0 is a broken qubit.
	for _, broken := range []string{edit(t, text, `0.9988, "standardError": 0.0001`, `0, "standardError": 0`), edit(t, text, `"standardError": 0.0}`, `"standardError": 0.1}`)} {
		_, err := parse("chip", broken)
		wantError(t, err, "0.5 or more on qubit 0")
	}
}
