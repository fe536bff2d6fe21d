package channel

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// plainOperation returns Σ K ρ K†, for operators on one node.
func plainOperation(n schedule.Network, rho linalg.Matrix, node int, operators []linalg.Matrix) linalg.Matrix {
	out := linalg.Zero(rho.Dim)
	for _, k := range operators {
		whole := linalg.Kron(linalg.Kron(linalg.Identity(1<<node), k), linalg.Identity(1<<(n.Nodes-1-node)))
		out = linalg.Add(out, linalg.Mul(whole, linalg.Mul(rho, linalg.Dagger(whole))))
	}
	return out
}

// withLocalOperations gives a protocol of qubits some, often along the axes, where few observables mix.
func withLocalOperations(p *schedule.Protocol, rng *rand.Rand) {
	if rng.IntN(2) == 0 {
		p.Observable, _ = schedule.Axis("z", 2)
	}
	for range 1 + rng.IntN(3) {
		o := schedule.Operation{Action: []schedule.Action{schedule.Reset, schedule.Rotate, schedule.Measure}[rng.IntN(3)]}
		if o.Bloch[rng.IntN(3)] = 1; rng.IntN(3) == 0 {
			o.Bloch = [3]float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
			floats.Scale(1/floats.Norm(o.Bloch[:], 2), o.Bloch[:])
		}
		if o.P, o.Angle = min(1, 1.2*rng.Float64()), rng.NormFloat64(); o.Action == schedule.Reset && rng.IntN(2) == 0 {
			floats.Scale(rng.Float64(), o.Bloch[:])
		}
		local := schedule.LocalOperation{Operation: o, Rate: 2 * rng.Float64()}
		if rng.IntN(3) > 0 {
			local.Nodes = []int{rng.IntN(p.Network.Nodes)}
		}
		p.Local = append(p.Local, local)
	}
}

func expectPairs(t *testing.T, p *schedule.Protocol, rho, a, b linalg.Matrix, got [][]float64) {
	t.Helper()
	for i, row := range got {
		for j := range row {
			if i != j {
				near(t, fmt.Sprint("pair ", i, j), row[j], plainExpect(p.Network, rho, map[int]linalg.Matrix{i: a, j: b}), 1e-12)
			}
		}
	}
}

func TestEveryPredictionFollowsLocalOperations(t *testing.T) {
	forRandomProtocols(t, func(t *testing.T, p *schedule.Protocol) {
		rng := rand.New(rand.NewPCG(p.Schedule.Seed, 2))
		p.Network.Dimension, p.Observable.Matrix = 2, randomHermitian(rng, 2)
		p.Initial = randomInitial(rng, p.Network)
		withLocalOperations(p, rng)
		ctx, n, o, sigma, want := t.Context(), p.Network, Options{}, p.Observable.Matrix, plainEvolve(p)
		rho := must(Evolve(ctx, p, o))
		near(t, "the state", state.Distance(rho, packed(n, want)), 0, 1e-13)

		whole, predicted := must(Analyse(ctx, p, rho, o)), must(Predict(ctx, p, o))
		allNear(t, "the nodes", predicted.Expectations, whole.Expectations, 1e-13)
		history := must(History(ctx, p, 3, false, o)).Expectations
		allNear(t, "the history's end", history[len(history)-1], whole.Expectations, 1e-13)
		if predicted.Purity != nil || predicted.Consensus.SSC != nil || predicted.DistanceToLimit != nil {
			t.Errorf("%+v was predicted without the whole state", predicted)
		}
		if start := must(Predict(ctx, p.WithSteps(0), o)); predicted.Consensus.SMC != nil {
			near(t, "SMC", predicted.Consensus.SMC.Distance, whole.Consensus.SMC.Distance, 1e-13)
			near(t, "the mean", start.Conserved.Mean, whole.Conserved.Mean, 1e-13)
			near(t, "the product", *start.Conserved.Product, *whole.Conserved.Product, 1e-12)
		}

		expectPairs(t, p, want, sigma, sigma, must(Correlators(ctx, p, sigma, sigma, o)))
		other := randomHermitian(rng, 2)
		expectPairs(t, p, want, sigma, other, must(Correlators(ctx, p, sigma, other, o)))
		projectors, pairs := outcomeProjectors(p), must(PairOutcomes(ctx, p, o))
		near(t, "a pair's outcome", pairs.Probability(0, 1, 1, 0), plainExpect(n, want, map[int]linalg.Matrix{0: projectors[1], 1: projectors[0]}), 1e-13)
		for outcome, probability := range must(Distribution(ctx, p, o)) {
			each := map[int]linalg.Matrix{}
			for node, digit := range digitsOf(n, outcome) {
				each[node] = projectors[digit]
			}
			near(t, "an outcome", probability, plainExpect(n, want, each), 1e-13)
		}

		picture := must(Heisenberg(ctx, p, "x0*y1 + 2*z1", 2, o))
		value := plainValue(n, want, picture.Observable)
		near(t, "the observable's value", picture.Values[len(picture.Values)-1], value, 1e-13)
		near(t, "the evolved observable", plainValue(n, plainInitial(p), picture.Evolved), value, 1e-13)
	})
}

