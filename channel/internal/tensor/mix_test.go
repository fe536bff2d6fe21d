package tensor

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/channel/internal/bloch"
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

func TestAddChangeMatchesItsPlainTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	var c bloch.Change
	for i := range 16 {
		c[i/4][i%4] = rng.NormFloat64()
	}
	for stride := 1; stride <= 64; stride *= 4 {
		x, got := random(rng, 4, 4).Data, random(rng, 4, 4).Data
		want := slices.Clone(got)
		addChange(got, x, &c, stride)
		addChange(got, got, &c, stride)
		addChangePlain(want, x, &c, stride)
		addChangePlain(want, want, &c, stride)
		if !slices.Equal(got, want) {
			t.Errorf("a digit of stride %d differs", stride)
		}
	}
}
