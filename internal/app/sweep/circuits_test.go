package sweep

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestPartsFromDifferentCircuitsAreNeverSummed(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../cli/testdata/stored/sweep-v1-placed-parts")); err != nil {
		t.Fatal(err)
	}
	f := must(Open(dir))
	if table := finish(t, f, Machine{}); len(table.Rows) != 2 || !slices.Equal(table.Releases, []string{"v0.1.0"}) {
		t.Fatalf("a whole folder of the first release is to be left as it is: %s", encode(table))
	}

	// This release does one part, as a task of an array would.
	stored := must(os.ReadFile(f.resultPath(0)))
	if err := os.Remove(f.resultPath(1)); err != nil {
		t.Fatal(err)
	}
	if pending := must(f.Pending(t.Context(), Share{0, 2})); !slices.Equal(pending, []int{0, 2}) {
		t.Errorf("the other task has the runs %v", pending)
	}
	if err := f.Run(t.Context(), []int{1}, Machine{}); err != nil {
		t.Fatal(err)
	}
	if table := must(f.Merge(t.Context())); len(table.Rows) != 1 || !slices.Equal(table.Missing, []int{0, 2}) || !slices.Equal(table.Mixed, []int{0}) {
		t.Errorf("with mixed parts: %s", encode(table))
	}

	if table := finish(t, f, Machine{}); len(table.Rows) != 2 || *table.Rows[0].Shots != 900 || table.Mixed != nil {
		t.Errorf("after resuming: %s", encode(table))
	}
	if kept := must(os.ReadFile(filepath.Join(dir, "results", "00000.json.earlier"))); !slices.Equal(kept, stored) {
		t.Error("the earlier result was not kept")
	}
}
