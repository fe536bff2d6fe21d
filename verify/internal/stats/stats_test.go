package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func TestBinomialTails(t *testing.T) {
	near(t, "9 of 10", Binomial(9, 10, 0.5), 2*11.0/1024, 1e-14)
	near(t, "0 of 20", Binomial(0, 20, 0.25), 2*math.Pow(0.75, 20), 1e-14)
	near(t, "a rare event", Binomial(1, 1000, 1e-9), 2e-6, 1e-11)
	near(t, "an impossible event", Binomial(1, 1000, 0), 0, 0)
	near(t, "a certain event", Binomial(1000, 1000, 1), 1, 0)
	// At the largest sizes the normal limit is accurate.
	for _, z := range []float64{1.01, 3, -5} {
		want := 2 * distuv.UnitNormal.CDF(-math.Abs(z))
		near(t, "a tail of 10¹⁰ trials", Binomial(MaxShots/2+int(z*5e4), MaxShots, 0.5), want, want/500)
	}
}

func TestIntervals(t *testing.T) {
	near(t, "the bound after no success", Proportion(0, 50, 0.05).High, 1-math.Pow(0.025, 1.0/50), 1e-10)
	near(t, "the bound after one", Proportion(1, 50, 0.05).Low, 1-math.Pow(0.975, 1.0/50), 1e-10)
	two := MeanOf([]int{50, 0}, []float64{1, -1}, 0.05)
	near(t, "a qubit's bound", two.Low, 2*math.Pow(0.025, 1.0/50)-1, 1e-10)
	three := MeanOf([]int{0, 100, 0, 7}, []float64{1, 0, -1}, 0.05)
	near(t, "a qutrit's mean, without its leaks", three.Value, 0, 0)
	near(t, "a qutrit's bound", three.High, math.Sqrt(1-math.Pow(0.025, 2.0/100)), 1e-10)
}

func TestPairCounterAgreesWithCountingRows(t *testing.T) {
	random, counts := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for range 300 {
		row := make([]byte, 10)
		for i := range row {
			row[i] = '0' + byte(random.IntN(2))
		}
		counts[string(row)] += random.IntN(1000)
	}
	s, err := NewSample(counts, 5, 2)
	if err != nil {
		t.Fatal(err)
	}
	counter := s.Pairs(3)
	for cell := range 9 {
		a, b := cell/3, cell%3
		want := s.CountWhere(func(row string) bool { return s.Outcome(row, 1) == a && s.Outcome(row, 4) == b })
		near(t, "a pair's count", float64(counter.Count(1, 4, a, b)), float64(want), 0)
	}
}

// The exact tail comes from listing every way in which 12 shots fall on 3 outcomes.
func TestSimulatedTailAndBoundAgainstEnumeration(t *testing.T) {
	whole := []float64{0.7, 0.25, 0, 0.05}
	s, err := NewSample(map[string]int{"00": 5, "01": 5, "11": 2}, 2, 1)
	if err != nil {
		t.Fatal(err)
	}
	test := newMultinomial(s, NewModel(whole, 2, 2))
	exact := 0.0
	for a := range 13 {
		for b := range 13 - a {
			if test.term(a, 0.7)+test.term(b, 0.25)+test.term(12-a-b, 0.05) >= test.observed-1e-9 {
				exact += distuv.Binomial{N: 12, P: 0.7}.Prob(float64(a)) * distuv.Binomial{N: float64(12 - a), P: 0.25 / 0.3}.Prob(float64(b))
			}
		}
	}
	const draws = 40_000
	random, large := rand.New(rand.NewPCG(3, 4)), 0.0
	for range draws {
		if test.draw(random, 0, test.outcomes(), 12) >= test.observed-1e-9 {
			large++
		}
	}
	near(t, "the simulated tail", large/draws, exact, 5*math.Sqrt(exact/draws))
	if bound := test.tailBound(); bound < exact || bound >= 1 {
		t.Errorf("the bound is %g for a tail of %g", bound, exact)
	}
}

func TestMinimise(t *testing.T) {
	twoDips := func(a float64) float64 { return 1e4 * math.Pow(math.Abs(a-0.5)-0.172, 2) }
	near(t, "the dip near 0.3", Minimise(twoDips, 0.3).Best, 0.328, 1e-4)
	near(t, "the dip near 0.9", Minimise(twoDips, 0.9).Best, 0.672, 1e-4)
	near(t, "an end", Minimise(func(a float64) float64 { return a }, 0.5).Best, 0, 0)
	interval := Minimise(func(a float64) float64 { return 1e4 * (a - 0.41) * (a - 0.41) }, 0.5).Interval(1, 0.05)
	near(t, "the interval's end", interval.High, 0.41+0.0196, 1e-4)
	if Minimise(func(float64) float64 { return 7 }, 0.5) != nil {
		t.Error("a flat loss has a best value")
	}
}
