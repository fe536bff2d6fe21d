package verify_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/verify"
)

const pathInBasis = "network: {nodes: %d, topology: path}\ninitial: %s\nschedule: {alpha: 0.3, steps: 5}\nobservable: %c"

func TestWhatGossipConservesIsTestedAtAnySize(t *testing.T) {
	const level, samples = 0.2, 12
	random := rand.New(rand.NewPCG(7, 8))
	o := verify.CheckOptions{VerdictOnly: true, Level: level, Threads: 1}
	for _, test := range []struct {
		initial string
		n       int
		right   source
	}{{"ghz", 20, ghzShot}, {"ghz", 42, ghzShot}, {"w", 18, wShot}, {"{default: '+'}", 25, allIn([3]float64{1, 0, 0})}} {
		rejected := 0
		for sample := range samples {
			p := countsProtocol(t, pathInBasis, test.n, test.initial, 'x'+sample%3)
			if !checked(t, p, drawn(test.right, random, test.n, sample%3, 300), o).Agrees {
				rejected++
			}
		}
		if rejected > 3 {
			t.Errorf("%s on %d nodes: %d of %d right samples were rejected", test.initial, test.n, rejected, samples)
		}
	}
	for axis := range 2 {
		fit := checked(t, countsProtocol(t, pathInBasis, 20, "ghz", 'x'+axis), drawn(coins, random, 20, axis, 300), o)
		if !(fit.PValue < 1e-9) || !(math.Abs(fit.Conserved.PredictedParity-1) < 1e-12) {
			t.Errorf("fair coins pass for GHZ along axis %d: p = %g, %+v", axis, fit.PValue, fit.Conserved)
		}
	}
	// Each node and nearly each pair is as in W, but the number of ones varies.
	fit := checked(t, countsProtocol(t, pathInBasis, 200, "w", 'z'), drawn(allIn([3]float64{2: 1 - 2.0/200}), random, 200, 2, 30), o)
	if !(fit.Conserved.SumPValue < 1e-9) || fit.Agrees {
		t.Errorf("independent nodes pass for W: %+v", fit.Conserved)
	}
}

// Past the size at which the whole distribution is tested, the sum's comes from closed forms.
func TestTheConservedParityIsThatOfTheWholeDistribution(t *testing.T) {
	for _, text := range []string{
		"network: {nodes: 17, topology: path}\ninitial: w\nobservable: {bloch: [0.06, 0.08, 0.99498743710662]}",
		"network: {nodes: 11, topology: path, dimension: 3}\ninitial: ghz\nobservable: y",
		"network: {nodes: 11, topology: path, dimension: 3}\ninitial: '20100000002'",
	} {
		p := countsProtocol(t, "%s\nschedule: {steps: 1}", text)
		whole, err := channel.Distribution(t.Context(), p, channel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := 0.0
		for index, probability := range whole {
			for ; index > 0; index /= p.Network.Dimension {
				probability *= float64(1 - 2*(index%p.Network.Dimension%2))
			}
			want += probability
		}
		counts := drawn(allIn([3]float64{2: 1}), rand.New(rand.NewPCG(1, 1)), p.Network.Nodes*p.Network.Width(), 2, 1)
		if got := checked(t, p, counts, verify.CheckOptions{VerdictOnly: true}).Conserved.PredictedParity; !(math.Abs(got-want) < 1e-10) {
			t.Errorf("%s: the parity is %g, want %g", text, got, want)
		}
	}
}
