package sweep

import (
	"fmt"
	"slices"
	"testing"
)

func TestLists(t *testing.T) {
	for list, want := range map[string]string{
		"3": "[3]", "0..3, 9": "[0 1 2 3 9]", "10..35:10,1e3": "[10 20 30 1000]",
		"18446744073709551614..18446744073709551615": "[18446744073709551614 18446744073709551615]",
	} {
		if got := fmt.Sprint(must(AppendWholes[uint64](nil, list))); got != want {
			t.Errorf("%s gives %s, want %s", list, got, want)
		}
	}
	for list, want := range map[string]string{
		"0.1,1/4,50%": "[0.1 0.25 0.5]", "0.1..0.7:0.2": "[0.1 0.3 0.5 0.7]", "0..1:0.3": "[0 0.3 0.6 0.9]", "-0": "[0]",
	} {
		if got := fmt.Sprint(must(AppendProbabilities(nil, list))); got != want {
			t.Errorf("%s gives %s, want %s", list, got, want)
		}
	}
}

func TestBadLists(t *testing.T) {
	for list, want := range map[string]string{
		"": "expected a number", "1,,2": "expected a number", "0-9": "0..9", "-1": "negative", "1.5": "whole", "5..2": "before it starts",
		"0..9:0": "stride", "0...9": "three dots", "0..9223372036854775807": "limit", "1,1..100000": "limit", "9223372036854775808": "too large",
	} {
		_, err := AppendWholes[int](nil, list)
		wantError(t, err, want)
	}
	for list, want := range map[string]string{"0,5": "decimals take a point", "0..1": "stride", "0..1:1e-300": "limit", "nan": "expected a number"} {
		_, err := AppendProbabilities(nil, list)
		wantError(t, err, want)
	}
}

func FuzzLists(f *testing.F) {
	for _, seed := range []string{"0..9", "1,2,10..100:10", "0.1..0.9:0.2", "1/3..1:1/3", "..", "0..1:1e-320"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, list string) {
		wholes, _ := AppendWholes[int](nil, list)
		if len(wholes) > MaxRuns || slices.ContainsFunc(wholes, func(n int) bool { return n < 0 }) {
			t.Errorf("%q gives %v", list, wholes)
		}
		alphas, _ := AppendProbabilities(nil, list)
		if len(alphas) > MaxRuns || slices.ContainsFunc(alphas, func(a float64) bool { return !(a >= 0 && a <= 1) }) {
			t.Errorf("%q gives %v", list, alphas)
		}
	})
}
