package compile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func placed(t *testing.T, network, initial string, o compile.Options) (*compile.Result, error) {
	t.Helper()
	p, err := schedule.Parse("p", fmt.Sprintf("network: %s\ninitial: %s\nschedule: {kind: matching, alpha: 0.3, rounds: 4}", network, initial))
	if err != nil {
		t.Fatal(err)
	}
	r, err := compile.Compile(t.Context(), p, o)
	if err != nil {
		return nil, err
	}
	if proof, err := verify.Prove(t.Context(), p, r.Circuit, verify.Options{Inputs: r.Inputs}); err != nil || proof.Verdict != verify.Equal {
		t.Errorf("%s: %+v, %v", network, proof, err)
	}
	return r, nil
}

func chip(t *testing.T, name string) *device.Device {
	t.Helper()
	d, err := device.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestInputsAndAvoidAreKept(t *testing.T) {
	for _, name := range []string{"ibm-heron", "iqm", "rigetti", "quantinuum", "grid-40x40"} {
		for _, c := range []struct{ network, initial string }{
			{"{nodes: 4, topology: path}", `"10"`}, {"{nodes: 4, topology: ring}", "ghz"}, {"{nodes: 2, topology: path, dimension: 3}", `"20"`},
		} {
			for _, inputs := range [][]int{nil, {3, 5, 7, 9}, {19, 2, 14, 3}} {
				r, err := placed(t, c.network, c.initial, compile.Options{Device: chip(t, name), Inputs: inputs, Avoid: []int{1, 12}})
				if err != nil {
					t.Fatalf("%s on %s from %v: %v", c.network, name, inputs, err)
				}
				if used := r.Circuit.UsedQubits(); inputs != nil && !slices.Equal(r.Inputs, inputs) || slices.Contains(used, 1) || slices.Contains(used, 12) {
					t.Errorf("%s on %s from %v: starts on %v and uses %v", c.network, name, inputs, r.Inputs, used)
				}
			}
		}
	}
}

func TestAPlacementThatCannotBeIsRefused(t *testing.T) {
	line := chip(t, "line-6")
	for want, o := range map[string]compile.Options{
		"qubits of a device":       {Avoid: []int{1}},
		"lists 1 qubit, and":       {Device: line, Inputs: []int{1}},
		"go up to 5":               {Device: line, Avoid: []int{6}},
		"which --avoid names":      {Device: line, Avoid: []int{2}, Inputs: []int{0, 2}},
		"which --inputs names":     {Device: line, Inputs: []int{2, 2}},
		"dead or absent":           {Device: chip(t, "iqm"), Inputs: []int{0, 1}},
		"input 0 to the input 4":   {Device: line, Avoid: []int{2}, Inputs: []int{0, 4}},
		"2 that are live and conn": {Device: line, Avoid: []int{2, 5}},
		"0 that are live and conn": {Device: line, Avoid: []int{0, 1, 2, 3, 4, 5}},
	} {
		if _, err := placed(t, "{nodes: 2, topology: path}", `"10"`, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestPoorReadoutsAreAvoidedOrNamed(t *testing.T) {
	d := chip(t, "ibm-heron")
	for q := 0; q < len(d.Qubits); q += 7 {
		d.Qubits[q].Misread = [2]float64{0.3, 0.3}
	}
	const path = "{nodes: 24, topology: path}"
	r, err := placed(t, path, `"10"`, compile.Options{Device: d})
	if err != nil || slices.ContainsFunc(r.Outputs, func(q int) bool { return q%7 == 0 }) || r.Warnings != nil || r.Cost.TwoQubitGates != 6*46 {
		t.Errorf("with room to spare: %v, and the nodes end on %v after %d gates: %q", err, r.Outputs, r.Cost.TwoQubitGates, r.Warnings)
	}
	d = chip(t, "line-9")
	d.Qubits[0].Misread, d.Qubits[1].Misread = [2]float64{0.2, 0.4}, [2]float64{0.2, 0.4}
	r, err = placed(t, "{nodes: 8, topology: path}", `"10"`, compile.Options{Device: d})
	if err != nil || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "(30%)") {
		t.Errorf("with no way round: %v, %q", err, r.Warnings)
	}
}
