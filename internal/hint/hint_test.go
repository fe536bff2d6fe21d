package hint

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

var written = map[string]Hint{
	"qgossip format 1":                 {Kind: Format, Numbers: []int{Version}},
	"qgossip origin version=v1 seed=7": {Kind: Origin, Text: "version=v1 seed=7"},
	"qgossip inputs 4 5 6":             {Kind: Inputs, Numbers: []int{4, 5, 6}},
	"qgossip outputs 5 4":              {Kind: Outputs, Numbers: []int{5, 4}},
	"qgossip prepare":                  {Kind: Prepare},
	"qgossip move | at 2:7":            {Kind: Move, At: []Position{{2, 7}}},
	"qgossip measure":                  {Kind: Measure},
	"qgossip step 0 1 | at 0:5 1:4 | owes 5:1.5707963267948966,0,-4e-300 4:0,0,0.1": {
		Kind: Step, Numbers: []int{0, 1}, At: []Position{{0, 5}, {1, 4}},
		Owes: []Debt{{5, [3]float64{math.Pi / 2, 0, -4e-300}}, {4, [3]float64{0, 0, 0.1}}},
	},
}

var malformed = map[string]string{
	"qgossip step -1":               "whole number",
	"qgossip step 1.5":              "whole number",
	"qgossip inputs 99999999999":    "whole number",
	"qgossip move | at 2":           "whole number",
	"qgossip move | at 2:x":         "whole number",
	"qgossip move | to 2:3":         "unknown section",
	"qgossip move |":                "ends without",
	"qgossip move | | at 2:3":       "unknown section",
	"qgossip move | to":             "unknown section",
	"qgossip step | owes 1:0,0":     "three angles",
	"qgossip step | owes 1:0,0,0,0": "three angles",
	"qgossip step | owes 1:0,NaN,0": "three angles",
	"qgossip step | owes 1:1e9,0,0": "three angles",
}

func TestHintsAreWrittenAndReadBack(t *testing.T) {
	for text, want := range written {
		if got := want.String(); got != text {
			t.Errorf("wrote %q, want %q", got, text)
		}
		if got, isHint, err := Parse(" " + text + " \r"); !isHint || err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gave %+v, %v, %v", text, got, isHint, err)
		}
	}
}

func TestOtherCommentsAreNotHints(t *testing.T) {
	for _, text := range []string{"", "step 3", "qgossip", "qgossip wrote this", "qgossipstep 1", "see qgossip step 1"} {
		if _, isHint, err := Parse(text); isHint || err != nil {
			t.Errorf("%q gave %v, %v", text, isHint, err)
		}
	}
}

func TestMalformedHintsAreErrors(t *testing.T) {
	for text, want := range malformed {
		if _, isHint, err := Parse(text); !isHint || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, %v; want an error with %q", text, isHint, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range written {
		f.Add(text)
	}
	for text := range malformed {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, isHint, err := Parse(text)
		if !isHint || err != nil {
			return
		}
		if second, _, err := Parse(first.String()); err != nil || !reflect.DeepEqual(first, second) {
			t.Errorf("%q read as %+v, and then as %+v, %v", text, first, second, err)
		}
	})
}
