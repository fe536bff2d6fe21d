package experiment

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/experiment/internal/results"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// noisyOn has a readout that differs from qubit to qubit and from 0 to 1, so that a mix-up shows.
func noisyOn(name string) Options {
	d := must(device.Open(name))
	for q := range d.Qubits {
		d.Qubits[q].Misread = [2]float64{0.01 + 0.004*float64(q%5), 0.06 - 0.01*float64(q%3)}
	}
	return Options{Noise: true, Compile: compile.Options{Device: d}}
}

func expectWithin(t *testing.T, what string, got, want []float64, bound float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= bound+1e-12 }) {
		t.Errorf("%s: got %v, want %v within %g", what, got, want, bound)
	}
}

// readByHand averages σ and σ⊗σ over the exact distribution of the recorded bits, which
// takes its readout errors from the noise model's own operations.
func readByHand(t *testing.T, p *schedule.Protocol, o Options) (nodes, pairs []float64) {
	distribution := must(Simulate(t.Context(), must(o.countsJob(t.Context(), p)), o)).Probabilities
	values, _ := p.Observable.Eigenbasis()
	mean := func(nodes ...int) float64 {
		sum, share := 0.0, 0.0
		for row, weight := range distribution {
			product := 1.0
			for _, node := range nodes {
				var level int
				must(fmt.Sscanf(row[node*p.Network.Width():][:p.Network.Width()], "%b", &level))
				if level >= len(values) {
					weight, level = 0, 0
				}
				product *= values[level]
			}
			sum, share = sum+weight*product, share+weight
		}
		return sum / share
	}
	for i := range p.Network.Nodes {
		nodes = append(nodes, mean(i))
		for j := range p.Network.Nodes {
			if pairs = append(pairs, 0); i != j {
				pairs[len(pairs)-1] = mean(i, j)
			}
		}
	}
	return nodes, pairs
}

func TestNoisyValuesAreThoseOfTheWholeStateInAnyBasis(t *testing.T) {
	for name, text := range map[string]string{
		"z":       "network: {nodes: 4, topology: ring}\ninitial: 1+0r",
		"y":       "network: {nodes: 4, topology: path}\ninitial: 1+0r\nobservable: y",
		"tilted":  "network: {nodes: 3, topology: path}\ninitial: w\nobservable: {matrix: [[3, 1], [1, -1]]}",
		"leaking": "network: {nodes: 3, topology: path, dimension: 3}\ninitial: '220'",
		"qutrits": "network: {nodes: 2, topology: path, dimension: 3}\ninitial: '20'\nobservable: x",
	} {
		for _, bare := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " ", bare), func(t *testing.T) {
				p, o := must(schedule.Parse("p.yaml", text+"\nschedule: {alpha: 0.3, steps: 5}")), noisyOn("grid-4x4")
				o.Correlators, o.Compile.Bare = true, bare
				exact := must(Run(t.Context(), p, o))
				if *exact.ErrorBound != 0 || bare != (exact.ReadExpectations == nil) {
					t.Fatalf("got %+v", exact.Extras)
				}
				if !bare {
					nodes, pairs := readByHand(t, p, o)
					expectWithin(t, "read nodes", exact.ReadExpectations, nodes, 0)
					expectWithin(t, "read pairs", slices.Concat(exact.ReadPairs...), pairs, 0)
				}
				o.Backend, o.Accuracy = "pauli", 1e-3
				got := must(Run(t.Context(), p, o))
				bound := *got.ErrorBound
				if !(bound > 0 && bound <= o.Accuracy) || got.Purity != nil || got.Consensus.SMC != nil || got.DistanceToLimit != nil {
					t.Errorf("the bound is %g, and the analysis %+v", bound, got.Analysis)
				}
				expectWithin(t, "nodes", got.Expectations, exact.Expectations, bound)
				expectWithin(t, "read nodes", got.ReadExpectations, exact.ReadExpectations, bound)
				expectWithin(t, "pairs", slices.Concat(got.Pairs...), slices.Concat(exact.Pairs...), bound)
				expectWithin(t, "read pairs", slices.Concat(got.ReadPairs...), slices.Concat(exact.ReadPairs...), bound)
				distances := func(r *Report) []float64 { return []float64{r.Consensus.EC.Distance, r.Consensus.RSC.Distance} }
				expectWithin(t, "EC and RSC", distances(got), distances(exact), bound)
				for node, bloch := range exact.Bloch {
					expectWithin(t, "Bloch vector", got.Bloch[node][:], bloch[:], bound)
				}
			})
		}
	}
}

