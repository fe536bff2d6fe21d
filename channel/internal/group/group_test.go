package group

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// cycles returns a step with one move, which has the given cycles.
func cycles(list ...[]int) schedule.Step {
	move := schedule.Move{P: 0.5}
	for _, c := range list {
		move.From, move.To = append(move.From, c...), slices.Concat(move.To, c[1:], c[:1])
	}
	return schedule.Step{Nodes: move.From, Moves: []schedule.Move{move}}
}

// chainOf repeats a step along the nodes.
func chainOf(nodes, span, stride int, at func(i int) schedule.Step) []schedule.Step {
	var steps []schedule.Step
	for i := 0; i+span <= nodes; i += stride {
		steps = append(steps, at(i))
	}
	return steps
}

func TestIdentifyKnownGroups(t *testing.T) {
	swap := func(i int) schedule.Step { return cycles([]int{i, i + 1}) }
	three := func(i int) schedule.Step { return cycles([]int{i, i + 1, i + 2}) }
	four := func(i int) schedule.Step { return cycles([]int{i, i + 1, i + 2, i + 3}) }
	ladder := func(i int) schedule.Step { return cycles([]int{i, i + 2}, []int{i + 1, i + 3}) }
	mathieu := []schedule.Step{cycles(number.UpTo(11)), cycles([]int{2, 6, 10, 7}, []int{3, 9, 4, 5})}
	for _, c := range []struct {
		nodes int
		steps []schedule.Step
		want  Identity
	}{
		{3, nil, Identity{"trivial", "1", true, false}},
		{4, chainOf(4, 2, 1, swap), Identity{"S4", "24", true, false}},
		{4, []schedule.Step{four(0)}, Identity{"C4", "4", false, true}},
		{4, []schedule.Step{four(0), cycles([]int{0, 2})}, Identity{"", "8", false, true}},
		{5, []schedule.Step{three(0), swap(3)}, Identity{"A3 × S2", "6", false, true}},
		{11, mathieu, Identity{"", "7920", false, true}},
		{1000, chainOf(1000, 2, 1, swap), Identity{"S1000", "1000!", true, false}},
		{1000, chainOf(1000, 2, 2, swap), Identity{"(S2)^500", "(2!)^500", true, false}},
		{1000, chainOf(1000, 3, 1, three), Identity{"A1000", "1000!/2", false, true}},
		{1000, chainOf(1000, 4, 3, four), Identity{"S1000", "1000!", true, false}},
		{20, chainOf(20, 4, 2, ladder), Identity{"", "3628800", false, true}},
		{1000, chainOf(1000, 4, 2, ladder), Identity{"", "", false, true}},
	} {
		if testing.Short() && c.want.Order == "" {
			continue // it spends the whole budget
		}
		if got := Generated(c.nodes, c.steps).Identify(); got != c.want {
			t.Errorf("%d nodes: %+v, want %+v", c.nodes, got, c.want)
		}
	}
}

func TestOrderMatchesListingTheElements(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		nodes := 2 + rng.IntN(6)
		var steps []schedule.Step
		for range 1 + rng.IntN(3) {
			from := rng.Perm(nodes)[:2+rng.IntN(nodes-1)]
			to := slices.Clone(from)
			rng.Shuffle(len(to), func(i, j int) { to[i], to[j] = to[j], to[i] })
			steps = append(steps, schedule.Step{Nodes: from, Moves: []schedule.Move{{From: from, To: to, P: 1}}})
		}
		elements := [][7]int32{{0, 1, 2, 3, 4, 5, 6}}
		seen := map[[7]int32]bool{elements[0]: true}
		for i := 0; i < len(elements); i++ {
			for _, step := range steps {
				next := elements[i]
				if permutation(next[:]).precede(step.Moves[0]); !seen[next] {
					seen[next], elements = true, append(elements, next)
				}
			}
		}
		g := Generated(nodes, steps)
		if g.Identify().Order != fmt.Sprint(len(seen)) || g.Full() != (factorial(nodes).Int64() == int64(len(seen))) {
			t.Errorf("%v: %+v, want order %d", steps, g.Identify(), len(seen))
		}
	}
}
