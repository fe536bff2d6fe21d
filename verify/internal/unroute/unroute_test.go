package unroute

import (
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/exact"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

var cx = circuit.CX.On

// rewritten takes operations on three qubits, of which the inputs may hold anything.
func rewritten(t *testing.T, inputs []int, ops ...circuit.Op) (claim *ledger.Claim, joints int) {
	t.Helper()
	c := circuit.New(3).Add(ops...)
	c.Registers = []circuit.Register{{Name: "m", Size: 1}}
	claim, _, err := Rewrite(t.Context(), &ledger.Claim{Circuit: c, Inputs: inputs, Outputs: []int{0, 1, 2}}, false)
	if err != nil {
		t.Fatal(err)
	}
	for _, op := range claim.Circuit.Ops {
		joints += len(op.Qubits) - 1
	}
	return claim, joints
}

func TestOnlyRoutingIsTakenOut(t *testing.T) {
	all := []int{0, 1, 2}
	conditional := cx(1, 0)
	conditional.If = &circuit.Condition{Bits: []int{0}, Value: 1}
	for name, c := range map[string]struct {
		inputs  []int
		ops     []circuit.Op
		joints  int
		outputs []int
	}{
		"a swap":                   {all, []circuit.Op{cx(0, 1), cx(1, 0), cx(0, 1)}, 0, []int{1, 0, 2}},
		"a move":                   {[]int{0}, []circuit.Op{cx(0, 1), cx(1, 0)}, 0, []int{1, 0, 2}},
		"a move after a reset":     {all, []circuit.Op{circuit.Reset.On(1), cx(0, 1), cx(1, 0)}, 0, []int{1, 0, 2}},
		"a move onto an input":     {all, []circuit.Op{cx(0, 1), cx(1, 0)}, 2, all},
		"a move onto a used qubit": {[]int{0, 2}, []circuit.Op{cx(2, 1), cx(0, 1), cx(1, 0)}, 3, all},
		"a move onto a plus":       {[]int{0}, []circuit.Op{circuit.H.On(1), cx(0, 1), cx(1, 0)}, 2, all},
		"a bridge":                 {all, []circuit.Op{cx(0, 1), cx(1, 2), cx(0, 1), cx(1, 2)}, 1, all},
		"a swap under a condition": {all, []circuit.Op{cx(0, 1), conditional, cx(0, 1)}, 3, all},
		"a swap around a reset":    {all, []circuit.Op{cx(0, 1), cx(1, 0), circuit.Reset.On(0), cx(0, 1)}, 3, []int{3, 1, 2}},
	} {
		if claim, joints := rewritten(t, c.inputs, c.ops...); joints != c.joints || !slices.Equal(claim.Outputs, c.outputs) || !(claim.Circuit.Rounding < 1e-13) {
			t.Errorf("%s leaves %d gates, the outputs %v and an error of %g", name, joints, claim.Outputs, claim.Circuit.Rounding)
		}
	}
}

// A turn about Z⊗Z by ε is 2 sin(ε/2) from every product of gates on its two qubits.
func TestTheErrorOfAReplacementIsCounted(t *testing.T) {
	for _, angle := range []float64{1e-17, 1e-12, 1e-8} {
		turn := circuit.RZ.On(1).With(angle)
		for name, ops := range map[string][]circuit.Op{
			"swap":   {cx(0, 1), turn, cx(1, 0), cx(0, 1)},
			"bridge": {cx(0, 1), turn, cx(1, 2), cx(0, 1), cx(1, 2)},
		} {
			if claim, joints := rewritten(t, []int{0, 1, 2}, ops...); joints > 1 || !(claim.Circuit.Rounding >= 2*math.Sin(angle/2)) {
				t.Errorf("a %s with a turn by %g leaves %d gates and an error of %g", name, angle, joints, claim.Circuit.Rounding)
			}
		}
	}
}

func TestAFlipByTheRoundedPiIsCounted(t *testing.T) {
	flip := circuit.RX.On(0).With(math.Pi)
	flip.If = &circuit.Condition{Bits: []int{0}, Value: 1}
	claim, _ := rewritten(t, []int{0}, circuit.Measure.On(0).Into(0), flip)
	pi, _ := exact.Float(0).SetString("3.14159265358979323846264338327950288")
	short, _ := pi.Sub(pi, exact.Float(math.Pi)).Float64()
	if ops := claim.Circuit.Ops; ops[len(ops)-1].Gate != circuit.Reset || !(claim.Circuit.Rounding >= short) {
		t.Errorf("the flip falls short by %g, and becomes %v with an error of %g", short, ops, claim.Circuit.Rounding)
	}
}