func TestAnEarlierPointKeepsItsPlaceUnderNoise(t *testing.T) {
	o := noisyOn("line-2")
	o.NoIdleNoise = true
	c := circuit.New(1).Add(circuit.X.On(0), circuit.X.On(0), circuit.X.On(0))
	job := backend.Job{Circuit: c}
	for omit := range 4 {
		job.Observables = append(job.Observables, backend.Observable{Letters: "z", Qubits: []int{0}, Omit: omit})
	}
	for omit, got := range must(Simulate(t.Context(), job, o)).Expectations {
		cut := must(Simulate(t.Context(), backend.Job{Circuit: circuit.New(1).Add(c.Ops[:3-omit]...), Keep: []int{0}}, o))
		expectWithin(t, fmt.Sprint("omitting ", omit), []float64{got.Value}, []float64{2*cut.Probabilities["0"] - 1}, 0)
	}
}

// stubborn claims expectation values, and then takes no job.
type stubborn struct{ backend.Engine }

func (stubborn) Name() string               { return "stubborn" }
func (stubborn) Abilities() backend.Ability { return backend.Expectations | backend.Shots }
func (stubborn) Check(backend.Job) error    { return &fault.Error{Kind: fault.TooLarge, Msg: "no"} }

func TestNoiseThatCannotBeComputedIsRefused(t *testing.T) {
	for _, shots := range []int{0, 10} {
		o := noisyOn("line-60")
		o.Engines, o.Backend, o.Shots = []backend.Engine{stubborn{}}, "stubborn", shots
		if r, err := Run(t.Context(), pathOf(30, "'10'", "schedule: {steps: 3}"), o); err == nil || fault.Of(err).Kind != fault.TooLarge {
			t.Errorf("%d shots: got %+v and %v", shots, r, err)
		}
	}
}

func TestNoisyShotsComeWithNoIdealValue(t *testing.T) {
	for _, nodes := range []int{4, 24} {
		p, o := pathOf(nodes, "'1'", "schedule: {alpha: 0.3, rounds: 1}"), noisyOn("line-50")
		exact := must(Run(t.Context(), p, o))
		o.Shots = 50
		sampled := must(Run(t.Context(), p, o))
		// The ideal leaves this state alone.
		if got := sampled.Consensus.RSC.Distance; !(got > 1e-3 && got == exact.Consensus.RSC.Distance) || sampled.ErrorBound != nil {
			t.Errorf("%d nodes: RSC is %g, want %g", nodes, got, exact.Consensus.RSC.Distance)
		}
		if purity := sampled.Purity; purity != nil && !(*purity < 0.99) {
			t.Errorf("%d nodes: the purity is %g", nodes, *purity)
		}
	}
}

func TestNoisyCountsAreCheckedBeyondTheWholeDistribution(t *testing.T) {
	const rest = "observable: x\nschedule: {kind: matching, rounds: 1, alpha: "
	o := noisyOn("line-50")
	o.Shots = 3000
	counts := must(Run(t.Context(), pathOf(24, "'+-'", rest+"0.2}"), o)).Counts
	for alpha, agrees := range map[string]bool{"0.2}": true, "0.23}": false} {
		fit := must(CheckCounts(t.Context(), pathOf(24, "'+-'", rest+alpha), counts, o))
		if fit.Agrees != agrees || fit.Tested != "pairs" || fit.AlphaOfIdeal || !(fit.Alpha.Low <= 0.2 && 0.2 <= fit.Alpha.High) {
			t.Errorf("α = %s: p = %g for the %s, and α is %+v", alpha, fit.PValue, fit.Tested, fit.Alpha)
		}
	}
}

// BenchmarkFalseAlarms draws right samples of 60 noisy nodes by trajectories, and reports
// the share that the test against Pauli propagation rejects at two levels.
func BenchmarkFalseAlarms(b *testing.B) {
	const samples, shots = 200, 400
	p, o := pathOf(60, "'110100'", "schedule: {kind: matching, alpha: 0.3, steps: 118}"), noisyOn("ibm-heron")
	var test verify.CheckOptions
	must(predictCounts(b.Context(), p, &results.Result{}, &test, o))
	test.VerdictOnly = true
	job := must(o.withNoise(must(o.countsJob(b.Context(), p))))
	job.Shots = samples * shots
	alarms, tried := map[float64]float64{0.01: 0, 0.2: 0}, 0.0
	for b.Loop() {
		// One job's shots, shuffled and dealt out, are independent samples.
		job.Seed++
		counts := must(o.simulate(b.Context(), job)).Counts
		var rows []string
		for _, row := range slices.Sorted(maps.Keys(counts)) {
			rows = append(rows, slices.Repeat([]string{row}, counts[row])...)
		}
		rand.New(rand.NewPCG(job.Seed, 0)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		for hand := range slices.Chunk(rows, shots) {
			sample := map[string]int{}
			for _, row := range hand {
				sample[row]++
			}
			fit := must(verify.Check(b.Context(), p, sample, test))
			for level := range alarms {
				if fit.PValue < level {
					alarms[level]++
				}
			}
			tried++
		}
	}
	for level, count := range alarms {
		b.ReportMetric(count/tried, fmt.Sprint("alarms-at-", level))
	}
}
