package sweep

import (
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/experiment"
)

func TestPartsShareAScheduleAndAreSummed(t *testing.T) {
	const shots, parts = 40_003, 4
	spec := Spec{
		Grid: Grid{Seeds: []uint64{0, 1}, Parts: parts}, Settings: Settings{Shots: shots},
		Texts: Texts{Protocol: "network: {nodes: 4, topology: complete}\ninitial: \"1000\"\nschedule: {kind: random, steps: 7, alpha: 0.3}"},
	}
	f := claim(t, spec)
	table := finish(t, f, Machine{})
	for _, row := range table.Rows {
		// Classical gossip along this seed's schedule gives the expectations.
		want := []float64{-1, 1, 1, 1}
		for _, step := range must(must(f.protocol(row.Point)).Steps()) {
			j, k := step.Nodes[0], step.Nodes[1]
			want[j], want[k] = 0.7*want[j]+0.3*want[k], 0.7*want[k]+0.3*want[j]
		}
		for node, z := range want {
			spread := math.Sqrt(max(0, 1-z*z) / shots)
			if !(math.Abs(row.Expectations[node]-z) <= 5*spread+1e-12) || !(math.Abs(row.StandardErrors[node]-spread) <= spread/10+1e-4) {
				t.Errorf("seed %d, node %d: %g ± %g, want %g ± %g", row.Seed, node, row.Expectations[node], row.StandardErrors[node], z, spread)
			}
		}
		if *row.Shots != shots || !*row.Agrees {
			t.Errorf("got %s", encode(row))
		}
	}
	seeds := map[uint64]bool{}
	for run := range f.Runs() {
		_, seed := f.sampling(run)
		seeds[*seed] = true
	}
	if len(table.Rows) != 2 || len(seeds) != 2*parts || reflect.DeepEqual(must(f.read(0)).Counts, must(f.read(1)).Counts) {
		t.Errorf("%d rows from %d seeds, or two parts drew the same shots", len(table.Rows), len(seeds))
	}

	if err := os.Remove(f.resultPath(2)); err != nil {
		t.Fatal(err)
	}
	if table = must(f.Merge(t.Context())); len(table.Rows) != 1 || table.Rows[0].Run != parts || !slices.Equal(table.Missing, []int{2}) {
		t.Errorf("with a part missing: %s", encode(table))
	}
}

func TestUndividedShotsAreThoseOfRun(t *testing.T) {
	spec := pairSpec(Grid{Seeds: []uint64{5}})
	spec.Settings.Shots = 1000
	f := claim(t, spec)
	want := must(experiment.Run(t.Context(), must(f.Protocol()), experiment.Options{Shots: 1000})).Counts
	if got := finish(t, f, Machine{}).Rows[0].Counts; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestChanceDoesNotFailALargeSweep(t *testing.T) {
	spec := pairSpec(Grid{Seeds: must(AppendWholes[uint64](nil, "0..99"))})
	spec.Settings.Shots, spec.Settings.Level = 1000, 0.3
	low := 0
	for _, row := range finish(t, claim(t, spec), Machine{}).Rows {
		if *row.Agrees != (*row.PValue >= 0.003) {
			t.Errorf("p = %g, and agrees is %v", *row.PValue, *row.Agrees)
		}
		if *row.PValue < 0.3 {
			low++
		}
	}
	if low == 0 {
		t.Error("no p-value tells the two levels apart")
	}
}
