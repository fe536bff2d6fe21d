package native

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/gatetest"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/linalg"
)

var (
	bases     = []device.Basis{device.BasisSX, device.BasisPRX, device.BasisRX, device.BasisGPi, device.BasisU1q, device.BasisU3}
	linkGates = []circuit.Gate{circuit.CZ, circuit.CX, circuit.ECR, circuit.RZZ}
)

// line returns three qubits, with one directed link on each side of qubit 1.
func line(basis device.Basis, left, right circuit.Gate) *device.Device {
	return &device.Device{
		Name: "line", Basis: basis, Reset: device.NativeReset, MidMeasure: true, FeedForward: true,
		Qubits: make([]device.Qubit, 3),
		Links:  []device.Link{{From: 0, To: 1, Gate: left}, {From: 1, To: 2, Gate: right}},
	}
}

// lowerBlocks lowers one block for each list, with the data on the first qubits.
func lowerBlocks(t *testing.T, d *device.Device, data int, blocks ...[]circuit.Op) []program.Block {
	t.Helper()
	p := &program.Program{Data: data, Inputs: []int{0, 1, 2}[:data], Outcomes: 1}
	for _, ops := range blocks {
		p.Blocks = append(p.Blocks, program.Block{Kind: program.Mix, Ops: ops})
	}
	out, err := Lower(t.Context(), p, d)
	if err != nil {
		t.Fatal(err)
	}
	c := &circuit.Circuit{Qubits: 3, Registers: []circuit.Register{{Name: "m", Size: data + out.Outcomes}}}
	for _, b := range out.Blocks {
		c.Add(b.Ops...)
	}
	if err := d.Check(c); err != nil {
		t.Fatal(err)
	}
	return out.Blocks
}

func randomOps(rng *rand.Rand) []circuit.Op {
	ops := make([]circuit.Op, rng.IntN(8))
	for i := range ops {
		pair := [][]int{{0, 1}, {1, 0}, {1, 2}, {2, 1}}[rng.IntN(4)]
		ops[i] = []circuit.Op{
			circuit.CX.On(pair...), circuit.CZ.On(pair...), circuit.H.On(0), circuit.X.On(0), gatetest.RandomGate(rng, 1),
		}[rng.IntN(5)]
		if len(ops[i].Qubits) == 1 {
			ops[i].Qubits = pair[:1]
		}
	}
	return ops
}

// This is the rule by which a proof reads the debts.
func TestEachBlockIsRightBetweenItsDebts(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for trial := range 600 {
		d := line(bases[trial%len(bases)], linkGates[rng.IntN(4)], linkGates[rng.IntN(4)])
		blocks := [][]circuit.Op{randomOps(rng), randomOps(rng), randomOps(rng), randomOps(rng)}
		none := []circuit.Op{circuit.ID.On(0), circuit.ID.On(1), circuit.ID.On(2)}
		debts := slices.Clone(none)
		for i, b := range lowerBlocks(t, d, 3, blocks...) {
			want := gatetest.Matrix(3, slices.Concat(debts, blocks[i])...)
			for _, op := range b.Ops {
				for _, q := range op.Qubits {
					debts[q] = none[q]
				}
			}
			for _, debt := range b.Owes {
				debts[debt.Qubit] = circuit.U3.On(debt.Qubit).With(debt.Angles[:]...)
			}
			if diff := linalg.DifferenceUpToPhase(gatetest.Matrix(3, slices.Concat(b.Ops, debts)...), want); diff > 6e-15 {
				t.Fatalf("trial %d on %v: block %d is off by %g", trial, d, i, diff)
			}
		}
		if linalg.DifferenceUpToPhase(gatetest.Matrix(3, debts...), linalg.Identity(8)) > 0 {
			t.Fatalf("trial %d: the circuit ends owing %v", trial, debts)
		}
	}
}

