package channel

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// plainDerivative is the right-hand side of the master equation.
func plainDerivative(p *schedule.Protocol, rho linalg.Matrix) linalg.Matrix {
	n, out := p.Network, linalg.Zero(rho.Dim)
	add := func(rate float64, after linalg.Matrix) {
		cmplxs.AddScaled(out.Data, complex(rate, 0), after.Data)
		cmplxs.AddScaled(out.Data, complex(-rate, 0), rho.Data)
	}
	for _, e := range n.Edges {
		add(e.Weight, plainStep(n, rho, schedule.Exchange(e.Nodes[0], e.Nodes[1], 1)))
	}
	for _, l := range p.Local {
		for _, node := range l.NodesOf(n) {
			if l.P = 1; l.Action != schedule.Rotate {
				add(l.Rate, plainOperation(n, rho, node, l.Kraus()))
				continue
			}
			// -i[σ, ρ] is the difference between a quarter turn each way.
			for _, sign := range []float64{1, -1} {
				l.Angle = sign * math.Pi / 2
				add(sign*l.Rate/2, plainOperation(n, rho, node, l.Kraus()))
			}
		}
	}
	return out
}

// plainFlow sums the exponential's series over short times.
func plainFlow(p *schedule.Protocol) linalg.Matrix {
	const parts, terms = 8, 28
	rho := plainInitial(p)
	for range parts {
		for k, term := 1, rho; k <= terms; k++ {
			term = linalg.Scale(complex(p.Time()/parts/float64(k), 0), plainDerivative(p, term))
			rho = linalg.Add(rho, term)
		}
	}
	return rho
}

func TestUnslicedDynamicsSolveTheMasterEquation(t *testing.T) {
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 3))
		nodes, levels := 1+rng.IntN(3), 2
		if seed%4 == 0 {
			nodes, levels = 3, 2+rng.IntN(2)
		}
		p := parse("{network: {nodes: %d, dimension: %d, topology: ring}, initial: 0, schedule: {kind: continuous, time: %v, rounds: 3}, local: [%s]}",
			nodes, levels, 2*rng.Float64(), map[bool]string{true: "{nodes: 0, measure: z, rate: 0}"}[nodes == 1])
		for i := range p.Network.Edges {
			p.Network.Edges[i].Weight = 2 * rng.Float64()
		}
		for p.Initial = randomInitial(rng, p.Network); nodes == 1 && p.Initial.Kind == schedule.W; {
			p.Initial = randomInitial(rng, p.Network)
		}
		if p.Observable.Matrix = randomHermitian(rng, levels); seed%4 != 0 {
			withLocalOperations(p, rng)
		}
		ctx, sigma, want := t.Context(), p.Observable.Matrix, plainFlow(p)
		near(t, "the state", state.Distance(must(UnslicedState(ctx, p, Options{})), packed(p.Network, want)), 0, 1e-12)
		expectPairs(t, p, want, sigma, sigma, must(UnslicedCorrelators(ctx, p, sigma, sigma, Options{})))
		values, slicingError, err := UnslicedExpectations(ctx, p, Options{})
		largest, sliced := 0.0, plainEvolve(p)
		for node, value := range must(values, err) {
			one := map[int]linalg.Matrix{node: sigma}
			near(t, "a node", value, plainExpect(p.Network, want, one), 1e-12)
			largest = max(largest, math.Abs(value-plainExpect(p.Network, sliced, one)))
		}
		near(t, "the slicing error", slicingError, largest, 1e-12)
	}
}

// A ring's modes decay at 2 - 2 cos(2πk/n), and a common drift only turns them.
func TestALongTimeOnALargeRingInClosedForm(t *testing.T) {
	const n, time, drift = 500, 3000.0, 0.01
	p := parse(`{network: {nodes: %d, topology: ring}, initial: {default: 0, nodes: {0: +}}, observable: x,
  schedule: {kind: continuous, time: %v, rounds: 1}, local: [{nodes: all, rotate: z, rate: %v}]}`, n, time, drift)
	values, _, err := UnslicedExpectations(t.Context(), p, Options{})
	for node, value := range must(values, err) {
		want := 0.0
		for k := range n {
			wave := 2 * math.Pi * float64(k) / n
			want += math.Exp(-time*(2-2*math.Cos(wave))) * math.Cos(wave*float64(node)) * math.Cos(drift*time) / n
		}
		near(t, "⟨x⟩", value, want, 1e-13)
	}
	if _, _, err := UnslicedExpectations(t.Context(), parse("{network: {nodes: 3, topology: path}, initial: 100, schedule: {kind: continuous, time: 1e30, rounds: 1}}"), Options{}); err == nil || fault.Of(err).Kind != fault.TooLarge {
		t.Errorf("an endless time: %v", err)
	}
}

