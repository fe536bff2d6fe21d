package channel

import (
	"math"
	"testing"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

func TestExampleOneOfThePaper(t *testing.T) {
	mixed, plus := linalg.Diagonal(0.5, 0.5), linalg.Of(0.5, 0.5, 0.5, 0.5)
	ghz := func(nodes int) linalg.Matrix {
		return plainInitial(parse("{network: {nodes: %d, topology: path}, initial: ghz, schedule: {steps: 0}}", nodes))
	}
	p := parse("{network: {nodes: 3, topology: path}, initial: '000', schedule: {steps: 0}}")
	for name, c := range map[string]struct {
		rho  linalg.Matrix
		want [4]bool // EC, RSC, SSC, SMC
	}{
		"A": {linalg.Kron(mixed, linalg.Kron(plus, plus)), [4]bool{true}},
		"B": {linalg.Kron(mixed, ghz(2)), [4]bool{true, true}},
		"C": {linalg.Scale(0.125, linalg.Identity(8)), [4]bool{true, true, true}},
		"D": {linalg.Diagonal(0.5, 0, 0, 0, 0, 0, 0, 0.5), [4]bool{true, true, true, true}},
		"E": {plainInitial(p), [4]bool{true, true, true, true}},
		"F": {ghz(3), [4]bool{true, true, true, true}},
	} {
		a := must(Analyse(t.Context(), p, packed(p.Network, c.rho), Options{})).Consensus
		if got := [4]bool{a.EC.Holds, a.RSC.Holds, a.SSC.Holds, a.SMC.Holds}; got != c.want {
			t.Errorf("state %s: %v, want %v", name, got, c.want)
		}
	}
}

func TestAnalysisMatchesItsDefinitions(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		n, rho, a := p.Network, plainEvolve(p), analysed(t, p)
		var swaps []schedule.Step
		rsc, smc, everywhere := 0.0, 1.0, map[int]linalg.Matrix{}
		for i := range n.Nodes {
			near(t, "expectation", a.Expectations[i], plainExpect(n, rho, map[int]linalg.Matrix{i: p.Observable.Matrix}), 1e-13)
			for j := range i {
				swaps = append(swaps, schedule.Exchange(i, j, 1))
				rsc = max(rsc, state.TraceDistance(a.Reduced[i], a.Reduced[j]))
			}
			for k, name := range []string{"x", "y", "z"} {
				if axis, _ := schedule.Axis(name, 2); n.Dimension == 2 {
					near(t, name, a.Bloch[i][k], plainExpect(n, rho, map[int]linalg.Matrix{i: axis.Matrix}), 1e-13)
				}
			}
		}
		onEvery := func(m linalg.Matrix) float64 {
			for i := range n.Nodes {
				everywhere[i] = m
			}
			return plainExpect(n, rho, everywhere)
		}
		for _, projector := range outcomeProjectors(p) {
			smc -= onEvery(projector)
		}
		near(t, "RSC", a.Consensus.RSC.Distance, rsc, 1e-14)
		near(t, "SSC", a.Consensus.SSC.Distance, state.Distance(packed(n, rho), packed(n, plainAverage(n, rho, swaps))), 1e-14)
		near(t, "SMC", a.Consensus.SMC.Distance, smc, 1e-13)
		near(t, "product", *a.Conserved.Product, onEvery(p.Observable.Matrix), 1e-12)
		near(t, "purity", *a.Purity, plainExpect(schedule.Network{Nodes: 1}, rho, map[int]linalg.Matrix{0: rho}), 1e-13)
	})
}

func TestDegenerateObservable(t *testing.T) {
	for initial, want := range map[string]float64{"010": 0, "+1r": 0, "222": 0, "012": 1} {
		p := parse(`{network: {nodes: 3, topology: path, dimension: 3}, initial: '%s', schedule: {steps: 2},
  observable: {matrix: [[1, 0, 0], [0, 1, 0], [0, 0, -1]]}}`, initial)
		near(t, "SMC of "+initial, analysed(t, p).Consensus.SMC.Distance, want, 1e-15)
	}
}

// Each step on two nodes multiplies the distance by 1-2α.
func TestDistancesAreAccurateNearZero(t *testing.T) {
	a := analysed(t, parse("{network: {nodes: 2, topology: path}, initial: '10', schedule: {alpha: 0.25, steps: 43}}"))
	left := math.Pow(0.5, 43)
	got := []float64{*a.DistanceToLimit, a.Consensus.SSC.Distance, a.Consensus.EC.Distance, a.Consensus.RSC.Distance}
	allNear(t, "distances", got, []float64{left / math.Sqrt2, left / math.Sqrt2, 2 * left, left}, 1e-15)

	p := parse("{network: {nodes: 9, topology: ring}, initial: ghz, schedule: {kind: synchronous, steps: 3}}")
	c := analysed(t, p).Consensus
	allNear(t, "GHZ", []float64{c.EC.Distance, c.RSC.Distance, c.SSC.Distance, c.SMC.Distance}, make([]float64, 4), 1e-14)
}
