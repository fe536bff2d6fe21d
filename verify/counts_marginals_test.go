package verify

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/schedule"
)

// fadedNodes is a noise model that can be sampled directly: independent nodes, each
// with the ideal's outcomes mixed with some of a fair coin.
func fadedNodes(t *testing.T, p *schedule.Protocol, alpha, offset float64) [][]float64 {
	changed := *p
	changed.Schedule.Alpha = alpha
	nodes, err := channel.Outcomes(t.Context(), &changed, channel.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for node, row := range nodes {
		zero := 0.15 + 0.7*row[0] + offset*float64(1-node%2*2)
		nodes[node] = []float64{zero, 1 - zero}
	}
	return nodes
}

func independentMarginals(nodes [][]float64, bound float64) *Marginals {
	m := &Marginals{Nodes: nodes, Pairs: make([][][]float64, len(nodes)), NodeBound: bound, PairBound: 2 * bound}
	for j, b := range nodes {
		for _, a := range nodes[:j] {
			m.Pairs[j] = append(m.Pairs[j], []float64{a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]})
		}
	}
	return m
}

func independentCounts(rng *rand.Rand, nodes [][]float64, shots int) map[string]int {
	counts, row := map[string]int{}, make([]byte, len(nodes))
	for range shots {
		for node := range row {
			if row[node] = '0'; rng.Float64() >= nodes[node][0] {
				row[node] = '1'
			}
		}
		counts[string(row)]++
	}
	return counts
}

func alternatingPath(t *testing.T) *schedule.Protocol {
	p, err := schedule.Parse("p.yaml", "network: {nodes: 22, topology: path}\ninitial: '10'\nschedule: {kind: matching, alpha: 0.2, rounds: 1}")
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The prediction is off by its whole bound, in the direction to which the test is most alert.
func TestAnInexactPredictionKeepsTheFalseAlarmRate(t *testing.T) {
	const trials, level, offset = 60, 0.1, 0.03
	p, rng := alternatingPath(t), rand.New(rand.NewPCG(1, 2))
	truth, off := fadedNodes(t, p, 0.2, 0), fadedNodes(t, p, 0.2, offset)
	alarms := map[float64]int{}
	for range trials {
		counts := independentCounts(rng, truth, 1000)
		for _, bound := range []float64{0, offset} {
			fit, err := Check(t.Context(), p, counts, CheckOptions{Level: level, Marginals: independentMarginals(off, bound), VerdictOnly: true})
			if err != nil || fit.Tested != "pairs" {
				t.Fatalf("got %+v: %v", fit, err)
			}
			if !fit.Agrees {
				alarms[bound]++
			}
		}
	}
	if alarms[offset] > level*trials || alarms[0] < trials*9/10 {
		t.Errorf("of %d right samples, %d were rejected with the bound and %d without", trials, alarms[offset], alarms[0])
	}
}

func TestAlphaIsFittedToTheNoisyNodesInFewPredictions(t *testing.T) {
	p := alternatingPath(t)
	for _, alpha := range []float64{0.2, 0.03, 0.35} {
		counts, calls := independentCounts(rand.New(rand.NewPCG(3, 4)), fadedNodes(t, p, alpha, 0), 4000), 0
		fit, err := Check(t.Context(), p, counts, CheckOptions{
			Marginals: independentMarginals(fadedNodes(t, p, 0.2, 0), 0),
			NodesAt: func(alpha float64) ([][]float64, error) {
				calls++
				return fadedNodes(t, p, alpha, 0), nil
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		found := fit.Alpha
		if fit.Agrees != (alpha == 0.2) || fit.AlphaOfIdeal || calls > 11 || !(found.Low <= alpha && alpha <= found.High && found.High-found.Low < 0.02) {
			t.Errorf("α = %g: agrees %v, fitted %+v in %d predictions", alpha, fit.Agrees, found, calls)
		}
	}
}

func TestMarginalsThatAreNoDistributionsAreRefused(t *testing.T) {
	p := alternatingPath(t)
	counts := independentCounts(rand.New(rand.NewPCG(5, 6)), fadedNodes(t, p, 0.2, 0), 10)
	for name, spoil := range map[string]func(*Marginals){
		"a missing node": func(m *Marginals) { m.Nodes = m.Nodes[1:] },
		"not a number":   func(m *Marginals) { m.Nodes[3][0] = math.NaN() },
		"a short pair":   func(m *Marginals) { m.Pairs[2][1] = []float64{1} },
		"no bound":       func(m *Marginals) { m.PairBound = math.NaN() },
	} {
		m := independentMarginals(fadedNodes(t, p, 0.2, 0), 0)
		spoil(m)
		if _, err := Check(t.Context(), p, counts, CheckOptions{Marginals: m}); err == nil {
			t.Errorf("%s passed", name)
		}
	}
}
