package ledger

import (
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/exact"
)

func claimOf(t *testing.T, text string) *Claim {
	t.Helper()
	p, err := schedule.Parse("p.yaml", "{network: {nodes: 2, topology: path}, initial: '0', schedule: {steps: 1}, "+text+"}")
	if err != nil {
		t.Fatal(err)
	}
	return &Claim{Protocol: p, Inputs: Span(0, 2), Outputs: Span(0, 2), Tolerance: 1e-8}
}

// Each step but the first is too weak to change a float64, and the circuit leaves them all out.
func TestTheBoundCoversStepsThatRoundingLoses(t *testing.T) {
	claim, alphas := claimOf(t, "observable: z"), append([]float64{0.25}, slices.Repeat([]float64{0x1p-56}, 4096)...)
	for _, alpha := range alphas {
		claim.Steps = append(claim.Steps, schedule.Exchange(0, 1, alpha))
	}
	claim.Circuit = circuit.New(4).Add(circuit.H.On(2), circuit.H.On(3), circuit.Op{Gate: circuit.Swap, Controls: 2, Qubits: []int{2, 3, 0, 1}})
	l, _ := New(claim, Start{})
	e, err := l.Try(t.Context(), Block{Ops: Span(0, 3), Steps: Span(0, len(alphas))})
	if want := 2 * exact.Exchanged(alphas).Minus(exact.Of(0.25)).Abs(); err != nil || !(e.Bound >= want && e.Bound < 1e-11) {
		t.Errorf("the distance is %g, and the bound %g (%v)", want, e.Bound, err)
	}
}

func TestATargetIsWithinItsRounding(t *testing.T) {
	// A channel keeps the trace, so operators that miss it by e on a basis state are at least e from any.
	check := func(name string, s *Shape, claim *Claim) {
		target, rounding, err := s.target(claim)
		var first []complex128
		for _, kraus := range target.Kraus {
			for row := range slices.Chunk(kraus, 1<<target.Inputs) {
				first = append(first, row[0])
			}
		}
		if missed := exact.Weight(first...).Minus(exact.Of(1)).Abs(); err != nil || !(missed > 0 && missed <= rounding) {
			t.Errorf("%s: the trace is off by %g, and %g is allowed (%v)", name, missed, rounding, err)
		}
	}
	identity, swap := [MaxData]uint8{0, 1}, [MaxData]uint8{1, 0}
	check("square roots", &Shape{In: Span(0, 2), Mixture: []Permutation{{identity, 0.5}, {swap, 0.5}}}, claimOf(t, "observable: z"))
	check("measurement", &Shape{In: Span(0, 1), Measured: 1}, claimOf(t, "observable: x"))

	claim, s := claimOf(t, "observable: z"), &Shape{In: Span(0, 1)}
	reset := &schedule.Operation{Action: schedule.Reset, Bloch: [3]float64{math.Sqrt(0.5), 0, 0.5}, P: 0.3}
	claim.Steps = []schedule.Step{{Kind: schedule.OneNode, Nodes: []int{0}, Operation: reset}}
	if err := s.expect(claim, []int{0}, []int{0}); err != nil {
		t.Fatal(err)
	}
	check("local operation", s, claim)
}
