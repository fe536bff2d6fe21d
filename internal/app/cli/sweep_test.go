package cli

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/internal/app/sweep"
)

// resumeStored merges a copy of a stored folder, which lacks some runs, before and after resuming it.
func resumeStored(t *testing.T, name string, missing ...int) (before, after sweep.Table) {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/stored/"+name)); err != nil {
		t.Fatal(err)
	}
	call := func(result any, want int, args ...string) {
		var stdout, stderr bytes.Buffer
		if status := execute(t.Context(), append(args, dir, "--json"), &stdout, &stderr, nil); status != want {
			t.Fatalf("%v: exit status %d\n%s", args, status, &stderr)
		}
		if err := json.Unmarshal(stdout.Bytes(), result); err != nil {
			t.Fatal(err)
		}
	}
	var resumed struct{ Attempted int }
	call(&before, 3, "merge")
	call(&resumed, 0, "sweep", "--out")
	call(&after, 0, "merge")
	if !slices.Equal(before.Missing, missing) || resumed.Attempted != len(missing) {
		t.Fatalf("%v were missing and %d attempted, want %v", before.Missing, resumed.Attempted, missing)
	}
	return before, after
}

// The folder has an edge list, a preparation of |10> and a device.
func TestAStoredGridMergesAndResumes(t *testing.T) {
	_, table := resumeStored(t, "sweep-v1", 1, 2)
	for run, left := range []float64{0.8, 0.8 * 0.8, 0.4, 0.4 * 0.4} { // (1-2α)ᵗ
		row := table.Rows[run]
		if row.Device != "line-3" || !(math.Abs(row.Expectations[1]-left) <= 1e-12) || !(math.Abs(*row.DistanceToLimit-left/math.Sqrt2) <= 1e-12) {
			t.Errorf("run %d: %+v", run, row)
		}
	}
}

// The folder has 1001 shots in two parts, after one step with α = 1/4 on 2 and on 4 nodes.
func TestStoredPartsMergeAndResume(t *testing.T) {
	before, after := resumeStored(t, "sweep-v1-parts", 3)
	if len(before.Rows) != 1 || len(after.Rows) != 2 {
		t.Fatalf("%d rows, then %d", len(before.Rows), len(after.Rows))
	}
	for i, rest := range []string{"", "10"} {
		counts := after.Rows[i].Counts
		if counts["01"+rest]+counts["10"+rest] != 1001 || !(math.Abs(float64(counts["01"+rest])-1001.0/4) <= 5*math.Sqrt(1001*3.0/16)) {
			t.Errorf("row %d has the counts %v", i, counts)
		}
	}
}
