package channel

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qgossip/qgossip/channel/internal/tensor"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

func TestPlanMatchesClosedForms(t *testing.T) {
	const alpha = 0.3
	for _, nodes := range []int{2, 3, 4, 11, 60, 1000} {
		n := float64(nodes)
		for topology, want := range map[string][2]float64{
			"path":     {2 * (1 - math.Cos(math.Pi/n)) / (n - 1), 12 / (n * (n*n - 1))},
			"star":     {1 / (n - 1), 1 / (n - 1)},
			"complete": {2 / (n - 1), 2 / (n - 1)},
		} {
			if topology == "star" && nodes == 2 || topology == "complete" && nodes == 1000 {
				continue
			}
			p := parse("{network: {nodes: %d, topology: %s}, initial: '1', schedule: {kind: random, alpha: %g, steps: 1}}", nodes, topology, alpha)
			f, name := must(Plan(t.Context(), p, PlanOptions{})), fmt.Sprint(topology, " of ", nodes)
			near(t, "relative gap of a "+name, f.Gap/alpha/want[0], 1, 1e-9)
			near(t, "relative best gap of a "+name, *f.BestGap/alpha/want[1], 1, 1e-5)
			if !f.BestConverged || *f.BestGapBound < alpha*want[1]*(1-1e-12) {
				t.Errorf("%s: converged %t, with the bound %g", name, f.BestConverged, *f.BestGapBound)
			}
			for i := 0; topology == "path" && i < nodes-1; i++ {
				k := float64(i + 1)
				near(t, "relative weight on a "+name, f.BestWeights[i]/(6*k*(n-k)/(n*(n*n-1))), 1, 1e-3)
			}
		}
	}
}

// The theorem of Caputo, Liggett and Richthammer, on the whole 4ⁿ-dimensional step.
func TestGapIsThatOfTheWholeDynamics(t *testing.T) {
	p := parse(`{network: {nodes: 4, edges: [{nodes: [0, 1], weight: 3}, {nodes: [1, 2], alpha: 0.9}, [2, 3], [1, 3]]},
  initial: '1', schedule: {kind: synchronous, alpha: 0.3, steps: 1}}`)
	const size, invariants = 256, 35
	whole := mat.NewSymDense(size, nil)
	for i := range size {
		column := tensor.Tensor{Data: make([]float64, size), Nodes: 4, Base: 4}
		column.Data[i] = 1
		must(advance(t.Context(), &column, slices.Values(must(p.Steps()))))
		for j, v := range column.Data {
			whole.SetSym(i, j, v)
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(whole, false)
	near(t, "gap", must(Plan(t.Context(), p, PlanOptions{})).Gap, 1-eigen.RawValues()[size-1-invariants], 1e-12)
	near(t, "lowest eigenvalue", eigen.RawValues()[0], 1-2*meanAlpha(repertoire(p)), 1e-12)
}

// Every sequence of up to five draws, with its probability.
func TestRandomRateBoundsTheMeanSquare(t *testing.T) {
	p := parse(`{network: {nodes: 3, edges: [{nodes: [0, 1], weight: 3}, {nodes: [1, 2], alpha: 0.9}]},
  initial: '100', schedule: {kind: random, alpha: 0.3, steps: 1}}`)
	limit, squares := must(Limit(t.Context(), p, Options{})), make([]float64, 6)
	var follow func(rho linalg.Matrix, done int, chance float64)
	follow = func(rho linalg.Matrix, done int, chance float64) {
		squares[done] += chance * math.Pow(state.Distance(packed(p.Network, rho), limit), 2)
		for _, in := range p.Interactions() {
			if done+1 < len(squares) {
				follow(plainStep(p.Network, rho, in.Step), done+1, chance*in.Share)
			}
		}
	}
	follow(plainInitial(p), 0, 1)
	factor := math.Exp(-2 * must(Plan(t.Context(), p, PlanOptions{})).Rate)
	for done := 1; done < len(squares); done++ {
		if squares[done] > factor*squares[done-1] {
			t.Errorf("the mean squares %v do not shrink by %g", squares, factor)
		}
	}
	// The weights 2α(1-α)p are a = 0.315 and b = 0.045, and λ₂ = a + b - √(a² - ab + b²).
	near(t, "factor", factor, 1-0.36+math.Sqrt(0.315*0.315-0.315*0.045+0.045*0.045), 1e-12)
}

func TestPlannedStepsAreEnough(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		const epsilon = 1e-6
		f, needed := must(Plan(t.Context(), p, PlanOptions{Epsilon: epsilon})), must(Until(t.Context(), p, epsilon, Options{}))
		slack := 1.0
		if f.Guarantee == Estimate && drawsSteps(p) {
			slack = 1.5
		}
		if f.StepsNeeded == nil || float64(needed) > slack*float64(*f.StepsNeeded) {
			t.Errorf("%d steps were needed: %s", needed, must(json.Marshal(f)))
		}
	})
}

