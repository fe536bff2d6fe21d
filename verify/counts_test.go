package verify_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

func countsProtocol(t testing.TB, text string, args ...any) *schedule.Protocol {
	t.Helper()
	p, err := schedule.Parse("protocol", fmt.Sprintf(text, args...))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const pathOfKets = "network: {nodes: %d, topology: path}\ninitial: '%s'\nschedule: {alpha: %g, steps: %d}"

// shuffled samples z by playing the protocol with coins on classical levels, which
// shares nothing with the prediction. The initial state must be a product.
func shuffled(t testing.TB, p *schedule.Protocol, shots int, random *rand.Rand) map[string]int {
	t.Helper()
	steps, err := p.Steps()
	if err != nil {
		t.Fatal(err)
	}
	counts, width := map[string]int{}, p.Network.Width()
	levels, row := make([]int, p.Network.Nodes), make([]byte, p.Network.Nodes*width)
	var moving []int
	for range shots {
		for node, local := range p.Initial.Locals {
			if levels[node] = local.Level; local.Level < 2 {
				levels[node] = int(random.Float64() + (1-local.Bloch[2])/2)
			}
		}
		for _, step := range steps {
			coin := random.Float64()
			for _, move := range step.Moves {
				if coin -= move.P; coin >= 0 {
					continue
				}
				moving = moving[:0]
				for _, from := range move.From {
					moving = append(moving, levels[from])
				}
				for i, to := range move.To {
					levels[to] = moving[i]
				}
				break
			}
		}
		for i := range row {
			row[i] = '0' + byte(levels[i/width]>>(width-1-i%width)&1)
		}
		counts[string(row)]++
	}
	return counts
}

func checked(t testing.TB, p *schedule.Protocol, counts map[string]int, o verify.CheckOptions) *verify.Fit {
	t.Helper()
	fit, err := verify.Check(t.Context(), p, counts, o)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

// pValues checks seeded samples of one protocol against another.
func pValues(t *testing.T, truth, claim *schedule.Protocol, shots, samples int) (p []float64, tested string) {
	t.Helper()
	random := rand.New(rand.NewPCG(5, 6))
	for seed := range samples {
		claim.Schedule.Seed = uint64(seed)
		fit := checked(t, claim, shuffled(t, truth, shots, random), verify.CheckOptions{VerdictOnly: true, Threads: 1})
		p, tested = append(p, fit.PValue), fit.Tested
	}
	return p, tested
}

func below(p []float64, level float64) (count int) {
	for _, value := range p {
		if value < level {
			count++
		}
	}
	return count
}

func TestRightCountsAreRejectedAtNoMoreThanTheLevel(t *testing.T) {
	samples := 1000
	if testing.Short() {
		samples = 100
	}
	for _, test := range []struct {
		name, protocol, tested string
		shots                  int
	}{
		{"well filled", fmt.Sprintf(pathOfKets, 4, "1010", 0.3, 6), "distribution", 500},
		{"five shots", fmt.Sprintf(pathOfKets, 4, "1010", 0.05, 6), "distribution", 5},
		{"sparse", fmt.Sprintf(pathOfKets, 8, "+0", 0.3, 14), "distribution", 30},
		{"large", fmt.Sprintf(pathOfKets, 18, "10", 0.3, 34), "pairs", 100},
		{"synchronous qutrits", "network: {nodes: 3, topology: ring, dimension: 3}\ninitial: '2+0'\nschedule: {kind: synchronous, steps: 3}", "distribution", 200},
		{"large neighborhoods", `network: {nodes: 11, topology: path, dimension: 3, neighborhoods: [{nodes: [0, 4, 9], permutations: [{to: [4, 9, 0], p: 0.4}]}]}
initial: "20+10201120"
schedule: {rounds: 2}`, "pairs", 100},
	} {
		protocol := countsProtocol(t, "%s", test.protocol)
		p, tested := pValues(t, protocol, protocol, test.shots, samples)
		t.Logf("%s: of %d samples, %d rejected at 0.01 and %d at 0.1", test.name, samples, below(p, 0.01), below(p, 0.1))
		for _, level := range []float64{0.01, 0.1} {
			if expected := level * float64(samples); float64(below(p, level)) > expected+3*math.Sqrt(expected) || tested != test.tested {
				t.Errorf("%s: %d rejected at %g, by testing the %s", test.name, below(p, level), level, tested)
			}
		}
	}
}

func TestNearbyAlphasAreToldApart(t *testing.T) {
	const samples = 20
	for _, steps := range []int{3, 6, 12} {
		for _, alphas := range [][2]float64{{0.30, 0.36}, {0.36, 0.30}} {
			truth, claim := countsProtocol(t, pathOfKets, 4, "1010", alphas[0], steps), countsProtocol(t, pathOfKets, 4, "1010", alphas[1], steps)
			p, _ := pValues(t, truth, claim, 8000, samples)
			t.Logf("%d steps, α = %g taken for %g: %d of %d rejected", steps, alphas[0], alphas[1], below(p, 0.01), samples)
			if below(p, 0.01) < samples*9/10 {
				t.Errorf("%d steps: only %d rejected", steps, below(p, 0.01))
			}
		}
	}
}

func TestBestAlphaHasAnHonestInterval(t *testing.T) {
	const samples = 100
	for _, nodes := range []int{4, 20} {
		truth, claim := countsProtocol(t, pathOfKets, nodes, "10", 0.36, nodes), countsProtocol(t, pathOfKets, nodes, "10", 0.3, nodes)
		random, missed := rand.New(rand.NewPCG(7, 8)), 0
		for range samples {
			alpha := checked(t, claim, shuffled(t, truth, 500, random), verify.CheckOptions{Level: 0.2}).Alpha
			if alpha.Low > 0.36 || alpha.High < 0.36 {
				missed++
			}
		}
		if missed < 8 || missed > 32 {
			t.Errorf("%d nodes: an 80%% interval missed %d times in %d", nodes, missed, samples)
		}
	}
}

func TestAThousandNodes(t *testing.T) {
	if testing.Short() {
		t.Skip("fewer nodes would not show the small change")
	}
	const nodes = 1000
	p := countsProtocol(t, pathOfKets, nodes, "10", 0.3, 2*nodes)
	counts := shuffled(t, p, 1000, rand.New(rand.NewPCG(9, 10)))
	if fit := checked(t, p, counts, verify.CheckOptions{}); !fit.Agrees || fit.Tested != "pairs" || fit.Alpha.Low > 0.3 || fit.Alpha.High < 0.3 {
		t.Errorf("p = %g from the %s, α = %v", fit.PValue, fit.Tested, fit.Alpha)
	}
	// This moves no node by as much as two standard errors.
	p.Schedule.Alpha = 0.32
	if fit := checked(t, p, counts, verify.CheckOptions{VerdictOnly: true}); fit.Agrees {
		t.Errorf("a small change on every node has p = %g", fit.PValue)
	}
}

func TestCorrelationsAreTested(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	// Each node is right by itself, and the nodes are independent.
	independent := shuffled(t, countsProtocol(t, pathOfKets, 30, "+", 0.5, 0), 200, random)
	if fit := checked(t, countsProtocol(t, pathOfKets, 30, "ghz", 0.5, 5), independent, verify.CheckOptions{}); fit.Agrees || fit.Alpha != nil {
		t.Errorf("independent nodes pass for GHZ: %+v", fit)
	}
	// Each pair is right too, and only the parity of three is wrong.
	even := map[string]int{"000": 25, "011": 25, "101": 25, "110": 25}
	if fit := checked(t, countsProtocol(t, pathOfKets, 3, "+", 0.5, 2), even, verify.CheckOptions{}); fit.PValue > 1e-10 {
		t.Errorf("a fixed parity has p = %g", fit.PValue)
	}
}

func TestALeakIsForbiddenUnlessPredicted(t *testing.T) {
	for _, nodes := range []int{2, 12} {
		p := countsProtocol(t, "network: {nodes: %d, topology: path, dimension: 3}\ninitial: '2'\nschedule: {steps: 1}", nodes)
		clean, leaked := strings.Repeat("10", nodes), "1011"+strings.Repeat("10", nodes-2)
		counts := map[string]int{clean: 98, leaked: 2}
		if fit := checked(t, p, counts, verify.CheckOptions{}); fit.PValue != 0 || fit.Forbidden != 2 || fit.Worst[0] != 1 || fit.Nodes[1].Measured != -1 {
			t.Errorf("%d nodes: %+v", nodes, fit)
		}
		if nodes == 2 && !checked(t, p, counts, verify.CheckOptions{Predicted: map[string]float64{clean: 0.97, leaked: 0.03}}).Agrees {
			t.Error("a predicted leak is rejected")
		}
	}
}

func TestTheReversedOrderIsTried(t *testing.T) {
	p := countsProtocol(t, pathOfKets, 3, "100", 0.25, 1)
	if fit := checked(t, p, map[string]int{"001": 750, "010": 250}, verify.CheckOptions{}); fit.Agrees || !fit.ReversedFits {
		t.Errorf("reversed counts: %+v", fit)
	}
	if fit := checked(t, p, map[string]int{"001": 700, "010": 250, "000": 50}, verify.CheckOptions{}); fit.ReversedFits || !fit.ReversedNearer {
		t.Errorf("reversed noisy counts: %+v", fit)
	}
	if fit := checked(t, p, map[string]int{"100": 500, "010": 500}, verify.CheckOptions{}); fit.Agrees || fit.ReversedFits || fit.ReversedNearer {
		t.Errorf("counts of another α: %+v", fit)
	}
}

func TestCheckDoesNotDependOnThreads(t *testing.T) {
	p := countsProtocol(t, pathOfKets, 40, "+01r", 0.3, 80)
	counts := shuffled(t, p, 300, rand.New(rand.NewPCG(13, 14)))
	if one, many := checked(t, p, counts, verify.CheckOptions{Threads: 1}), checked(t, p, counts, verify.CheckOptions{Threads: 5}); !reflect.DeepEqual(one, many) {
		t.Errorf("%+v\n%+v", one, many)
	}
}

func TestCheckRefusesBadArguments(t *testing.T) {
	p, good := countsProtocol(t, pathOfKets, 2, "10", 0.3, 1), map[string]int{"10": 1}
	for _, counts := range []map[string]int{nil, {"1": 1}, {"1x": 1}, {"10": -1}, {"10": math.MaxInt, "01": math.MaxInt}} {
		if _, err := verify.Check(t.Context(), p, counts, verify.CheckOptions{}); err == nil {
			t.Errorf("took %v", counts)
		}
	}
	for _, o := range []verify.CheckOptions{{Level: 1}, {Level: math.NaN()}, {Predicted: map[string]float64{"10": 0.5}}, {Predicted: map[string]float64{"100": 1}}} {
		if _, err := verify.Check(t.Context(), p, good, o); err == nil {
			t.Errorf("took %+v", o)
		}
	}
}

func BenchmarkCheckAThousandNodes(b *testing.B) {
	p := countsProtocol(b, pathOfKets, 1000, "10", 0.3, 10_000)
	counts := shuffled(b, p, 8000, rand.New(rand.NewPCG(1, 2)))
	for b.Loop() {
		checked(b, p, counts, verify.CheckOptions{})
	}
}

func ExampleCheck() {
	p, err := schedule.Parse("example", "network: {nodes: 2, topology: path}\ninitial: '10'\nschedule: {alpha: 0.3, steps: 1}")
	if err != nil {
		log.Fatal(err)
	}
	// Node 0 is leftmost, so 01 is a shot in which the nodes were exchanged.
	fit, err := verify.Check(context.Background(), p, map[string]int{"10": 640, "01": 360}, verify.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("agrees: %t, best α: %.2f\n", fit.Agrees, fit.Alpha.Value)
	// Output: agrees: false, best α: 0.36
}
