package channel

import (
	"strings"
	"testing"
)

func TestGroupWarnings(t *testing.T) {
	const rotation = "neighborhoods: [{nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: %s}]}]"
	lazy, certain := strings.Replace(rotation, "%s", "0.5", 1), strings.Replace(rotation, "%s", "1", 1)
	for _, c := range []struct {
		network, schedule string
		full              bool
		want              []string
	}{
		{"topology: path", "alpha: 0.5", true, nil},
		{"edges: [[0, 1]]", "alpha: 0.5", false, nil},
		{"topology: path", "alpha: 1", true, []string{"circle"}},
		{"topology: path", "alpha: 1, kind: synchronous", true, []string{"circle"}},
		{"edges: [[0, 1], {nodes: [1, 2], alpha: 1}]", "kind: synchronous", true, nil},
		{lazy, "alpha: 0.5", false, []string{"(A3, of order 3) is smaller"}},
		{certain, "alpha: 0.5", false, []string{"smaller", "circle"}},
		{lazy + ", edges: [[0, 1]]", "alpha: 0.5", true, nil},
		{lazy + ", edges: [[0, 1]]", "alpha: 0", false, []string{"smaller"}},
	} {
		g := GroupOf(parse("{network: {nodes: 3, %s}, initial: '100', schedule: {steps: 1, %s}}", c.network, c.schedule))
		ok := g.Full == c.full && len(g.Warnings) == len(c.want)
		for i := 0; ok && i < len(c.want); i++ {
			ok = strings.Contains(g.Warnings[i], c.want[i])
		}
		if !ok {
			t.Errorf("%s, %s: %+v, want %q", c.network, c.schedule, g, c.want)
		}
	}
}
