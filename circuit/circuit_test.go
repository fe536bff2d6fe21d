package circuit_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

func Example() {
	bell := circuit.New(2).Add(circuit.H.On(0), circuit.CX.On(0, 1), circuit.Measure.On(1).Into(0))
	bell.Registers = []circuit.Register{{Name: "c", Size: 1}}
	fmt.Println(bell.Validate(), bell.FinalMeasurements())
	// The first operand is the most significant, so cx takes |10> to |11>.
	fmt.Println(bell.Ops[1].Matrix().At(0b11, 0b10))
	// Output:
	// <nil> [2]
	// (1+0i)
}

func measure(qubit, bit int) circuit.Op { return circuit.Measure.On(qubit).Into(bit) }

func ifBit(bit int, op circuit.Op) circuit.Op {
	op.If = &circuit.Condition{Bits: []int{bit}, Value: 1}
	return op
}

func TestFinalMeasurements(t *testing.T) {
	for name, c := range map[string]struct {
		ops  []circuit.Op
		want []int
	}{
		"other qubits go on": {[]circuit.Op{measure(0, 0), circuit.X.On(1), measure(1, 1)}, []int{0, 2}},
		"a barrier follows":  {[]circuit.Op{measure(0, 0), circuit.Barrier.On(0, 1)}, []int{0}},
		"measured twice":     {[]circuit.Op{measure(0, 0), measure(0, 1)}, []int{0, 1}},
		"a reset follows":    {[]circuit.Op{measure(0, 0), circuit.Reset.On(0)}, nil},
		"the bit is read":    {[]circuit.Op{measure(0, 0), ifBit(0, circuit.X.On(1)), measure(1, 1)}, []int{2}},
		"conditional":        {[]circuit.Op{ifBit(1, measure(0, 0))}, nil},
		"readout noise":      {[]circuit.Op{measure(0, 0), circuit.BitFlip.On().With(0.1, 0.1).Into(0)}, []int{0}},
	} {
		if got := circuit.New(2).Add(c.ops...).FinalMeasurements(); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestUsedQubits(t *testing.T) {
	c := circuit.New(9).Add(circuit.CZ.On(7, 2), circuit.Barrier.On(0, 1), circuit.Reset.On(4), circuit.X.On(2))
	if got := c.UsedQubits(); !slices.Equal(got, []int{2, 4, 7}) {
		t.Errorf("got %v", got)
	}
}

func TestConditionReadsItsFirstBitLowest(t *testing.T) {
	c := &circuit.Condition{Bits: []int{2, 0}, Value: 1, And: &circuit.Condition{Bits: []int{1}, Value: 1, Negate: true}}
	for bits := range 8 {
		if got := c.Holds(func(i int) bool { return bits>>i&1 == 1 }); got != (bits == 0b100) {
			t.Errorf("bits %03b: got %v", bits, got)
		}
	}
	if !slices.Equal(c.Reads(), []int{2, 0, 1}) || !(*circuit.Condition)(nil).Holds(nil) {
		t.Errorf("reads %v, or the nil condition fails", c.Reads())
	}
}

func TestValidate(t *testing.T) {
	oneQubit := &circuit.Operators{Matrices: []circuit.Matrix{linalg.Identity(2)}}
	check := func(op circuit.Op) error {
		c := circuit.New(3).Add(circuit.H.On(0), op)
		c.Registers = []circuit.Register{{Name: "c", Size: 1}, {Name: "m", Size: 1}}
		return c.Validate()
	}
	for _, op := range []circuit.Op{
		ifBit(1, measure(2, 1)), circuit.Barrier.On(), {Gate: circuit.Unitary, Controls: 1, Qubits: []int{0, 1}, Operators: oneQubit},
	} {
		if err := check(op); err != nil {
			t.Error(err)
		}
	}
	for want, op := range map[string]circuit.Op{
		"not in the gate table":     {},
		"takes 2 qubits, not 1":     circuit.CX.On(0),
		"takes 1 parameters, not 0": circuit.RZ.On(0),
		"not finite":                circuit.RZ.On(0).With(math.Inf(1)),
		"qubit 3 is not among":      circuit.X.On(3),
		"qubit -1 is not among":     circuit.X.On(-1),
		"given twice":               circuit.CZ.On(1, 1),
		"bit 2 is not among":        measure(0, 2),
		"bit 5 is not among":        ifBit(5, circuit.X.On(0)),
		"only a unitary":            {Gate: circuit.Reset, Controls: 1, Qubits: []int{0, 1}},
		"has no matrix":             circuit.Kraus.On(0),
		"does not fit 2 qubits":     {Gate: circuit.Unitary, Qubits: []int{0, 1}, Operators: oneQubit},
	} {
		if err := check(op); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "operation 1 ") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestValidateRefusesWhatHasNoMeaning(t *testing.T) {
	with := func(gate circuit.Gate, qubits []int, matrices ...circuit.Matrix) *circuit.Circuit {
		return circuit.New(64).Add(circuit.Op{Gate: gate, Qubits: qubits, Operators: &circuit.Operators{Matrices: matrices}})
	}
	onBits := func(op circuit.Op) *circuit.Circuit {
		return &circuit.Circuit{Qubits: 1, Registers: []circuit.Register{{Name: "c", Size: 65}}, Ops: []circuit.Op{op}}
	}
	one, id := []int{0}, linalg.Identity(2)
	for _, c := range []struct {
		want    string
		circuit *circuit.Circuit
	}{
		{"has -1 qubits", circuit.New(-1)},
		{"has -1 bits", &circuit.Circuit{Registers: []circuit.Register{{Name: "c", Size: -1}}}},
		{"not unitary", with(circuit.Unitary, one, linalg.Diagonal(1, 0.5))},
		{"not unitary", with(circuit.Unitary, one, linalg.Diagonal(1, complex(math.NaN(), 0)))},
		{"total probability", with(circuit.Kraus, one, id, id)},
		{"one matrix, not 2", with(circuit.Unitary, one, linalg.Diagonal(1, 0), linalg.Diagonal(0, 1))},
		{"does not fit 64 qubits", with(circuit.Unitary, make([]int, 64), circuit.Matrix{})},
		{"between 0 and 1", onBits(circuit.BitFlip.On().With(0.5, 1.5))},
		{"between 0 and 1", onBits(circuit.BitFlip.On().With(-0.5, 0))},
		{"tests 65 bits", onBits(circuit.Op{Gate: circuit.X, Qubits: one, If: &circuit.Condition{Bits: make([]int, 65)}})},
	} {
		if err := c.circuit.Validate(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestRenumberedLeavesItsSourceAlone(t *testing.T) {
	op, next := ifBit(1, measure(2, 3)), func(n int) int { return n + 10 }
	for want, got := range map[string]circuit.Op{
		"[12] 13 [11]": op.Renumbered(next, next), "[12] 3 [1]": op.Renumbered(next, nil),
		"[2] 13 [11]": op.Renumbered(nil, next), "[2] 3 [1]": op,
	} {
		if text := fmt.Sprint(got.Qubits, got.Bit, got.If.Reads()); text != want {
			t.Errorf("got %s, want %s", text, want)
		}
	}
}