// Nine nodes take several tiles, which five do not.
func TestLocalOperationsOnATiledState(t *testing.T) {
	p := parse(`{network: {nodes: 9, topology: ring}, initial: w, schedule: {rounds: 2}, observable: y,
  local: [{nodes: [0, 8], reset: r, p: 0.4}, {nodes: all, rotate: x, angle: 0.7}, {nodes: 4, measure: z, p: 0.5}]}`)
	rho, sigma := must(Evolve(t.Context(), p, Options{})), p.Observable.Matrix
	got := must(Correlators(t.Context(), p.WithSteps(0), sigma, sigma, Options{Initial: rho}))
	for i, row := range must(Correlators(t.Context(), p, sigma, sigma, Options{})) {
		allNear(t, "the pairs", got[i], row, 1e-13)
	}
}

// On two nodes with α = ½, a round leaves 1 - p/2 of the mean's distance from the stubborn state.
func TestAStubbornNodeInClosedForm(t *testing.T) {
	p := parse("{network: {nodes: 2, topology: path}, initial: 0, schedule: {rounds: 5}, observable: x, local: [{nodes: 0, reset: +, p: 0.4}]}")
	left := math.Pow(0.8, 4)
	allNear(t, "⟨x⟩", must(Predict(t.Context(), p, Options{})).Expectations, []float64{1 - 0.6*left, 1 - left}, 1e-15)
	f := must(Plan(t.Context(), p, PlanOptions{}))
	near(t, "the rate", f.Rate, -math.Log(0.8), 1e-9)
	if want := int(math.Ceil(math.Log(1e-3/(2*math.Sqrt2)) / math.Log(0.8))); *f.StepsNeeded != want || f.Guarantee != Bound || f.BestWeights != nil {
		t.Errorf("got %+v with %d steps, want a bound of %d", f, *f.StepsNeeded, want)
	}
}

func TestStubbornNodesTakeEveryNodeToTheirState(t *testing.T) {
	for _, c := range []struct{ network, kind, local, limit string }{
		{"topology: path", "cyclic", "{nodes: 0, reset: +}, {nodes: all, rotate: x, angle: 1}, {nodes: 2, measure: x}", "+"},
		{"topology: star", "random", "{nodes: [1, 3], reset: {bloch: [0, 0.5, 0]}, p: 0.3}, {nodes: 0, reset: 1, p: 0}", "{default: {bloch: [0, 0.5, 0]}}"},
		{"edges: [[0, 1], [2, 3]]", "matching", "{nodes: 1, reset: l}, {nodes: 2, reset: 1, p: 0.5}", "ll11"},
		{"topology: ring", "synchronous", "{nodes: 3, reset: 1}", "1"},
	} {
		ctx, o := t.Context(), Options{}
		p := parse("{network: {nodes: 4, %s}, initial: ghz, schedule: {kind: %s, alpha: 0.3}, local: [%s]}", c.network, c.kind, c.local)
		want := packed(p.Network, plainInitial(parse("{network: {nodes: 4}, initial: %s}", c.limit)))
		near(t, "the limit", state.Distance(must(Limit(ctx, p, o)), want), 0, 1e-15)
		distance := func(steps int) float64 {
			return state.Distance(packed(p.Network, plainEvolve(p.WithSteps(steps))), want)
		}
		first, enough := must(Until(ctx, p, 0.01, o)), *must(Plan(ctx, p, PlanOptions{Epsilon: 0.01})).StepsNeeded
		if !(distance(first) <= 0.01 && distance(first-1) > 0.01 && distance(enough) <= 0.01 && first <= enough && enough < 3*first) {
			t.Errorf("%s: until gives %d steps, and plan %d", c.kind, first, enough)
		}
		p = p.WithSteps(7)
		near(t, "the distance", *must(Analyse(ctx, p, must(Evolve(ctx, p, o)), o)).DistanceToLimit, distance(7), 1e-14)
		allNear(t, "the distances", must(History(ctx, p, 2, true, o)).DistanceToLimit, []float64{distance(0), distance(7)}, 1e-14)
		picture := must(Heisenberg(ctx, p, "x0*x1 + y0 + z3", 0, o))
		near(t, "an observable's limit", *picture.LimitValue, plainValue(p.Network, plainEvolve(p.WithSteps(10*enough)), picture.Observable), 1e-9)
	}
}

