package enginetest

import (
	"math"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/state"
)

func withBits(qubits, bits int, ops ...circuit.Op) *circuit.Circuit {
	return &circuit.Circuit{Qubits: qubits, Registers: []circuit.Register{{Name: "c", Size: bits}}, Ops: ops}
}

// readAll returns the operations followed by a measurement of each qubit into its own bit.
func readAll(qubits int, ops ...circuit.Op) *circuit.Circuit {
	c := withBits(qubits, qubits, ops...)
	for q := range qubits {
		c.Add(measure(q, q))
	}
	return c
}

func onChip(c *circuit.Circuit) *circuit.Circuit {
	c.Physical = true
	return c
}

func measure(qubit, bit int) circuit.Op { return circuit.Measure.On(qubit).Into(bit) }

func when(op circuit.Op, value uint64, bits ...int) circuit.Op {
	op.If = &circuit.Condition{Bits: bits, Value: value}
	return op
}

// coin turns a qubit from 0 to a state that reads 1 with probability p.
func coin(qubit int, p float64) circuit.Op {
	return circuit.RY.On(qubit).With(2 * math.Asin(math.Sqrt(p)))
}

func damping(qubit int, p float64) circuit.Op {
	op := circuit.Kraus.On(qubit)
	op.Operators = &circuit.Operators{Matrices: []circuit.Matrix{
		linalg.Diagonal(1, complex(math.Sqrt(1-p), 0)), linalg.Of(0, complex(math.Sqrt(p), 0), 0, 0),
	}}
	return op
}

var x, h, cx, reset = circuit.X.On, circuit.H.On, circuit.CX.On, circuit.Reset.On

type odds = map[string]float64

// expectOdds checks the job's exact probabilities, and its counts.
func expectOdds(t *testing.T, engine backend.Engine, job backend.Job, want odds) {
	t.Helper()
	if claims(engine, job) {
		got := mustRun(t, engine, job).Probabilities
		expectProbabilities(t, got, want)
		if len(got) != len(want) {
			t.Errorf("outcomes %v, want only %v", got, want)
		}
	}
	if job.Shots = 2000; claims(engine, job) {
		ExpectCounts(t, mustRun(t, engine, job).Counts, want, job.Shots)
	}
}

