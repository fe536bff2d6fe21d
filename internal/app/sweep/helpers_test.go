package sweep

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// pair has the closed form ⟨z₀⟩ = -(1-2α)ᵗ, and lies |1-2α|ᵗ/√2 from its limit.
const pair = "network: {nodes: 2, topology: path}\ninitial: \"10\"\nschedule: {steps: 3}\n"

func pairSpec(g Grid) Spec { return Spec{Grid: g, Texts: Texts{Protocol: pair}} }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func claim(t *testing.T, spec Spec) *Folder {
	t.Helper()
	return must(must(New(t.Context(), spec)).Claim(t.Context(), t.TempDir()))
}

// finish does the pending runs and returns the table.
func finish(t *testing.T, f *Folder, m Machine) *Table {
	t.Helper()
	if err := f.Run(t.Context(), must(f.Pending(t.Context(), All)), m); err != nil {
		t.Fatal(err)
	}
	return must(f.Merge(t.Context()))
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// resultFiles returns the bytes of all results, one after another.
func resultFiles(f *Folder) (all string) {
	for _, entry := range must(os.ReadDir(filepath.Join(f.Dir, resultsName))) {
		all += entry.Name() + string(must(os.ReadFile(filepath.Join(f.Dir, resultsName, entry.Name()))))
	}
	return all
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}
