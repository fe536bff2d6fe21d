package channel

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// bothWays runs check with the protocol's own initial state, and with it given as a matrix.
func bothWays(p *schedule.Protocol, check func(o Options)) {
	check(Options{})
	check(Options{Initial: packed(p.Network, plainInitial(p))})
}

func TestPredictAgreesWithTheWholeState(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		want := analysed(t, p)
		bothWays(p, func(o Options) {
			got := must(Predict(t.Context(), p, o))
			allNear(t, "expectations", got.Expectations, want.Expectations, 1e-13)
			for node, rho := range got.Reduced {
				near(t, "error of a node's state", state.Distance(rho, want.Reduced[node]), 0, 1e-14)
			}
			near(t, "RSC", got.Consensus.RSC.Distance, want.Consensus.RSC.Distance, 1e-13)
			near(t, "SMC", got.Consensus.SMC.Distance, want.Consensus.SMC.Distance, 1e-13)
			near(t, "product", *got.Conserved.Product, *want.Conserved.Product, 1e-12)
			symmetric := o.Initial == nil && (p.Initial.Kind == schedule.GHZ || p.Initial.Kind == schedule.W)
			if symmetric {
				near(t, "purity", *got.Purity, *want.Purity, 1e-13)
				near(t, "SSC", got.Consensus.SSC.Distance, want.Consensus.SSC.Distance, 1e-13)
			} else if p.Network.Dimension == 2 && (got.Purity != nil || got.DistanceToLimit != nil || got.Consensus.SSC != nil) {
				t.Error("Predict guessed at the whole state")
			}
		})
	})
}

func TestCorrelatorsAndOutcomesMatchTheirDefinitions(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		if p.Schedule.Steps%3 == 0 {
			p.Schedule.Steps += 70 // long enough for a repeated step to be summed as a series
		}
		n, d, rho, projectors := p.Network, p.Network.Dimension, plainEvolve(p), outcomeProjectors(p)
		rng := rand.New(rand.NewPCG(p.Schedule.Seed, 2))
		a, b := randomHermitian(rng, d), randomHermitian(rng, d)
		bothWays(p, func(o Options) {
			correlators, pairs := must(Correlators(t.Context(), p, a, b, o)), must(PairOutcomes(t.Context(), p, o))
			single, whole := must(Outcomes(t.Context(), p, o)), must(Distribution(t.Context(), p, o))
			for range 8 {
				nodes, index := rng.Perm(n.Nodes), rng.IntN(len(whole))
				i, j, digits, all := nodes[0], nodes[1], digitsOf(n, index), map[int]linalg.Matrix{}
				for node, digit := range digits {
					all[node] = projectors[digit]
				}
				near(t, "correlator", correlators[i][j], plainExpect(n, rho, map[int]linalg.Matrix{i: a, j: b}), 1e-12)
				near(t, "one node", single[i][digits[i]], plainExpect(n, rho, map[int]linalg.Matrix{i: all[i]}), 1e-13)
				near(t, "two nodes", pairs.Probability(i, j, digits[i], digits[j]), plainExpect(n, rho, map[int]linalg.Matrix{i: all[i], j: all[j]}), 1e-13)
				near(t, "all nodes", whole[index], plainExpect(n, rho, all), 1e-13)
			}
		})
	})
}

func TestCorrelatorsRefuseOtherMatrices(t *testing.T) {
	p := workedExample(1)
	for _, m := range []linalg.Matrix{{}, linalg.Identity(3), linalg.Of(0, 1, 0, 0)} {
		if _, err := Correlators(t.Context(), p, m, p.Observable.Matrix, Options{}); err == nil {
			t.Errorf("%v was accepted", m)
		}
	}
}

// On a ring, a cosine is an eigenvector of the synchronous step.
func TestPredictThousandNodes(t *testing.T) {
	const n, steps = 1000, 100_000
	p := parse("{network: {nodes: %d, topology: ring}, initial: '0', schedule: {kind: synchronous, alpha: 0.3, steps: %d}}", n, steps)
	want, angle := make([]float64, n), 2*math.Pi*25/n
	for i := range want {
		p.Initial.Locals[i].Bloch = [3]float64{0, 0, math.Cos(angle * float64(i))}
		want[i] = math.Cos(angle*float64(i)) * math.Exp(steps*math.Log1p(-0.3/n*2*(1-math.Cos(angle))))
	}
	a := must(Predict(t.Context(), p, Options{}))
	allNear(t, "expectations", a.Expectations, want, 1e-13)
	near(t, "EC", a.Consensus.EC.Distance, 2*want[0], 1e-13)
	near(t, "RSC", a.Consensus.RSC.Distance, want[0], 1e-13)
}

func BenchmarkThousandNodes(b *testing.B) {
	for _, c := range [][2]string{{"path", "cyclic"}, {"ring", "random"}, {"path", "synchronous"}, {"star", "synchronous"}} {
		p := parse("{network: {nodes: 1000, topology: %s}, initial: 1+0r, schedule: {kind: %s, alpha: 0.3, steps: 100000}}", c[0], c[1])
		b.Run("nodes-"+c[0]+"-"+c[1], func(b *testing.B) {
			for b.Loop() {
				must(Predict(b.Context(), p, Options{}))
			}
		})
		b.Run("pairs-"+c[0]+"-"+c[1], func(b *testing.B) {
			for b.Loop() {
				must(PairOutcomes(b.Context(), p, Options{}))
			}
		})
	}
}