func TestPlanGivesTheTime(t *testing.T) {
	const text = "{network: {nodes: %d, topology: path}, initial: 10, schedule: {kind: continuous, time: 1, rounds: 9}, local: [%s]}"
	f := must(Plan(t.Context(), parse(text, 6, ""), PlanOptions{}))
	gap := 2 - 2*math.Cos(math.Pi/6)
	allNear(t, "a path", []float64{f.Gap, *f.DecayRate, *f.TimeNeeded}, []float64{gap, gap, math.Log(1000) / gap}, 1e-8)

	// A reset at the edges' rate makes a path with one end held.
	f = must(Plan(t.Context(), parse(text, 6, "{nodes: 0, reset: +, rate: 1}"), PlanOptions{}))
	near(t, "a stubborn end", *f.DecayRate, 2-2*math.Cos(math.Pi/13), 1e-10)
	p := parse(text, 6, "{nodes: 0, reset: +, rate: 1}")
	p.Schedule.Slice = *f.TimeNeeded / 9
	if d := state.Distance(must(UnslicedState(t.Context(), p, Options{})), must(Limit(t.Context(), p, Options{}))); !(d <= 1e-3 && d > 1e-4) {
		t.Errorf("after the time needed the distance is %g", d)
	}

	p = parse(text, 6, "")
	p.Schedule.Slice = 0
	if f = must(Plan(t.Context(), p, PlanOptions{})); f.StepsNeeded != nil || f.TimeNeeded == nil || len(p.Warnings()) > 0 {
		t.Errorf("with no time: %+v, and the warnings %q", f, p.Warnings())
	}

	f = must(Plan(t.Context(), parse(text, 2, "{nodes: all, rotate: z, rate: 1}"), PlanOptions{}))
	if notes := strings.Join(f.Notes, "\n"); f.TimeNeeded != nil || f.DecayRate != nil || !strings.Contains(notes, "in a time of 3.454") {
		t.Errorf("under a drift: %+v", f)
	}
}

func TestRoundsForASlicingError(t *testing.T) {
	p := parse("{network: {nodes: 5, topology: path}, initial: 10000, schedule: {kind: continuous, time: 1.5, rounds: 2}}")
	rounds := must(RoundsFor(t.Context(), p, 1e-3, Options{}))
	_, enough, err := UnslicedExpectations(t.Context(), p.Resliced(rounds), Options{})
	_, tooFew, other := UnslicedExpectations(t.Context(), p.Resliced(rounds-1), Options{})
	if errors.Join(err, other) != nil || !(enough <= 1e-3 && tooFew > 1e-3) {
		t.Errorf("%d rounds leave %g, and one fewer %g", rounds, enough, tooFew)
	}
}

func TestUnslicedPairsOfManyLoneNodesAreProducts(t *testing.T) {
	p := parse(`{network: {nodes: 70}, initial: {default: +, nodes: {40: r}}, schedule: {kind: continuous, time: 1, rounds: 1}, observable: x,
  local: [{nodes: all, rotate: z, rate: 0.5}, {nodes: [3, 69], reset: 0, rate: 2}]}`)
	x := slices.Repeat([]float64{math.Cos(0.5)}, 70)
	x[3], x[40], x[69] = x[3]*math.Exp(-2), -math.Sin(0.5), x[69]*math.Exp(-2)
	for i, row := range must(UnslicedCorrelators(t.Context(), p, p.Observable.Matrix, p.Observable.Matrix, Options{})) {
		want := floats.ScaleTo(make([]float64, len(x)), x[i], x)
		want[i] = 0
		allNear(t, "⟨x⊗x⟩", row, want, 1e-12)
	}
}
