package experiment

import (
	"fmt"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// withLinkErrorsOnly has no error in one-qubit gates or waits, which a stop would leave out.
func withLinkErrorsOnly(name string, linkError float64) *device.Device {
	d := must(device.Open(name))
	for i := range d.Qubits {
		q := &d.Qubits[i]
		q.T1, q.T2, q.Pulse.Error, q.Reset.Error, q.Misread = 0, 0, 0, 0, [2]float64{}
	}
	for i := range d.Links {
		d.Links[i].Error = linkError
	}
	return d
}

func TestNoisyHistoryFollowsTheIdealWithoutErrorsAndEndsAsRunDoes(t *testing.T) {
	const steps = 6
	all := number.UpTo(steps + 1)
	for _, c := range []struct {
		device, protocol string
		gadget           compile.Gadget
		stops            []int
	}{
		{"ibm-heron", "network: {nodes: 4, topology: complete}\ninitial: 1+0r\nobservable: y", compile.Compact, all},
		{"iqm", "network: {nodes: 3, topology: ring}\ninitial: w", compile.Fredkin, all},
		{"line-8", "network: {nodes: 3, topology: path, dimension: 3}\ninitial: '210'", compile.Compact, all},
		{"line-6", "network: {nodes: 3, topology: path}\ninitial: 1+0\nobservable: x\nlocal: [{nodes: [0], measure: z}, {nodes: [2], reset: +, p: 0.5}]", compile.FeedForward, all},
		{"line-4", "network: {nodes: 2, topology: path}\ninitial: '10'", compile.Compact, []int{0, steps}}, // merged
	} {
		for _, bare := range []bool{false, true} {
			t.Run(fmt.Sprint(c.device, " ", bare), func(t *testing.T) {
				p := must(schedule.Parse("p.yaml", fmt.Sprintf("%s\nschedule: {alpha: 0.3, steps: %d}", c.protocol, steps)))
				o := Options{Noise: true, Accuracy: 1e-6, Compile: compile.Options{Device: withLinkErrorsOnly(c.device, 0), Gadget: c.gadget, Bare: bare}}
				got := must(NoisyHistory(t.Context(), p, must(emit(t.Context(), p, o)), all, o))
				if !slices.Equal(got.Steps, c.stops) || !(got.ErrorBound <= o.Accuracy) {
					t.Fatalf("got %+v", got)
				}
				for i, step := range got.Steps {
					expectWithin(t, fmt.Sprint("step ", step), got.Expectations[i], must(Ideal(t.Context(), p.WithSteps(step), Options{})).Expectations, got.ErrorBound)
				}
				o.Compile.Device = withLinkErrorsOnly(c.device, 0.01)
				run := must(Run(t.Context(), p, o))
				got = must(NoisyHistory(t.Context(), p, run.Compiled, all, o))
				expectWithin(t, "the end", got.Expectations[len(got.Steps)-1], run.Expectations, got.ErrorBound)
			})
		}
	}
}