func pulses(ops []circuit.Op) int {
	count := 0
	for _, op := range ops {
		if op.Gate == circuit.U3 {
			count += 2
		} else if len(op.Qubits) == 1 && op.Gate != circuit.RZ && op.Gate.IsUnitary() {
			count++
		}
	}
	return count
}

func TestRunsTakeTheFewestPulses(t *testing.T) {
	general := circuit.U3.On(1).With(1, 2, 3)
	for _, c := range []struct {
		gate circuit.Gate
		run  []circuit.Op
		want [6]int // for each of bases
	}{
		{circuit.CZ, []circuit.Op{circuit.T.On(1), circuit.RZ.On(1).With(1)}, [6]int{}},
		{circuit.CZ, []circuit.Op{circuit.H.On(1), circuit.Z.On(1), circuit.H.On(1)}, [6]int{}},
		{circuit.RZZ, []circuit.Op{circuit.T.On(1), circuit.H.On(1), circuit.T.On(1)}, [6]int{1, 1, 1, 1, 1, 1}},
		{circuit.CZ, []circuit.Op{general, general}, [6]int{2, 1, 2, 2, 1, 2}},
		{circuit.ECR, []circuit.Op{general}, [6]int{1, 2, 1, 2, 1, 1}},
	} {
		for i, basis := range bases {
			gate := []circuit.Op{circuit.CZ.On(0, 1)}
			blocks := lowerBlocks(t, line(basis, c.gate, c.gate), 2, c.run, gate, gate)
			if got := pulses(slices.Concat(blocks[0].Ops, blocks[1].Ops)); got != c.want[i] {
				t.Errorf("%v before %s takes %d pulses in %s, want %d", c.run, c.gate, got, basis, c.want[i])
			}
		}
	}
}

func TestDebtsLapseOnDiscardedQubits(t *testing.T) {
	step := []circuit.Op{circuit.CZ.On(0, 1), circuit.H.On(1)}
	for _, b := range lowerBlocks(t, line(device.BasisSX, circuit.CZ, circuit.CZ), 1, step, append([]circuit.Op{circuit.Reset.On(1)}, step...)) {
		if pulses(b.Ops) > 0 || len(b.Owes) > 0 {
			t.Errorf("a block has %v and owes %v", b.Ops, b.Owes)
		}
	}
}

func TestResetByFeedback(t *testing.T) {
	d := line(device.BasisPRX, circuit.CZ, circuit.CZ)
	d.Reset, d.FeedForward = device.FeedbackReset, false
	ops := lowerBlocks(t, d, 1, []circuit.Op{circuit.Reset.On(2)})[0].Ops
	if len(ops) != 2 || ops[0].Gate != circuit.Measure || !slices.Equal(ops[1].If.Reads(), []int{ops[0].Bit}) ||
		!slices.Equal(ops[1].Params, []float64{math.Pi, 0}) {
		t.Errorf("the reset is %v", ops)
	}
}

func TestTheBestLiveLinkIsUsed(t *testing.T) {
	d := line(device.BasisSX, circuit.CX, circuit.CX)
	d.Links[0].Error, d.Links[1].Dead = 0.02, true
	d.Links = append(d.Links, device.Link{From: 1, To: 0, Gate: circuit.ECR, Cost: device.Cost{Error: 0.01}})
	ops := lowerBlocks(t, d, 2, []circuit.Op{circuit.CX.On(0, 1)})[0].Ops
	if !slices.ContainsFunc(ops, func(op circuit.Op) bool { return op.Gate == circuit.ECR }) {
		t.Errorf("the worse link was used: %v", ops)
	}
	p := &program.Program{Blocks: []program.Block{{Ops: []circuit.Op{circuit.CZ.On(1, 2)}}}}
	if _, err := Lower(t.Context(), p, d); err == nil || !strings.Contains(err.Error(), "between qubits 1 and 2") {
		t.Errorf("a dead link gave %v", err)
	}
}
