package channel

import (
	"strings"
	"testing"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
)

// plainValue evaluates terms on up to ten nodes.
func plainValue(n schedule.Network, rho linalg.Matrix, terms []Term) float64 {
	total := 0.0
	for _, term := range terms {
		operators := map[int]linalg.Matrix{}
		for factor := range strings.SplitSeq(term.Product, "*") {
			if axis, ok := schedule.Axis(factor[:1], n.Dimension); ok {
				operators[int(factor[1]-'0')] = axis.Matrix
			}
		}
		total += term.Coefficient * plainExpect(n, rho, operators)
	}
	return total
}

func TestHeisenbergIsDualToEvolve(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		if p.Schedule.Steps%4 == 0 {
			p.Schedule.Steps += 70
		}
		n, before := p.Network, plainInitial(p)
		observable := []Term{{2, "1"}, {1, "x0*y1"}, {-0.5, "z1"}}
		picture := must(Heisenberg(t.Context(), p, "x0*y1 - z1/2 + 2", 2, Options{}))
		final, limit := plainValue(n, plainEvolve(p), observable), plainValue(n, plainAverage(n, before, possibleSteps(p)), observable)
		allNear(t, "values", picture.Values, []float64{plainValue(n, before, observable), final}, 1e-13)
		near(t, "evolved", plainValue(n, before, picture.Evolved), final, 1e-13)
		near(t, "limit", plainValue(n, before, picture.Limit), limit, 1e-13)
		near(t, "limit value", *picture.LimitValue, limit, 1e-13)
	})
}

func TestAverageConsensus(t *testing.T) {
	split := parse("{network: {nodes: 4, edges: [[0, 1], [2, 3]]}, initial: '1010', schedule: {steps: 3}}")
	for _, c := range []struct {
		p                  *schedule.Protocol
		text               string
		conserved, reached bool
	}{
		{workedExample(3), "(z0 + z1 + z2 + z3)/4", true, true},
		{workedExample(3), "XIII + IXII + IIXI + IIIX + 1", true, true},
		{workedExample(3), "ZZZZ", true, false},
		{workedExample(3), "z0", false, false},
		{workedExample(3), "z0 + z1 + z2 + 1.001*z3", false, false},
		{split, "z0 + z1", true, false},
		{split, "z0 + z1 + z2 + z3", true, false},
	} {
		if got := must(Heisenberg(t.Context(), c.p, c.text, 0, Options{})); got.Conserved != c.conserved || *got.AverageReached != c.reached {
			t.Errorf("%s: conserved %t and reached %t", c.text, got.Conserved, *got.AverageReached)
		}
	}
}

func TestHeisenbergOnThousandNodes(t *testing.T) {
	p := parse("{network: {nodes: 1000, topology: path}, initial: '1000', schedule: {steps: 100000}}")
	picture := must(Heisenberg(t.Context(), p, "z500", 2, Options{}))
	near(t, "value", picture.Values[1], must(Predict(t.Context(), p, Options{})).Expectations[500], 1e-13)
	near(t, "limit", *picture.LimitValue, 0.5, 1e-13)
	if testing.Short() {
		return
	}
	if picture = must(Heisenberg(t.Context(), p, strings.Repeat("ZI", 500), 2, Options{})); picture.Evolved != nil || picture.LimitValue != nil {
		t.Error("an observable that spreads over 10³⁰⁰ products was followed")
	}
}
