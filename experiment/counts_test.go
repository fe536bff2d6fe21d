package experiment_test

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/schedule"
)

func savedAs(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "result.json")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestReadCountsTellsWhereAResultCameFrom(t *testing.T) {
	p, err := schedule.Parse("p", "network: {nodes: 2, topology: path}\ninitial: '10'\nschedule: {steps: 0}")
	if err != nil {
		t.Fatal(err)
	}
	const program = "OPENQASM 3.0; bit[2] c; x $7; c[0] = measure $7; c[1] = measure $4;"
	for text, want := range map[string]experiment.Origin{
		`{"01": 3}`: {Width: 2},
		`{"circuit": "z-0", "bit_order": "left", "counts": {"10": 3}}`:                                                          {Name: "z-0", Width: 2},
		`{"results": [{"header": {"name": "z-6"}, "data": {"counts": {"0x1": 3}}}]}`:                                            {Name: "z-6"},
		`{"results": [{"data": {"c": {"samples": ["0x1", "0x1", "0x1"]}}, "metadata": {"circuit_metadata": {"name": "x-6"}}}]}`: {Name: "x-6"},
		`{"measurementCounts": {"01": 3}, "measuredQubits": [4, 7], "additionalMetadata": {"action": {"source": "` + program + `"}}}`: {
			Program: program, Qubits: []int{4, 7}, Width: 2,
		},
	} {
		got, err := experiment.ReadCounts(t.Context(), p, experiment.CountsFile{Path: savedAs(t, text)}, experiment.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !maps.Equal(got.Counts, map[string]int{"10": 3}) || got.Shots != 3 || !reflect.DeepEqual(got.Origin, want) {
			t.Errorf("%s: got %+v, want the origin %+v", text, got, want)
		}
	}
}
