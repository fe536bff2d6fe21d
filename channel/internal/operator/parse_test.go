package operator

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"ZZII":                "map[z0*z1:1]",
		"z1 * X0":             "map[x0*z1:1]",
		"z0z1 y3":             "map[z0*z1*y3:1]",
		"0.25*z0 + .25 z1":    "map[z0:0.25 z1:0.25]",
		"-(z0 - 1)*(x1+1)/2":  "map[1:0.5 z0:-0.5 z0*x1:-0.5 x1:0.5]",
		"1e-1IXIY + i2":       "map[1:1 x1*y3:0.1]",
		"z0*z1 - ZZII + 2*x3": "map[x3:2]",
	} {
		if sum, err := Parse(text, 4); err != nil || fmt.Sprint(sum) != want {
			t.Errorf("%q: %v (%v), want %s", text, sum, err, want)
		}
	}
}

func TestParseErrors(t *testing.T) {
	doubling := "1"
	for node := range 60 {
		doubling += fmt.Sprintf("*(x%d+z%[1]d)", node)
	}
	for text, want := range map[string]string{
		"":                           "ends too soon",
		"z0 +":                       "ends too soon",
		"(z0":                        "ends too soon",
		"z0)":                        "unexpected ')'",
		"z0 1":                       "unexpected '1'",
		"0,5*z0":                     "unexpected ','",
		"σ0":                         "unexpected 'σ'",
		"ZZ":                         "each of the 60 nodes",
		"zz1":                        "single letter",
		"z60":                        "no such node",
		"z99999999999999999999":      "no such node",
		"z0*x0":                      "two operators on node 0",
		"z0/z1":                      "can divide",
		"z0/0":                       "can divide",
		"1e999":                      "too large",
		"1e200*1e200":                "too large",
		strings.Repeat("(", 100_000): "nest deeper",
		doubling:                     "limit of",
	} {
		if _, err := Parse(text, 60); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"ZZII", "z0*z1 - 0.5x2", "(z0+1)(y3-2)/4", "((", "1e9i0"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		sum, err := Parse(text, 4)
		if err != nil {
			return
		}
		written := "0"
		for word, coefficient := range sum {
			written += fmt.Sprintf("%+g*%v", coefficient, word)
		}
		if again, err := Parse(written, 4); err != nil || !maps.Equal(again, sum) {
			t.Errorf("%q reads back from %q as %v (%v)", text, written, again, err)
		}
	})
}
