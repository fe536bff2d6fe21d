package cli

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestProbabilitiesAreWrittenAsEncodingJSONWould(t *testing.T) {
	long := strings.Repeat("10", 32)
	for _, probabilities := range []map[string]float64{
		{"": 1},
		{"10": .25, "01": 1.0 / 3, "11": 2.5e-13},
		{long + "1": .5, long + "0": .25, "0" + long: .25},
	} {
		want, err := json.MarshalIndent(map[string]any{"backend": "density", "probabilities": probabilities}, "", "  ")
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		if err := writeProbabilities(&got, "density", probabilities); err != nil || got.String() != string(want)+"\n" {
			t.Errorf("got %s and the error %v, want %s", got.String(), err, want)
		}
	}
}
