package ledger

import (
	"strings"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/schedule"
)

// verdict gives the blocks to a ledger for the steps (0, 1), (2, 3) and (1, 2), and returns its complaint.
func verdict(t *testing.T, blocks []Block) string {
	t.Helper()
	claim := &Claim{
		Protocol: &schedule.Protocol{Network: schedule.Network{Nodes: 4, Dimension: 2}},
		Circuit:  circuit.New(7), Inputs: Span(0, 4), Outputs: Span(0, 4), Tolerance: 1e-8,
	}
	for i, pair := range [][2]int{{0, 1}, {2, 3}, {1, 2}} {
		claim.Steps = append(claim.Steps, schedule.Exchange(pair[0], pair[1], 0.5))
		claim.Circuit.Add(circuit.H.On(4+i), circuit.CSwap.On(4+i, pair[0], pair[1]))
	}
	claim.Circuit.Add(circuit.X.On(6))
	l, err := New(claim, Start{})
	for i := 0; i < len(blocks) && err == nil; i++ {
		err = l.Add(t.Context(), blocks[i])
	}
	if err == nil {
		err = l.Close(t.Context())
	}
	if err != nil {
		return err.Error()
	}
	if fault := l.Fault(); fault != nil {
		return fault.Reason
	}
	return "proved"
}

func TestALedgerTrustsNoProposal(t *testing.T) {
	step := func(s int, ops ...int) Block { return Block{Steps: []int{s}, Ops: ops} }
	a, b, c := step(0, 0, 1), step(1, 2, 3), step(2, 4, 5, 6)
	moves := func(at ...hint.Position) Block { return Block{At: at} }
	for _, test := range []struct {
		want   string
		blocks []Block
	}{
		{"proved", []Block{a, b, c}},
		{"proved", []Block{b, a, c}},
		{"proved", []Block{{Steps: []int{1, 0, 2}, Ops: Span(0, 7)}}},
		{"fails its own check", []Block{{Steps: []int{2, 1, 0}, Ops: Span(0, 7)}}},
		{"order of the operations", []Block{a, c, b}},
		{"order of the operations", []Block{step(0, 1, 0), b, c}},
		{"in two blocks", []Block{a, b, c, {Ops: []int{6}}}},
		{"in no block", []Block{a, b, step(2, 4, 5)}},
		{"fails its own check", []Block{step(1, 0, 1), step(0, 2, 3), c}},
		{"fails its own check", []Block{a, b, c, step(2)}},
		{"there is no step 3", []Block{a, b, c, step(3)}},
		{"one wire", []Block{a, b, c, moves(hint.Position{Datum: 0, Qubit: 1})}},
		{"fails its own check", []Block{a, b, c, moves(hint.Position{Datum: 0, Qubit: 1}, hint.Position{Datum: 1, Qubit: 0})}},
		{"cannot move", []Block{a, b, c, moves(hint.Position{Datum: 0, Qubit: 7})}},
		{"fails its own check", []Block{a, b, c, {Owes: []hint.Debt{{Qubit: 0, Angles: [3]float64{1e-7}}}}}},
		{"out of place", []Block{a, b, c, {Measures: []int{0}}}},
	} {
		if got := verdict(t, test.blocks); !strings.Contains(got, test.want) {
			t.Errorf("%v: want %q, got %q", test.blocks, test.want, got)
		}
	}
}