func TestNoLimitIsClaimedWhereNoneIsKnown(t *testing.T) {
	for text, reason := range map[string]string{
		"topology: path}, local: [{nodes: all, rotate: x, angle: 1}":                      "no node is reset",
		"topology: path}, local: [{nodes: 0, reset: +}, {nodes: 2, reset: 0}":             `"reset" on node 2 changes`,
		"topology: path}, local: [{nodes: 0, reset: +}, {nodes: 1, measure: z, p: 1e-15}": `"measure" on node 1 changes`,
		"topology: path}, local: [{nodes: 0, reset: +}, {nodes: 1, rotate: y, angle: 1}":  `"rotate" on node 1 changes`,
		"edges: [[0, 1]]}, local: [{nodes: 0, reset: +}":                                  "node 2 is not connected",
		"edges: [[0, 1], {nodes: [1, 2], alpha: 1}]}, local: [{nodes: 0, reset: +}":       "sure to move",
	} {
		ctx, o := t.Context(), Options{}
		p := parse("{initial: 0, schedule: {rounds: 2}, network: {nodes: 3, %s]}", text)
		f := must(Plan(ctx, p, PlanOptions{}))
		for _, said := range []any{CheckLimit(p), errorOf(Limit(ctx, p, o)), errorOf(Until(ctx, p, 0.1, o)), f.Notes} {
			if !strings.Contains(fmt.Sprint(said), reason) {
				t.Errorf("got %q, want %q", said, reason)
			}
		}
		a, picture := must(Analyse(ctx, p, must(Evolve(ctx, p, o)), o)), must(Heisenberg(ctx, p, "z0 + z1 + z2", 0, o))
		if f.StepsNeeded != nil || f.BestGap != nil || a.DistanceToLimit != nil || must(History(ctx, p, 0, true, o)).DistanceToLimit != nil ||
			picture.Limit != nil || picture.LimitValue != nil || picture.Conserved {
			t.Errorf("%s: got %+v, %+v and %+v", text, f, a, picture)
		}
		var again Conserved
		stored := must(json.Marshal(a.Conserved))
		if err := json.Unmarshal(stored, &again); err != nil || string(stored) != `{"mean":null,"product":null}` || !math.IsNaN(again.Mean) {
			t.Errorf("conserved: %s", stored)
		}
	}
}

func TestWhatALocalOperationLeavesAloneIsStillConserved(t *testing.T) {
	p := parse("{network: {nodes: 4, topology: path}, initial: 1000, schedule: {rounds: 2}, local: [{nodes: 1, rotate: z, angle: 1}, {nodes: 2, measure: z}]}")
	near(t, "the mean", must(Predict(t.Context(), p, Options{})).Conserved.Mean, 0.5, 1e-15)
	if picture := must(Heisenberg(t.Context(), p, "z0 + z1 + z2 + z3", 0, Options{})); !picture.Conserved || !*picture.AverageReached {
		t.Errorf("got %+v", picture)
	}
}
