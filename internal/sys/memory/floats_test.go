package memory

import (
	"slices"
	"testing"
)

func TestFloatsAreZero(t *testing.T) {
	for _, n := range []int{0, 1, 1<<20 + 3} {
		if data := Floats(n); len(data) != n || slices.ContainsFunc(data, func(v float64) bool { return v != 0 }) {
			t.Errorf("Floats(%d) gave %d numbers, or some that are not 0", n, len(data))
		}
	}
}
