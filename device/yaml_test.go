package device

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

const ladder = "../configs/devices/ladder.yaml"

func TestShippedFilesAreComplete(t *testing.T) {
	paths, err := filepath.Glob("../configs/devices/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found %q: %v", paths, err)
	}
	for _, path := range paths {
		d := mustOpen(t, path)
		if wantSound(t, d); len(d.Warnings) > 0 {
			t.Errorf("%s: %q", path, d.Warnings)
		}
	}
}

func TestYAMLFiguresAndExceptions(t *testing.T) {
	d := mustOpen(t, ladder)
	want := Qubit{T1: 180e-6, T2: 120e-6, Pulse: Cost{0.0003, 32e-9}, Reset: Cost{0.005, 1.2e-6}, ReadoutTime: 1.1e-6, Misread: [2]float64{0.006, 0.014}}
	wantQubit(t, d.Qubits[0], want)
	want.T1, want.T2 = 40e-6, 30e-6
	wantQubit(t, d.Qubits[3], want)
	links := indexLinks(d.Links)
	if len(liveLinks(d)) != 18 || !links[linkKey{6, 2, circuit.CZ}].Dead || links[linkKey{3, 2, circuit.CZ}].Cost != (Cost{0.012, 70e-9}) {
		t.Errorf("got the links %+v", d.Links)
	}
}

func TestSmallestYAML(t *testing.T) {
	for _, text := range []string{"qubits: 2\nlinks: [[0, 1]]", "{qubits: 2, links: {topology: line}}", `{"qubits": 2, "links": [[0, 1]]}`} {
		d := mustParse(t, text)
		if d.Name != "chip" || d.Format != "qasm3" || d.Basis != BasisSX || d.Reset != NoReset || d.MidMeasure || d.FeedForward {
			t.Errorf("got %+v", d)
		}
		wantLinks(t, d, Link{0, 1, circuit.CZ, generic.link, false}, Link{1, 0, circuit.CZ, generic.link, false})
		wantWarning(t, d, "no two-qubit gate error on link 0-1: a typical 0.003 is used")
	}
}

func TestYAMLDirectedLinks(t *testing.T) {
	d := mustParse(t, `
qubits: {count: 5, except: [{qubit: 4, dead: yes}]}
links:
  gate: ecr
  time: 0.5us
  topology: line
  pairs: [[1, 0], {qubits: [1, 2], gate: CNOT, error: 1%}, {qubits: [2, 1], gate: cx, error: 2e-2}]`)
	usual := Cost{generic.link.Error, 500e-9}
	wantLinks(t, d, Link{1, 0, circuit.ECR, usual, false}, Link{2, 3, circuit.ECR, usual, false},
		Link{1, 2, circuit.CX, Cost{0.01, 500e-9}, false}, Link{2, 1, circuit.CX, Cost{0.02, 500e-9}, false})
}

func TestYAMLFeedbackAndLimits(t *testing.T) {
	d := mustParse(t, "basis: prx\nreset: feedback\nfeedback_groups: [[0, 1], [2]]\nlimits: {pulses: 1e3}\nqubits: 3\nlinks: {topology: ring}")
	if d.Format != "braket" || !d.MidMeasure || d.Limits != (Limits{Pulses: 1000}) || !reflect.DeepEqual(d.FeedbackGroups, [][]int{{0, 1}, {2}}) {
		t.Errorf("got %+v", d)
	}
}

func TestYAMLSpellings(t *testing.T) {
	text := strings.NewReplacer(" us", "µs", "t1", "T1", "feed_forward: true", "Feed-Forward: Yes", "native", "true", "cz", "CZ").Replace(readFile(t, ladder))
	if got, want := mustParse(t, text), mustOpen(t, ladder); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestYAMLRefusals(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{"version: 1", "version: 2", "chip.txt:6:10: this release reads format versions up to 1"},
		{"gate_time", "gate_tiem", `did you mean "gate_time"?`},
		{"t2: 120 us", "t1: 120 us", `chip.txt:16:3: duplicate key "t1"`},
		{"180 us", "180", `chip.txt:15:7: expected a time with its unit, found "180"`},
		{"180 us", "us", "expected a time with its unit"},
		{"180 us", "-1 us", "T1 and T2 are above 0"},
		{"180 us", "1,800 us", "chip.txt:15:7:"},
		{"32 ns", "32 s", "an operation takes from 0 to 1 s"},
		{"0.0003", "0.9997", "give the error and not the fidelity"},
		{"[0.006, 0.014]", "[0.006]", "expected one error or two"},
		{"[0.006, 0.014]", "[0,006, 0,014]", "decimal comma"},
		{"count: 8", "count: 1e9", "from 1 to 1000000 qubits"},
		{"count: 8", "count: 9", "grid-2x4 has 8 qubits, but the count is 9"},
		{"qubit: 3,", "qubit: 8,", "there is no qubit 8"},
		{"- {qubit: 3,", "- {qubit: 3}\n    - {qubit: 3,", "qubit 3 is listed twice"},
		{"[2, 6]", "[3, 2]", "this link is listed twice"},
		{"[2, 6]", "[2, 2]", "qubit 2 is linked to itself"},
		{"[2, 6]", "[2, 6, 7]", "a link joins two qubits, not 3"},
		{"grid-2x4", "grid", "unknown topology"},
		{"grid-2x4", "all-to-all-100000", "limit of 2000000 linked pairs"},
		{"reset: native", "reset: none", "reset_error belongs to a device with a native reset"},
		{"reset: native", "reset: feedback", "write basis: prx"},
		{"typical: true", "mid_circuit_measurement: false", "need mid-circuit measurement"},
		{"typical: true", "feedback_groups: [[0]]", "write reset: feedback"},
		{"typical: true", "limits: {shots: 0}", "a limit is 1 or more"},
		{"basis: sx", "basis: xy", "unknown basis"},
	} {
		_, err := parse("chip.txt", edit(t, readFile(t, ladder), c.old, c.replacement))
		wantError(t, err, c.want)
	}
	for text, want := range map[string]string{
		"":                       "the file is empty",
		"OPENQASM 3;\nqubit q;":  "this is not a device",
		"network:\n  nodes: 4\n": "this is a protocol, not a device",
		"qubits: 2":              `the key "links" is missing`,
		"qubits: 2\nlinks: []":   "no usable link",
		"qubits: 2\nlinks: [{qubits: [0, 1], dead: true}]": "no usable link: every link is dead",
	} {
		_, err := parse("chip.txt", text)
		wantError(t, err, want)
	}
}
