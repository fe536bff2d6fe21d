package experiment

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/noise"
	"github.com/qgossip/qgossip/backend/pauli"
	"github.com/qgossip/qgossip/backend/statevector"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/schedule"
)

// unevenChip has lives shorter by the given factor, and T2 from well below T1 up to its limit of 2·T1.
func unevenChip(name string, shorter float64) *device.Device {
	d := must(device.Open(name))
	for q := range d.Qubits {
		d.Qubits[q].T1 /= shorter
		d.Qubits[q].T2 = d.Qubits[q].T1 * []float64{0.4, 2, 1, 1.5, 0.7}[q%5]
	}
	return d
}

// noisyGossip returns the compiled protocol with the device's noise, and the nodes' last qubits.
func noisyGossip(t *testing.T, protocol string, o compile.Options, forState bool) (*circuit.Circuit, []int) {
	compiled := must(compile.Compile(t.Context(), must(schedule.Parse("p.yaml", protocol)), o))
	var keep []int
	if forState {
		keep = compiled.Outputs
	}
	return must(noise.Apply(compiled.Circuit, o.Device, noise.Options{Keep: keep})), compiled.Outputs
}

func TestNoisyShotsAgreeWithTheDensityMatrix(t *testing.T) {
	for _, c := range []struct {
		device, topology, initial, observable string
		gadget                                compile.Gadget
	}{
		{"ibm-heron", "path", "'1+0r'", "x", compile.Compact},
		{"ibm-heron", "ring", "w", "z", compile.FeedForward},
		{"ibm-eagle", "star", "ghz", "y", compile.Fredkin},
		{"iqm", "ring", "'10+1'", "z", compile.Compact},
		{"line-5", "complete", "'1-00'", "x", compile.Compact},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			const form = "network: {nodes: 4, topology: %s}\ninitial: %s\nobservable: %s\nschedule: {alpha: 0.3, steps: 6}"
			noisy, _ := noisyGossip(t, fmt.Sprintf(form, c.topology, c.initial, c.observable), compile.Options{Device: unevenChip(c.device, 1.5), Gadget: c.gadget}, false)
			job := backend.Job{Circuit: noisy, Bits: []int{0, 1, 2, 3}}
			want := must(density.New().Run(t.Context(), job)).Probabilities
			job.Shots = chipShots(4000)
			enginetest.ExpectCounts(t, must(statevector.New().Run(t.Context(), job)).Counts, want, job.Shots)
		})
	}
}

func chipShots(shots int) int {
	if testing.Short() {
		return shots / 20
	}
	return shots
}

// The two engines share no arithmetic: one samples states forwards, and one takes observables backwards.
func TestNoisyShotsOfSixtyNodesAgreeWithPauliPropagation(t *testing.T) {
	const nodes = 60
	protocol := fmt.Sprintf("network: {nodes: %d, topology: path}\ninitial: '%s'\nschedule: {kind: matching, alpha: 0.3, steps: 236}",
		nodes, strings.Repeat("1111+0000-", nodes/10))
	noisy, outputs := noisyGossip(t, protocol, compile.Options{Device: unevenChip("ibm-heron", 1)}, true)
	var observables []backend.Observable
	for node := range nodes {
		observables = append(observables, backend.Observable{Letters: "z", Qubits: outputs[node : node+1]})
		if node%3 == 1 {
			observables = append(observables, backend.Observable{Letters: "zz", Qubits: outputs[node-1 : node+1]})
		}
	}
	want := must(pauli.New().Run(t.Context(), backend.Job{Circuit: noisy, Observables: observables, Accuracy: 1e-3})).Expectations

	job := backend.Job{Circuit: noisy, Keep: outputs, Shots: chipShots(3000), Threads: 3}
	counts := must(statevector.New().Run(t.Context(), job)).Counts
	squares := 0.0
	for i, o := range observables {
		mean := 0.0
		for outcome, count := range counts {
			for _, q := range o.Qubits {
				count *= 1 - 2*int(outcome[slices.Index(outputs, q)]-'0')
			}
			mean += float64(count) / float64(job.Shots)
		}
		deviations := max(0, math.Abs(mean-want[i].Value)-want[i].Bound) / math.Sqrt((1-want[i].Value*want[i].Value)/float64(job.Shots))
		if squares += deviations * deviations; !(deviations <= 5) {
			t.Errorf("%v: the shots give %.4f, and propagation %.4f ± %.1g", o, mean, want[i].Value, want[i].Bound)
		}
	}
	// A bias too small to show in one value would show in all together.
	if n := float64(len(observables)); !(squares <= n+5*math.Sqrt(2*n)) {
		t.Errorf("the squared deviations of %g values add up to %.0f", n, squares)
	}

	job.Shots = 70
	several := must(statevector.New().Run(t.Context(), job)).Counts
	if job.Threads = 1; !maps.Equal(several, must(statevector.New().Run(t.Context(), job)).Counts) {
		t.Error("the counts depend on the threads")
	}
}

func TestShotsOfAWideEntangledStart(t *testing.T) {
	const nodes = 64
	for initial, allowed := range map[string]func(ones int) bool{
		"w":   func(ones int) bool { return ones == 1 },
		"ghz": func(ones int) bool { return ones%nodes == 0 },
	} {
		compiled := must(compile.Compile(t.Context(), pathOf(nodes, initial, "schedule: {kind: matching, rounds: 4}"), compile.Options{Gadget: compile.Compact}))
		counts := must(statevector.New().Run(t.Context(), backend.Job{Circuit: compiled.Circuit, Keep: compiled.Outputs, Shots: 50})).Counts
		for outcome := range counts {
			if len(counts) < 2 || !allowed(strings.Count(outcome, "1")) {
				t.Fatalf("%s gives %v", initial, counts)
			}
		}
	}
}
