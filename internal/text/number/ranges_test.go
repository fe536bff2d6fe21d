package number

import "testing"

func TestRanges(t *testing.T) {
	for want, numbers := range map[string][]int{"": nil, "4": {4}, "0-3,7,9-10": {0, 1, 2, 3, 7, 9, 10}} {
		if got := Ranges(numbers, "-"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
