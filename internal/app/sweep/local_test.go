package sweep

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

func TestAGridFollowsTheClosedForm(t *testing.T) {
	table := finish(t, claim(t, pairSpec(Grid{Alphas: []float64{0.1, 0.8}, Steps: []int{0, 1, 4}, Seeds: []uint64{7, 8}})), Machine{})
	rows := table.Rows
	for _, alpha := range []float64{0.1, 0.8} {
		for _, steps := range []int{0, 1, 4} {
			for _, seed := range []uint64{7, 8} {
				row, left := rows[0], math.Pow(1-2*alpha, float64(steps))
				if row.Alpha != alpha || *row.Steps != steps || row.Seed != seed || !*row.Agrees ||
					!(math.Abs(row.Expectations[0]+left) <= 1e-12) || !(math.Abs(*row.DistanceToLimit-math.Abs(left)/math.Sqrt2) <= 1e-12) {
					t.Errorf("α %g, %d steps, seed %d: got %s", alpha, steps, seed, encode(row))
				}
				rows = rows[1:]
			}
		}
	}
}

func TestThreadsAndSharesChangeNoByte(t *testing.T) {
	spec := Spec{
		Grid: Grid{Sizes: []int{4, 2}, Seeds: []uint64{1, 2}, Parts: 2}, Settings: Settings{Noise: true, IdleNoise: true, Shots: 101},
		Texts:   Texts{Protocol: "network: {nodes: 2, topology: ring}\ninitial: w\nschedule: {kind: random, rounds: 1}"},
		Devices: must(OpenDevices([]string{"grid-2x3"})),
	}
	whole, shared := claim(t, spec), claim(t, spec)
	finish(t, whole, Machine{Threads: 1})
	for index := range 3 {
		if err := shared.Run(t.Context(), must(shared.Pending(t.Context(), Share{index, 3})), Machine{Threads: 4}); err != nil {
			t.Fatal(err)
		}
	}
	if resultFiles(whole) != resultFiles(shared) {
		t.Error("the results differ")
	}
}

// altered is the density engine with something done before each check.
type altered struct {
	backend.Engine
	check func() error
	flip  bool
}

func (e altered) Check(backend.Job) error { return e.check() }

func (e altered) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	if e.flip {
		flipped := *job.Circuit
		flipped.Ops = slices.Insert(slices.Clone(flipped.Ops), 0, circuit.X.On(0))
		job.Circuit = &flipped
	}
	return e.Engine.Run(ctx, job)
}

func machineWith(check func() error) Machine {
	return Machine{Threads: 4, Engines: []backend.Engine{altered{Engine: density.New(), check: check}}}
}

func TestRunsThatOnlyFitAloneAreNotRefused(t *testing.T) {
	need, squeezed := memory.Available()/3, atomic.Bool{}
	m := machineWith(func() error {
		err := memory.Require(need, "a large state", "")
		if err != nil {
			squeezed.Store(true)
		}
		return err
	})
	table := finish(t, claim(t, pairSpec(Grid{Seeds: []uint64{0, 1, 2, 3, 4, 5}})), m)
	// A run that fell back would name the statevector backend, or none.
	fellBack := slices.ContainsFunc(table.Rows, func(r Row) bool { return r.Backend != "density" })
	if len(table.Rows) != 6 || fellBack || !squeezed.Load() {
		t.Errorf("held to a share: %v; got %s", squeezed.Load(), encode(table))
	}
}

func TestOnlyALackOfMemoryIsTriedAgain(t *testing.T) {
	for status, refusal := range map[Status]error{
		Failed:  &memory.TooLarge{What: "it", Need: 2048, Have: 5},
		Refused: diag.Hinted("5 are free", "it needs 2 KiB of memory"),
	} {
		spec := pairSpec(Grid{})
		spec.Settings.Backend = "density"
		f, calls := claim(t, spec), 0
		row := finish(t, f, machineWith(func() error {
			if calls++; calls == 1 { // the check that the backend exists
				return nil
			}
			return refusal
		})).Rows[0]
		if want := "it needs 2 KiB of memory"; row.Status != status || !strings.HasSuffix(row.Error, want) {
			t.Errorf("got %s", encode(row))
		}
		if again := finish(t, f, Machine{}).Rows[0].Status; (again == Done) != (status == Failed) {
			t.Errorf("a run that was %s is now %s", status, again)
		}
	}
}

func TestAWrongEngineDisagrees(t *testing.T) {
	m := Machine{Engines: []backend.Engine{altered{density.New(), func() error { return nil }, true}}}
	for _, shots := range []int{0, 40} {
		spec := pairSpec(Grid{Parts: shots / 10})
		spec.Settings.Shots = shots
		if row := finish(t, claim(t, spec), m).Rows[0]; *row.Agrees {
			t.Errorf("got %s", encode(row))
		}
	}
}

func TestAnInterruptKeepsWhatIsDoneAndRecordsNoFailure(t *testing.T) {
	f := claim(t, pairSpec(Grid{Seeds: []uint64{0, 1, 2, 3, 4}}))
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	calls := 0
	m := machineWith(func() error {
		if calls++; calls == 3 {
			interrupt()
		}
		return nil
	})
	m.Threads = 1
	if err := f.Run(ctx, must(f.Pending(ctx, All)), m); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if missing := must(f.Merge(t.Context())).Missing; !slices.Equal(missing, []int{2, 3, 4}) {
		t.Errorf("missing %v", missing)
	}
}

func TestAResultThatCannotBeSavedStopsTheSweep(t *testing.T) {
	f := claim(t, pairSpec(Grid{}))
	if err := os.MkdirAll(f.resultPath(0), 0o777); err != nil {
		t.Fatal(err)
	}
	wantError(t, f.Run(t.Context(), []int{0}, Machine{}), "cannot write it")
}
