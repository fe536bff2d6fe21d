package backend

import (
	"reflect"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

func withOps(ops ...circuit.Op) *circuit.Circuit {
	return &circuit.Circuit{Qubits: 3, Registers: []circuit.Register{{Name: "c", Size: 1}, {Name: "m", Size: 1}}, Ops: ops}
}

func TestResolve(t *testing.T) {
	flip, early, final := circuit.X.On(2), circuit.Measure.On(2).Into(1), circuit.Measure.On(2).Into(0)
	measured := withOps(early, flip, final, circuit.Barrier.On(0, 1, 2))
	physical := withOps(flip, circuit.Barrier.On(1))
	physical.Physical = true
	all, unmeasured := []circuit.Op{early, flip, final}, []circuit.Op{early, flip}
	for _, c := range []struct {
		name string
		job  Job
		want Request
	}{
		{"all the bits", Job{Circuit: measured}, Request{Ops: all, Bits: []int{0, 1}}},
		{"some bits", Job{Circuit: measured, Bits: []int{1}, Shots: 5}, Request{Ops: all, Bits: []int{1}}},
		{"kept qubits", Job{Circuit: measured, Keep: []int{2, 0}}, Request{Ops: unmeasured, OfQubits: true, Keep: []int{2, 0}}},
		{"no qubit kept", Job{Circuit: measured, Keep: []int{}}, Request{Ops: unmeasured, OfQubits: true, Keep: []int{}}},
		{"a state", Job{Circuit: measured, State: true}, Request{Ops: unmeasured, OfQubits: true, Keep: []int{0, 1, 2}}},
		{"nothing measured", Job{Circuit: withOps(flip)}, Request{Ops: []circuit.Op{flip}, OfQubits: true, Keep: []int{0, 1, 2}}},
		{"physical qubits", Job{Circuit: physical}, Request{Ops: []circuit.Op{flip}, OfQubits: true, Keep: []int{2}}},
	} {
		if got, err := c.job.Resolve(); err != nil || !reflect.DeepEqual(*got, c.want) {
			t.Errorf("%s: got %+v and %v, want %+v", c.name, got, err, c.want)
		}
	}
}

func TestResolveRefuses(t *testing.T) {
	c := withOps()
	for want, job := range map[string]Job{
		"no circuit":                  {},
		"cannot draw -2 shots":        {Circuit: c, Shots: -2},
		"give no density matrix":      {Circuit: c, Shots: 1, State: true},
		"there is no qubit 3":         {Circuit: c, Keep: []int{3}},
		"there is no qubit -1":        {Circuit: c, Keep: []int{-1}},
		"qubit 1 is listed twice":     {Circuit: c, Keep: []int{1, 0, 1}},
		"there is no bit 2":           {Circuit: c, Bits: []int{2}},
		"bit 0 is listed twice":       {Circuit: c, Bits: []int{0, 0}},
		"operation 0 (cx): takes 2 q": {Circuit: withOps(circuit.CX.On(0))},
	} {
		if _, err := job.Resolve(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
