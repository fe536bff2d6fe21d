package schedule

import (
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/internal/linalg"
)

func ExampleParse() {
	p, err := Parse("ring.yaml", `
network: {nodes: 3, topology: ring}
initial: "100"
schedule: {alpha: 1/4, steps: 4}
`)
	if err != nil {
		log.Fatal(err)
	}
	steps, err := p.Steps()
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range steps {
		fmt.Println(step.Nodes, step.Alpha())
	}
	// Output:
	// [0 1] 0.25
	// [1 2] 0.25
	// [2 0] 0.25
	// [0 1] 0.25
}

func protocolOf(t *testing.T, network, schedule string) *Protocol {
	t.Helper()
	return parse(t, fmt.Sprintf("network: {%s}\ninitial: '0'\nschedule: {%s}", network, schedule))
}

func expand(t *testing.T, p *Protocol) []Step {
	t.Helper()
	steps, err := p.Steps()
	if err != nil {
		t.Fatal(err)
	}
	return steps
}

func spell(steps []Step) string {
	words := make([]string, len(steps))
	for i, step := range steps {
		words[i] = strings.Trim(strings.ReplaceAll(fmt.Sprint(step.Nodes), " ", ""), "[]")
	}
	return strings.Join(words, " ")
}

func TestOrderOfSteps(t *testing.T) {
	for _, c := range []struct{ network, schedule, want string }{
		{"nodes: 4, topology: path", "steps: 5", "01 12 23 01 12"},
		{"nodes: 4, topology: path", "steps: 0", ""},
		{"nodes: 4, topology: ring", "rounds: 1", "01 12 23 30"},
		{"nodes: 2, topology: ring", "rounds: 1", "01"},
		{"nodes: 4, topology: star", "rounds: 1", "01 02 03"},
		{"nodes: 4, topology: complete", "rounds: 1", "01 02 03 12 13 23"},
		{"topology: grid, rows: 2, cols: 3", "rounds: 1", "01 03 12 14 25 34 45"},
		{"nodes: 6, topology: path", "kind: matching, rounds: 3", "01 23 45 12 34 01 23 45"},
		{"nodes: 5, topology: ring", "kind: matching, rounds: 3", "01 23 12 34 40"},
		{"nodes: 3, topology: path", "kind: expected, rounds: 2", "012 012"},
		{"nodes: 3", "kind: explicit, sequence: [[2, 0], [0, 1]]", "20 01"},
		{"nodes: 3", "kind: explicit, sequence: [[2, 0], [0, 1]], steps: 3", "20 01 20"},
		{"nodes: 3", "kind: explicit, sequence: [[2, 0], [0, 1]], steps: 0", ""},
		{"edges: [[0, 3]], neighborhoods: [{nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: 0.3}]}]", "rounds: 1", "03 012"},
		// Stored protocols rely on these draws, which follow from the definition of PCG-DXSM.
		{"nodes: 4, topology: path", "kind: random, seed: 7, steps: 8", "23 12 12 01 23 01 01 23"},
		{"nodes: 6, topology: ring", "kind: matching, order: random, seed: 7, rounds: 3", "45 01 23 45 23 01 01 45 23"},
	} {
		if got := spell(expand(t, protocolOf(t, c.network, c.schedule))); got != c.want {
			t.Errorf("%s; %s: got %q, want %q", c.network, c.schedule, got, c.want)
		}
	}
}

func TestTheNearestAlphaWins(t *testing.T) {
	p := protocolOf(t, "edges: [{nodes: [0, 1], alpha: 0.2}, [1, 2]]",
		"kind: explicit, alpha: 0.3, sequence: [{nodes: [0, 1], alpha: 0.1}, [1, 0], [1, 2]]")
	for i, step := range expand(t, p) {
		if want := []float64{0.1, 0.2, 0.3}[i]; step.Alpha() != want {
			t.Errorf("step %d has α = %g, want %g", i, step.Alpha(), want)
		}
	}
}

func TestWeightsSetTheShares(t *testing.T) {
	const network = "edges: [{nodes: [0, 1], weight: 3}, [1, 2], {nodes: [2, 3], weight: 0}]"
	const draws = 20000
	got := spell(expand(t, protocolOf(t, network, fmt.Sprintf("kind: random, steps: %d", draws))))
	if share := float64(strings.Count(got, "01")) / draws; !(math.Abs(share-0.75) <= 5*math.Sqrt(0.75*0.25/draws)) || strings.Contains(got, "23") {
		t.Errorf("the edge of weight 3 had a share of %g, or that of weight 0 was drawn", share)
	}
	moves := expand(t, protocolOf(t, network, "kind: synchronous, steps: 1"))[0].Moves
	if len(moves) != 2 || moves[0].P != 0.375 || moves[1].P != 0.125 {
		t.Errorf("the synchronous step is %v", moves)
	}
}

func TestAMissingLengthMattersOnlyForSteps(t *testing.T) {
	p := protocolOf(t, "nodes: 3, topology: path", "alpha: 0.5")
	if _, err := p.Steps(); err == nil || !strings.Contains(err.Error(), "p.yaml:3:") {
		t.Errorf("got %v", err)
	}
	if got := spell(expand(t, p.WithSteps(2))); got != "01 12" {
		t.Errorf("got %q", got)
	}
}

func TestResizeRepeatsThePattern(t *testing.T) {
	p := parse(t, edit("0110", "1010"))
	resized, err := p.Resize(6)
	if want := parse(t, strings.Replace(edit("0110", "10"), "nodes: 4", "nodes: 6", 1)); err != nil || resized.Hash() != want.Hash() {
		t.Errorf("not the path of 6: %v", err)
	}
	if _, err := p.Resize(5); err == nil {
		t.Error("a pattern of 2 filled 5 nodes")
	}
}

func TestRotationDiagonalisesEachAxis(t *testing.T) {
	for _, name := range []string{"x", "y", "z"} {
		o, _ := Axis(name, 4)
		r := o.Rotation()
		if d := linalg.MaxDifference(linalg.Mul(r, linalg.Mul(o.Matrix, linalg.Dagger(r))), linalg.Diagonal(1, 1.0/3, -1.0/3, -1)); !(d <= 1e-14) {
			t.Errorf("%s is off by %g", name, d)
		}
	}
	if y, _ := Axis("y", 2); linalg.MaxDifference(y.Matrix, linalg.Of(0, -1i, 1i, 0)) != 0 {
		t.Errorf("y is %v", y.Matrix)
	}
}

func TestMatchingsTakeTheFirstFreeRoundBeyondOneWordOfRounds(t *testing.T) {
	p := parse(t, "{network: {nodes: 150, topology: complete}, initial: 0, schedule: {kind: matching}}")
	var want [][]Step
	busy := map[[2]int]bool{}
	for _, in := range p.Interactions() {
		round, j, k := 0, in.Step.Nodes[0], in.Step.Nodes[1]
		for busy[[2]int{j, round}] || busy[[2]int{k, round}] {
			round++
		}
		if round == len(want) {
			want = append(want, nil)
		}
		want[round], busy[[2]int{j, round}], busy[[2]int{k, round}] = append(want[round], in.Step), true, true
	}
	if outline(expand(t, p.WithRounds(len(want)))) != outline(slices.Concat(want...)) {
		t.Error("the rounds are not those of a first fit")
	}
}
