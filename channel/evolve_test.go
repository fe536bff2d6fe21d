package channel

import (
	"context"
	"errors"
	"math/bits"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

func workedExample(steps int) *schedule.Protocol {
	return parse("{network: {nodes: 4, topology: path}, initial: '1010', schedule: {steps: %d}}", steps)
}

func analysed(t *testing.T, p *schedule.Protocol) *Analysis {
	return must(Analyse(t.Context(), p, must(Evolve(t.Context(), p, Options{})), Options{}))
}

func TestMemoryDoesNotGrowWithTheSteps(t *testing.T) {
	const steps = 500_000 // a list of them takes 32 MB
	p := parse("{network: {nodes: 2, topology: path}, initial: 1+, schedule: {steps: %d}}", steps)
	var before, during runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	must(Evolve(t.Context(), p, Options{Progress: func(done, _ int) {
		if done > steps/2 && during.NumGC == 0 {
			runtime.GC()
			runtime.ReadMemStats(&during)
		}
	}}))
	if during.NumGC == 0 || during.HeapAlloc > before.HeapAlloc+8<<20 {
		t.Errorf("the heap went from %d to %d bytes", before.HeapAlloc, during.HeapAlloc)
	}
}

func TestEvolveAndLimitMatchTheirDefinitions(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		n := p.Network
		near(t, "error of the final state", state.Distance(must(Evolve(t.Context(), p, Options{})), packed(n, plainEvolve(p))), 0, 1e-14)
		limit := packed(n, plainAverage(n, plainInitial(p), possibleSteps(p)))
		near(t, "error of the limit", state.Distance(must(Limit(t.Context(), p, Options{})), limit), 0, 1e-14)
		near(t, "distance to the limit", *analysed(t, p).DistanceToLimit, state.Distance(packed(n, plainEvolve(p)), limit), 1e-14)
	})
}

func TestWorkedExample(t *testing.T) {
	p := workedExample(3)
	allNear(t, "expectations after 3 steps", analysed(t, p).Expectations, []float64{0, -0.5, 0.25, 0.25}, 1e-15)

	limit := must(Limit(t.Context(), p, Options{}))
	want := state.FromEntries(4, 2, func(row, col int) complex128 {
		if row == col && bits.OnesCount(uint(row)) == 2 {
			return 1.0 / 6
		}
		return 0
	})
	near(t, "error of the limit", state.Distance(limit, want), 0, 1e-15)
	a := analysed(t, workedExample(300))
	allNear(t, "final expectations", a.Expectations, make([]float64, 4), 1e-15)
	if !a.Consensus.SSC.Holds || a.Consensus.SMC.Holds {
		t.Errorf("SSC %v and SMC %v, want only the first", a.Consensus.SSC, a.Consensus.SMC)
	}
}

func TestStepsConserveAndContract(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		p.Schedule.Steps = 0
		before := analysed(t, p)
		for p.Schedule.Steps = 1; p.Schedule.Steps < 5; p.Schedule.Steps++ {
			after := analysed(t, p)
			near(t, "mean", after.Conserved.Mean, before.Conserved.Mean, 1e-13)
			near(t, "product", *after.Conserved.Product, *before.Conserved.Product, 1e-12)
			near(t, "SMC", after.Consensus.SMC.Distance, before.Consensus.SMC.Distance, 1e-13)
			if *after.DistanceToLimit > *before.DistanceToLimit+1e-15 || *after.Purity > *before.Purity+1e-14 {
				t.Errorf("step %d raised the distance to the limit or the purity", p.Schedule.Steps)
			}
			before = after
		}
	})
}

func TestSynchronousIsTheMeanOfRandom(t *testing.T) {
	p := parse(`{network: {nodes: 3, edges: [{nodes: [0, 1], weight: 3}, {nodes: [1, 2], alpha: 0.9}]},
  initial: 1+r, schedule: {kind: synchronous, alpha: 0.3, steps: 4}}`)
	want := must(Evolve(t.Context(), p, Options{}))
	const seeds = 4000
	p.Schedule.Kind = schedule.Random
	mean, variance := state.New(3, 2), 0.0
	for p.Schedule.Seed = range seeds {
		rho := must(Evolve(t.Context(), p, Options{}))
		for i, v := range rho.Packed {
			mean.Packed[i] += v / seeds
		}
		variance += state.Distance(rho, want) * state.Distance(rho, want) / seeds
	}
	if miss := state.Distance(mean, want); variance < 0.01 || miss*miss > 25*variance/seeds {
		t.Errorf("the mean is %g away, with a variance of %g for one seed", miss, variance)
	}
}