func TestPlannedStepsAreNotTooMany(t *testing.T) {
	for _, c := range []struct {
		schedule  string
		guarantee Guarantee
		excess    float64
	}{
		{"kind: synchronous", Bound, 1.2},
		{"kind: synchronous, alpha: 0.99", Bound, 1.3},
		{"kind: random", Likely, 2.5},
		{"kind: cyclic", Estimate, 1.2},
		{"kind: cyclic, alpha: 0.9", Estimate, 1.2},
		{"kind: matching", Estimate, 1.2},
		{"kind: matching, order: random", Estimate, 1.4},
	} {
		p := parse("{network: {nodes: 4, topology: path}, initial: 1+0r, schedule: {until: 1e-9, %s}}", c.schedule)
		f, needed := must(Plan(t.Context(), p, PlanOptions{})), must(Until(t.Context(), p, 1e-9, Options{}))
		if f.Guarantee != c.guarantee || float64(*f.StepsNeeded) > c.excess*float64(needed) {
			t.Errorf("%s: %d steps (%s), and %d were needed", c.schedule, *f.StepsNeeded, f.Guarantee, needed)
		}
	}
}

// One round on a hypercube gives every node the mean, and leaves correlations behind.
func TestEstimateLooksBeyondOneNode(t *testing.T) {
	p := parse("{network: {nodes: 8, topology: path}, initial: 1+0r0+11, schedule: {steps: 12}}")
	p.Network.Edges = nil
	for bit := 1; bit < 8; bit *= 2 {
		for node := range 8 {
			if node&bit == 0 {
				p.Network.Edges = append(p.Network.Edges, schedule.Edge{Nodes: [2]int{node, node + bit}, Weight: 1})
			}
		}
	}
	near(t, "RSC after a round", analysed(t, p).Consensus.RSC.Distance, 0, 1e-15)
	planned, needed := *must(Plan(t.Context(), p, PlanOptions{Epsilon: 1e-9})).StepsNeeded, must(Until(t.Context(), p, 1e-9, Options{}))
	if planned < needed || planned > 2*needed {
		t.Errorf("planned %d steps, and %d were needed", planned, needed)
	}
}

// A cyclic sweep of a long path has α/(1-α) times the rate of the Laplacian with unit weights.
func TestEstimateOnALongPath(t *testing.T) {
	for _, n := range []float64{30, 300} {
		p := parse("{network: {nodes: %g, topology: path}, initial: '10', schedule: {alpha: 0.3, steps: 1}}", n)
		want := 0.3 / 0.7 * 2 * (1 - math.Cos(math.Pi/n)) / (n - 1)
		near(t, "relative rate", must(Plan(t.Context(), p, PlanOptions{SkipWeights: true})).Rate/want, 1, 0.01)
		if testing.Short() {
			return
		}
	}
}

func TestPlanAtTheEdges(t *testing.T) {
	plan := func(network, schedule string) *Forecast {
		f := must(Plan(t.Context(), parse("{network: {%s}, initial: '1', schedule: {steps: 0, %s}}", network, schedule), PlanOptions{}))
		must(json.Marshal(f))
		return f
	}
	if f := plan("nodes: 5, edges: [[0, 1], [2, 3]]", "kind: synchronous"); f.Gap != 0 || f.BestWeights != nil || *f.StepsNeeded != 10 {
		t.Errorf("two pairs halve their distance each step: %+v", f)
	}
	if f := plan("nodes: 3, edges: [[0, 1], {nodes: [1, 2], weight: 0}]", "kind: random"); f.Gap != 0 || !(math.Abs(*f.BestGap-0.25) <= 1e-9) {
		t.Errorf("an unused edge can be given weight: %+v", f)
	}
	if f := plan("nodes: 2, topology: path", "kind: synchronous"); *f.StepsNeeded != 1 {
		t.Errorf("two nodes agree in one step: %+v", f)
	}
	if f := plan("nodes: 3, topology: path", "alpha: 0"); f.Gap != 0 || *f.StepsNeeded != 0 {
		t.Errorf("nothing moves: %+v", f)
	}
	for _, schedule := range []string{"alpha: 1", "alpha: 1, kind: random", "alpha: 1, kind: synchronous", "alpha: 1e-300, kind: random"} {
		if f := plan("nodes: 3, topology: path", schedule); f.StepsNeeded != nil {
			t.Errorf("%s: %d steps", schedule, *f.StepsNeeded)
		}
	}
	if _, err := Plan(t.Context(), workedExample(1), PlanOptions{Epsilon: -1}); err == nil {
		t.Error("a negative distance was accepted")
	}
}

func BenchmarkPlanThousandNodes(b *testing.B) {
	for _, network := range []string{"topology: path", "topology: grid, rows: 25, cols: 40", "topology: complete"} {
		for _, kind := range []string{"random", "cyclic"} {
			p := parse("{network: {nodes: 1000, %s}, initial: '10', schedule: {kind: %s, steps: 1}}", network, kind)
			b.Run(network+"-"+kind, func(b *testing.B) {
				for b.Loop() {
					must(Plan(b.Context(), p, PlanOptions{}))
				}
			})
		}
	}
}
