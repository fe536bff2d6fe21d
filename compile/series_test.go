package compile_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// stepsOf returns the operations between the preparation and the measurement.
func stepsOf(c *circuit.Circuit) []circuit.Op {
	prepare := slices.IndexFunc(c.Comments, func(note circuit.Comment) bool { return strings.HasPrefix(note.Text, "qgossip prepare") })
	return c.Ops[c.Comments[prepare+1].Before:c.Comments[len(c.Comments)-1].Before]
}

func TestEveryCutIsProvedAndBeginsTheDeepest(t *testing.T) {
	x, _ := schedule.Axis("x", 2)
	for _, c := range []struct {
		device, protocol string
		gadget           compile.Gadget
	}{
		{"ibm-heron", "network: {nodes: 5, topology: complete}\ninitial: \"1+0r1\"\nschedule: {alpha: 0.3}", ""},
		{"ibm-eagle", "network: {nodes: 4, topology: ring}\ninitial: w\nschedule: {kind: random, alpha: 0.2}", compile.FeedForward},
		{"iqm", "network: {nodes: 4, topology: star}\ninitial: ghz\nschedule: {alpha: 0.5}", compile.Fredkin},
		{"ionq", "network: {nodes: 2, topology: path}\ninitial: \"10\"\nschedule: {alpha: 0.3}", ""}, // steps that merge
		{"rigetti", "network: {edges: [[0, 1], {nodes: [1, 2], alpha: 1}]}\ninitial: \"100\"\nschedule: {alpha: 0.3}", ""},
	} {
		p, err := schedule.Parse(c.device, c.protocol)
		if err != nil {
			t.Fatal(err)
		}
		d, _ := device.Open(c.device)
		depths := []int{7, 0, 1, 4}
		series, err := compile.NewSeries(t.Context(), p, depths, compile.Options{Device: d, Gadget: c.gadget})
		if err != nil {
			t.Fatal(err)
		}
		var deepest []circuit.Op
		for _, steps := range depths {
			for _, cut := range []compile.Cut{{Steps: steps}, {Steps: steps, Observable: &x, Start: &[3]float64{-1, 0, 0}}} {
				ops := stepsOf(provedCut(t, p, series, cut))
				if deepest == nil {
					deepest = ops
				}
				if len(ops) > len(deepest) || !reflect.DeepEqual(ops, deepest[:len(ops)]) || (steps > 0) != (len(ops) > 0) {
					t.Errorf("%s, %+v: the steps are not the first of the deepest circuit", c.device, cut)
				}
			}
		}
		for _, steps := range depths {
			wantAloneAsCompiled(t, p, steps, compile.Options{Device: d, Gadget: c.gadget})
		}
		if _, err := series.Circuit(t.Context(), compile.Cut{Steps: 2}); err == nil {
			t.Error("a depth outside the series was cut")
		}
	}
}

func provedCut(t *testing.T, p *schedule.Protocol, series *compile.Series, cut compile.Cut) *circuit.Circuit {
	t.Helper()
	r, err := series.Circuit(t.Context(), cut)
	if err != nil {
		t.Fatal(err)
	}
	proof, err := verify.Prove(t.Context(), cut.Of(p), r.Circuit, verify.Options{})
	if err != nil || proof.Verdict != verify.Equal || !proof.Measured {
		t.Fatalf("%+v: %+v, %v", cut, proof, err)
	}
	return r.Circuit
}

func wantAloneAsCompiled(t *testing.T, p *schedule.Protocol, steps int, o compile.Options) {
	t.Helper()
	single, errSeries := compile.NewSeries(t.Context(), p, []int{steps}, o)
	want, errCompile := compile.Compile(t.Context(), p.WithSteps(steps), o)
	if errSeries != nil || errCompile != nil {
		t.Fatal(errSeries, errCompile)
	}
	if got, err := single.Circuit(t.Context(), compile.Cut{Steps: steps, Alone: true}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s, %d steps: the only depth of a series, cut alone, is not what Compile gives: %v", o.Device.Name, steps, err)
	}
}

func TestBraketAlwaysGetsAGate(t *testing.T) {
	p, _ := schedule.Parse("idle", "network: {nodes: 2, topology: path}\ninitial: \"00\"")
	for _, name := range []string{"iqm", "rigetti", "ionq"} {
		d, _ := device.Open(name)
		r, err := compile.Compile(t.Context(), p.WithSteps(0), compile.Options{Device: d})
		if err != nil {
			t.Fatal(err)
		}
		proof, err := verify.Prove(t.Context(), p.WithSteps(0), r.Circuit, verify.Options{})
		if err != nil || proof.Verdict != verify.Equal || !r.Circuit.Ops[0].Gate.IsUnitary() {
			t.Errorf("%s: %v gave %+v, %v", name, r.Circuit.Ops, proof, err)
		}
	}
}