func outcomes(t *testing.T, engine backend.Engine) {
	misread := circuit.BitFlip.On().With(0.1, 0.25)
	for _, c := range []struct {
		name       string
		circuit    *circuit.Circuit
		keep, bits []int
		want       odds
	}{
		{name: "empty", circuit: circuit.New(2), want: odds{"00": 1}},
		{name: "qubit 0 is leftmost", circuit: circuit.New(3).Add(x(0)), want: odds{"100": 1}},
		{name: "Bell pair", circuit: readAll(2, h(0), cx(0, 1)), want: odds{"00": .5, "11": .5}},
		{name: "interference", circuit: readAll(1, h(0), h(0)), want: odds{"0": 1}},
		{name: "measuring stops interference", circuit: readAll(1, h(0), measure(0, 0), h(0)), want: odds{"0": .5, "1": .5}},
		{name: "cswap", circuit: readAll(3, x(0), x(2), circuit.CSwap.On(0, 1, 2)), want: odds{"110": 1}},
		{name: "ecr", circuit: readAll(2, circuit.ECR.On(1, 0)), want: odds{"01": .5, "11": .5}},
		{name: "physical qubit", circuit: onChip(withBits(7, 1, x(6), measure(6, 0))), want: odds{"1": 1}},
		{name: "a reset uses its qubit", circuit: onChip(circuit.New(7).Add(reset(6), x(2))), want: odds{"10": 1}},
		{name: "unwritten bits are 0", circuit: readAll(2, when(x(1), 0, 0, 1)), want: odds{"01": 1}},
		{name: "false condition", circuit: readAll(2, x(0), when(cx(0, 1), 1, 0), when(cx(1, 0), 1, 0), when(cx(0, 1), 1, 0)), want: odds{"10": 1}},
		{name: "a condition's first bit is lowest", circuit: readAll(2, x(0), measure(0, 0), when(x(1), 1, 0, 1)), want: odds{"11": 1}},
		{name: "measurements go to their bits", circuit: withBits(3, 3, x(0), measure(0, 2), measure(1, 0), measure(2, 1)), want: odds{"001": 1}},
		{name: "the last write wins", circuit: withBits(2, 1, x(0), measure(0, 0), coin(1, .2), measure(1, 0)), want: odds{"0": .8, "1": .2}},
		{name: "one qubit into two bits", circuit: withBits(1, 3, h(0), measure(0, 0), measure(0, 2)), want: odds{"000": .5, "101": .5}},
		{name: "reset is not sampled", circuit: readAll(3, h(0), cx(0, 1), cx(1, 2), reset(1)), want: odds{"000": .5, "101": .5}},
		{name: "reset of 1", circuit: readAll(1, x(0), reset(0)), want: odds{"0": 1}},
		{name: "reset by feedback", circuit: readAll(1, coin(0, .3), measure(0, 0), when(x(0), 1, 0)), want: odds{"0": 1}},
		{name: "swaps", circuit: readAll(3, x(2), circuit.Swap.On(2, 1), circuit.Swap.On(1, 0)), want: odds{"100": 1}},
		{name: "keep in the order given", circuit: readAll(3, x(0), h(1)), keep: []int{2, 0}, want: odds{"01": 1}},
		{name: "bits in the order given", circuit: readAll(3, x(0), h(1)), bits: []int{2, 0}, want: odds{"01": 1}},
		{name: "damping", circuit: readAll(1, x(0), damping(0, .3)), want: odds{"0": .3, "1": .7}},
		{name: "readout error", circuit: readAll(2, x(1)).Add(misread.Into(0), misread.Into(1)),
			want: odds{"01": .9 * .75, "11": .1 * .75, "00": .9 * .25, "10": .1 * .25}},
		{name: "teleportation", circuit: withBits(3, 3, coin(0, .3), h(1), cx(1, 2), cx(0, 1), h(0), measure(0, 0), measure(1, 1),
			when(x(2), 1, 1), when(circuit.Z.On(2), 1, 0), coin(2, .3), measure(2, 2)), bits: []int{2}, want: odds{"0": .16, "1": .84}},
	} {
		t.Run(c.name, func(t *testing.T) {
			expectOdds(t, engine, backend.Job{Circuit: c.circuit, Keep: c.keep, Bits: c.bits}, c.want)
		})
	}
}

func states(t *testing.T, engine backend.Engine) {
	for _, c := range []struct {
		name    string
		circuit *circuit.Circuit
		keep    []int
		want    linalg.Matrix
	}{
		{"nothing traced out", circuit.New(1).Add(h(0)), nil, linalg.Of(.5, .5, .5, .5)},
		{"the sign of Y", circuit.New(1).Add(h(0), circuit.S.On(0)), nil, linalg.Of(.5, -.5i, .5i, .5)},
		{"one of a GHZ state", circuit.New(3).Add(h(0), cx(0, 1), cx(1, 2)), []int{1}, linalg.Diagonal(.5, .5)},
		{"final measurements are ignored", readAll(1, h(0)), nil, linalg.Of(.5, .5, .5, .5)},
		{"earlier ones are not", readAll(1, h(0), measure(0, 0), x(0)), nil, linalg.Diagonal(.5, .5)},
		{"an idle qubit is kept", circuit.New(3).Add(x(0)), []int{2, 0}, linalg.Diagonal(0, 1, 0, 0)},
		{"damped coherence", circuit.New(1).Add(h(0), damping(0, .36)), nil, linalg.Of(.68, .4, .4, .32)},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := mustRun(t, engine, backend.Job{Circuit: c.circuit, Keep: c.keep, State: true})
			expectState(t, got.State, state.FromEntries(c.want.Dim/2, 2, c.want.At))
		})
	}
}

func fredkinTable(t *testing.T, engine backend.Engine) {
	for input, output := range []string{"000", "001", "010", "101", "100", "011", "110", "111"} {
		var ops []circuit.Op
		for q, digit := range ket(input, 3) {
			if digit == '1' {
				ops = append(ops, x(q))
			}
		}
		expectOdds(t, engine, backend.Job{Circuit: readAll(3, append(ops, circuit.CSwap.On(2, 0, 1))...)}, odds{output: 1})
	}
}
