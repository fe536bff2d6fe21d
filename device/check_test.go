package device

import (
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
)

func circuitOf(ops ...circuit.Op) *circuit.Circuit {
	return &circuit.Circuit{Qubits: 200, Physical: true, Registers: []circuit.Register{{Name: "m", Size: 40}}, Ops: ops}
}

func when(bit int, op circuit.Op) circuit.Op {
	op.If = &circuit.Condition{Bits: []int{bit}, Value: 1, And: op.If}
	return op
}

func measure(qubit, bit int) circuit.Op { return circuit.Measure.On(qubit).Into(bit) }

func flip(qubit int) circuit.Op { return circuit.PRX.On(qubit).With(math.Pi, 0) }

func TestCheck(t *testing.T) {
	type ops = []circuit.Op
	x, wide, onZero := circuit.X.On(0), circuit.X.On(0), flip(1)
	wide.If = &circuit.Condition{Bits: make([]int, 33)}
	onZero.If = &circuit.Condition{Bits: []int{0}}
	for _, c := range []struct {
		device string
		ops    ops
		want   string // empty for a circuit that is accepted
	}{
		{"ibm-heron", ops{circuit.RZ.On(0).With(1), circuit.CZ.On(1, 0), measure(1, 0), when(0, x), circuit.Reset.On(1), circuit.Barrier.On(0, 199)}, ""},
		{"ibm-heron", ops{x, circuit.H.On(0)}, "operation 1: ibm-heron cannot run h on [0]: its one-qubit gates are [id x sx rz]"},
		{"ibm-heron", ops{{Gate: circuit.CX, Qubits: []int{0, 1}, Line: 7}}, "line 7: ibm-heron cannot run cx on [0 1]: that link takes cz"},
		{"ibm-heron", ops{circuit.CZ.On(0, 2)}, "not linked"},
		{"ibm-heron", ops{circuit.X.On(156)}, "its qubits end at 155"},
		{"ibm-heron", ops{circuit.X.On(-1)}, "not among the circuit's"},
		{"ibm-heron", ops{circuit.CSwap.On(0, 1, 2)}, "one qubit or two"},
		{"ibm-heron", ops{{Gate: circuit.X, Controls: 1, Qubits: []int{0, 1}}}, "added controls"},
		{"ibm-heron", ops{when(0, circuit.Reset.On(0))}, "only gates can stand under a condition"},
		{"ibm-heron", ops{when(1, when(0, x))}, "cannot be nested"},
		{"ibm-heron", ops{wide}, "tests 33 bits, and the limit is 32"},
		{"ibm-eagle", ops{circuit.ECR.On(1, 0)}, "that link takes ecr on [0 1]"},
		{"testdata/ibm", ops{circuit.ECR.On(2, 3)}, "that link is dead"},
		{"testdata/ibm", ops{measure(4, 0)}, "qubit 4 is dead"},
		{"rigetti", ops{circuit.RX.On(0).With(-math.Pi / 2), circuit.RX.On(0).With(math.Pi), measure(0, 0)}, ""},
		{"rigetti", ops{circuit.RX.On(0).With(1)}, "turns by ±π/2 or ±π"},
		{"rigetti", ops{circuit.Reset.On(0)}, "it has no reset"},
		{"rigetti", ops{measure(0, 0), circuit.CZ.On(0, 1)}, "only at the end"},
		{"rigetti", ops{when(0, circuit.CZ.On(0, 1))}, "no feed-forward"},
		{"ionq", ops{circuit.GPi2.On(35).With(1), circuit.RZZ.On(35, 0).With(0.3)}, ""},
		{"ionq", ops{circuit.RZ.On(0).With(1)}, "[gpi gpi2]"},
		{"quantinuum", ops{flip(0), measure(0, 0), when(0, circuit.Reset.On(1))}, ""},
		{"iqm", ops{measure(1, 0), when(0, flip(1)), measure(2, 0), when(0, flip(2))}, ""},
		{"iqm", ops{flip(0)}, "qubit 0 is dead or absent"},
		{"iqm", ops{circuit.Reset.On(1)}, "it resets by a measurement"},
		{"iqm", ops{when(0, flip(1))}, "no measurement has written"},
		{"iqm", ops{measure(1, 0), onZero}, "only that one measured bit is 1"},
		{"iqm", ops{measure(1, 0), when(0, circuit.CZ.On(1, 2))}, "only a prx"},
		{"iqm", ops{measure(1, 0), when(0, flip(2))}, "no feedback group holds the two"},
	} {
		if err := mustOpen(t, c.device).Check(circuitOf(c.ops...)); c.want != "" {
			wantError(t, err, c.want)
		} else if err != nil {
			t.Error(err)
		}
	}
}

func TestFeedbackGroups(t *testing.T) {
	d := mustOpen(t, "iqm")
	d.FeedbackGroups = [][]int{{1, 2, 3}, {4}}
	c := circuitOf(measure(1, 0), when(0, flip(2)))
	if err := d.Check(c); err != nil {
		t.Error(err)
	}
	wantError(t, d.Check(c.Add(measure(3, 0), when(0, flip(2)))), "not on both 1 and 3")
	wantError(t, d.Check(circuitOf(measure(1, 0), when(0, flip(4)))), "no feedback group")
}

func TestLimitsAreExact(t *testing.T) {
	x := when(0, circuit.X.On(1))
	round := []circuit.Op{circuit.RZ.On(0).With(1), circuit.CZ.On(0, 1), measure(0, 0), x, x, circuit.Reset.On(0)}
	c := circuitOf(slices.Repeat(round, 3)...)
	c.Registers = append(c.Registers, circuit.Register{Name: "c", Size: 1})
	d := mustOpen(t, "line-2")
	for _, item := range []struct {
		limit *int
		count int
	}{
		{&d.Limits.TwoQubitGates, 3}, {&d.Limits.Pulses, 6}, {&d.Limits.RZGates, 3}, {&d.Limits.Broadcasts, 3},
		{&d.Limits.Instructions, 50 + 3*(1+5+10+17)}, {&d.Limits.Registers, 2}, {&d.Limits.RegisterBits, 40},
	} {
		*item.limit = item.count - 1
		wantError(t, d.Check(c), "accepts at most")
		*item.limit = item.count
		if err := d.Check(c); err != nil {
			t.Error(err)
		}
	}
}