func TestGivenInitialState(t *testing.T) {
	p := workedExample(5)
	given, want := must(initialState(t.Context(), p, Options{}, 1)), must(Evolve(t.Context(), p, Options{}))
	kept := slices.Clone(given.Packed)
	p.Initial = schedule.Initial{Kind: schedule.Prepared}
	near(t, "error", state.Distance(must(Evolve(t.Context(), p, Options{Initial: given})), want), 0, 0)
	allNear(t, "the given state", given.Packed, kept, 0)
	for _, wrong := range []*state.Density{nil, state.New(3, 2), state.New(4, 3)} {
		if _, err := Evolve(t.Context(), p, Options{Initial: wrong}); err == nil {
			t.Error("a missing or misshapen state was accepted")
		}
	}
}

func TestOneNode(t *testing.T) {
	for initial, want := range map[string][3]float64{"ghz": {1, 0, 0}, "w": {0, 0, -1}, "r": {0, 1, 0}} {
		p := parse("{network: {nodes: 1, topology: path}, initial: %s, schedule: {steps: 0}}", initial)
		for _, a := range []*Analysis{analysed(t, p), must(Predict(t.Context(), p, Options{}))} {
			allNear(t, initial, a.Bloch[0][:], want[:], 1e-15)
			near(t, "SMC", a.Consensus.SMC.Distance, 0, 1e-15)
		}
		near(t, "outcome 0", must(PairOutcomes(t.Context(), p, Options{})).Nodes[0][0], (1+want[2])/2, 1e-15)
		if *must(Plan(t.Context(), p, PlanOptions{})).StepsNeeded != 0 || must(Until(t.Context(), p, 1e-9, Options{})) != 0 || !GroupOf(p).Full {
			t.Error("one node is in consensus from the start")
		}
	}
}

func TestEvolveRefusesAndStops(t *testing.T) {
	var tooLarge *memory.TooLarge
	for _, nodes := range []int{30, 1000} {
		p := parse("{network: {nodes: %d, topology: ring}, initial: w, schedule: {steps: 1}}", nodes)
		if _, err := Evolve(t.Context(), p, Options{}); !errors.As(err, &tooLarge) {
			t.Errorf("%d nodes: %v", nodes, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Evolve(ctx, workedExample(5000), Options{Progress: func(int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func BenchmarkEvolveAndAnalyse(b *testing.B) {
	for _, c := range [][2]string{{"path", "cyclic"}, {"ring", "random"}, {"star", "cyclic"}, {"complete", "random"}, {"path", "synchronous"}} {
		steps := 66
		if c[1] == "synchronous" {
			steps = 6
		}
		p := parse("{network: {nodes: 12, topology: %s}, initial: 1+0r, schedule: {kind: %s, alpha: 0.3, steps: %d}}", c[0], c[1], steps)
		b.Run(c[0]+"-"+c[1], func(b *testing.B) {
			for b.Loop() {
				must(Analyse(b.Context(), p, must(Evolve(b.Context(), p, Options{})), Options{}))
			}
		})
	}
}

func TestAStateThatDoesNotFillItsShapeIsRefused(t *testing.T) {
	p := must(schedule.Parse("test.yaml", "network: {nodes: 2, topology: path}\ninitial: '10'\nschedule: {steps: 1}"))
	short := &state.Density{Nodes: 2, Levels: 2, Packed: make([]float64, 4)}
	_, evolving := Evolve(t.Context(), p, Options{Initial: short})
	_, analysing := Analyse(t.Context(), p, short, Options{})
	for _, err := range []error{evolving, analysing} {
		if err == nil || !strings.Contains(err.Error(), "4 entries") {
			t.Errorf("got %v", err)
		}
	}
}
