package tensor

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMixRunsMatchesItsPlainTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for length := 1; length <= 20; length++ {
		got := random(rng, 2, 20).Data
		want, stride := slices.Clone(got), 3*length
		mixRuns(got[1:], got[200:], length, stride, 3*stride, 0.3)
		mixRunsPlain(want[1:], want[200:], length, stride, 3*stride, 0.3)
		if !slices.Equal(got, want) {
			t.Errorf("runs of %d differ", length)
		}
	}
}
