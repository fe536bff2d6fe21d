package whole

import (
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/exact"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

func claimOf(t *testing.T, c *circuit.Circuit) *ledger.Claim {
	t.Helper()
	p, err := schedule.Parse("p.yaml", "{network: {nodes: 2, topology: path}, initial: '0', schedule: {steps: 1}, observable: x}")
	if err != nil {
		t.Fatal(err)
	}
	return &ledger.Claim{Protocol: p, Circuit: c, Inputs: []int{0, 1}, Outputs: []int{0, 1}, Tolerance: 1e-8}
}

// Each step is too weak to be kept, and the circuit leaves them all out.
func TestTheBoundCoversStepsThatRoundingLoses(t *testing.T) {
	claim, alphas := claimOf(t, circuit.New(2)), slices.Repeat([]float64{0x1p-56}, 2048)
	for _, alpha := range alphas {
		claim.Steps = append(claim.Steps, schedule.Exchange(0, 1, alpha))
	}
	bound, err := Distance(t.Context(), claim, nil, Options{})
	if want := 2 * exact.Exchanged(alphas).Abs(); err != nil || !(bound >= want && bound < 1e-10) {
		t.Errorf("the distance is %g, and the bound %g (%v)", want, bound, err)
	}
}

func TestTheChanceOfStayingIsWithinItsRounding(t *testing.T) {
	const alpha = 0.3
	choices, rounding := choicesOf(schedule.Exchange(0, 1, alpha), claimOf(t, nil))
	if off := exact.Of(1).Minus(exact.Real(alpha)).Minus(exact.Real(choices[0].P)).Abs(); !(off > 0 && off <= rounding) {
		t.Errorf("it is off by %g, and %g is allowed", off, rounding)
	}
}

func TestTheTurnBackFromTheMeasurementIsWithinItsRounding(t *testing.T) {
	c := circuit.New(2).Add(circuit.Measure.On(0).Into(0), circuit.Measure.On(1).Into(1))
	c.Registers = []circuit.Register{{Name: "c", Size: 2}}
	claim := claimOf(t, c)
	claim.Results = []int{2, 3}
	ops, rounding, err := body(claim, nil)
	if err != nil {
		t.Fatal(err)
	}
	trace := exact.Of(1)
	for _, op := range ops {
		trace = trace.Times(exact.Weight(op.Matrix().At(0, 0), op.Matrix().At(1, 0)))
	}
	if off := trace.Minus(exact.Of(1)).Abs(); !(off > 0 && off <= rounding) {
		t.Errorf("the trace is off by %g, and %g is allowed", off, rounding)
	}
}
