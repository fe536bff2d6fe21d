package cli

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func planOf(t *testing.T, network string) planResult {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p.yaml")
	if err := os.WriteFile(path, []byte(network+"\ninitial: '0'\nschedule: {kind: random}"), 0o644); err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	execute(t.Context(), []string{"plan", path, "--json"}, &stdout, &stderr, nil)
	var result planResult
	if err := json.Unmarshal([]byte(stdout.String()), &result); err != nil {
		t.Fatal(err, &stderr)
	}
	return result
}

func TestPastingTheBestWeightsGivesTheBestGap(t *testing.T) {
	for _, network := range []string{
		"network: {nodes: 6, topology: path}",
		`network: {dimension: 3, nodes: ["a: b", "1", "#", "x\"y"], edges: [{nodes: ["a: b", 1], alpha: 0.1}],
  neighborhoods: [{nodes: [1, "#", "x\"y"], permutations: [{to: ["#", "x\"y", 1], p: 1/3}]}]}`,
	} {
		first := planOf(t, network)
		if again := planOf(t, first.BestNetwork); !(math.Abs(again.Gap / *first.BestGap - 1) <= 1e-4) || again.Gap <= first.Gap {
			t.Errorf("the gap went from %g to %g, not %g, with\n%s", first.Gap, again.Gap, *first.BestGap, first.BestNetwork)
		}
	}
}
