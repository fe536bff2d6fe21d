package driver

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/number"
)

// oneByOne is the plainest machine.
func oneByOne(_ context.Context, _ int, gates []ket.Gate, vectors ...[]complex128) error {
	for _, v := range vectors {
		for _, g := range gates {
			g.Apply(v)
		}
	}
	return nil
}

func fusing(apply Machine) *engine {
	return &engine{Config{Name: "plain", Apply: apply, MaxExactWork: 1e11}}
}

func literal(apply Machine) backend.Engine {
	return New(Config{Name: "literal", Apply: apply, Literal: true, MaxExactWork: 1e11})
}

func run(t *testing.T, e backend.Engine, job backend.Job) *backend.Result {
	t.Helper()
	result, err := e.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// This is the itsubaki engine in all but its machine.
func TestLiteralConformance(t *testing.T) {
	enginetest.Run(t, literal(func(ctx context.Context, threads int, gates []ket.Gate, vectors ...[]complex128) error {
		for _, g := range gates {
			if len(g.Targets) != 1 {
				return errors.New("a gate without exactly one target")
			}
		}
		return oneByOne(ctx, threads, gates, vectors...)
	}))
}

func TestALiteralMachineAppliesEveryGate(t *testing.T) {
	c := circuit.New(3).Add(circuit.X.On(0)).Add(enginetest.Exchange("compact", 0.3, 0, 1, 2)...)
	job := backend.Job{Circuit: c, Keep: []int{0, 1}}
	var seen []ket.Gate
	run(t, literal(func(ctx context.Context, threads int, gates []ket.Gate, vectors ...[]complex128) error {
		seen = append(seen, gates...)
		return oneByOne(ctx, threads, gates, vectors...)
	}), job)
	for _, op := range c.Ops[:len(c.Ops)-1] {
		_, _, m := op.Split()
		i := slices.IndexFunc(seen, func(g ket.Gate) bool { return slices.Equal(g.Matrix.Data, m.Data) })
		if i < 0 {
			t.Fatalf("%v on %v did not reach the machine", op.Gate, op.Qubits)
		}
		seen = slices.Delete(seen, i, i+1)
	}
}

// noisy has random steps that depend on the state, and some that do not.
func noisy(qubits int) *circuit.Circuit {
	rng := rand.New(rand.NewPCG(1, 1))
	c := circuit.New(qubits + 1).Add(circuit.H.On(0))
	for q := range qubits - 1 {
		c.Add(circuit.CRY.On(q, q+1).With(2))
	}
	c.Add(circuit.Op{Gate: circuit.Kraus, Qubits: []int{qubits - 1, 0}, Operators: enginetest.RandomChannel(rng, 2, 3)})
	c.Add(circuit.CH.On(1, 0)).Add(enginetest.Exchange("compact", 0.3, 0, 2, qubits)...)
	return c.Add(circuit.H.On(2))
}

func TestShortageOfMemoryChangesNoShot(t *testing.T) {
	e := fusing(oneByOne)
	jobs := []backend.Job{{Circuit: noisy(6)}}
	for seed := range uint64(100) {
		jobs = append(jobs, enginetest.RandomJob(seed))
	}
	shots := make([]shot, 200)
	for i := range shots {
		shots[i] = shot(0).next(i)
	}
	for i, job := range jobs {
		job.State, job.Shots = false, len(shots)
		p, err := planFor(t, e, job)
		if err != nil {
			t.Fatal(err)
		}
		var ample map[string]int
		for _, allowance := range []int{20, 2, 1} {
			w := &pathFollower{ctx: t.Context(), machine: oneByOne, plan: p, progress: &meter{}, counts: map[string]int{}, allowance: allowance}
			if err := w.finish(func() *path { return newPath(p) }, shots); err != nil {
				t.Fatal(err)
			}
			if ample == nil {
				ample = w.counts
			} else if !maps.Equal(w.counts, ample) {
				t.Errorf("job %d with %d vectors: got %v, want %v", i, allowance, w.counts, ample)
			}
		}
	}
}

func TestWideShots(t *testing.T) {
	e, progress := fusing(oneByOne), 0.0
	job := backend.Job{Circuit: noisy(wideQubits), Keep: number.UpTo(wideQubits)}
	want := map[string]float64{}
	for outcome, p := range run(t, e, job).Probabilities {
		want[outcome[:3]+outcome[wideQubits-1:]] += p
	}
	job.Shots, job.Threads = 20000, 1
	job.Progress = func(done, total int) { progress = float64(done) / float64(total) }
	counts, got := run(t, e, job).Counts, map[string]int{}
	for outcome, count := range counts {
		got[outcome[:3]+outcome[wideQubits-1:]] += count
	}
	enginetest.ExpectCounts(t, got, want, job.Shots)
	if job.Threads = 3; !maps.Equal(run(t, e, job).Counts, counts) || progress != 1 {
		t.Errorf("the counts depend on the threads, or progress ended at %g", progress)
	}
}

func TestShotsShareTheirWork(t *testing.T) {
	gatesFor := func(shots int) int64 {
		var applied atomic.Int64
		c := enginetest.Scrambler(wideQubits, 2)
		c.Qubits++
		for step := range 30 {
			c.Add(enginetest.Exchange("compact", 0.3, step%15, step%15+1, wideQubits)...)
		}
		for q := range wideQubits {
			c.Add(circuit.H.On(q))
		}
		run(t, fusing(func(ctx context.Context, threads int, gates []ket.Gate, vectors ...[]complex128) error {
			applied.Add(int64(len(gates)))
			return oneByOne(ctx, threads, gates, vectors...)
		}), backend.Job{Circuit: c, Keep: number.UpTo(wideQubits), Shots: shots})
		return applied.Load()
	}
	if one, many := gatesFor(1), gatesFor(500); many > 3*one {
		t.Errorf("one shot takes %d gates, and 500 take %d", one, many)
	}
}

func TestTheNormSurvivesManyMeasurements(t *testing.T) {
	c := &circuit.Circuit{Qubits: 2, Registers: []circuit.Register{{Name: "c", Size: 1}}}
	for range 1500 {
		c.Add(circuit.H.On(0), circuit.CZ.On(0, 1), circuit.Measure.On(0), circuit.Op{Gate: circuit.X, Qubits: []int{1}, If: &circuit.Condition{Bits: []int{0}}})
	}
	counts := run(t, fusing(oneByOne), backend.Job{Circuit: c, Shots: 40}).Counts
	enginetest.ExpectCounts(t, counts, map[string]float64{"0": .5, "1": .5}, 40)
}

func measureAll(c *circuit.Circuit) *circuit.Circuit {
	c.Registers = []circuit.Register{{Name: "c", Size: c.Qubits}}
	for q := range c.Qubits {
		c.Add(circuit.Measure.On(q).Into(q))
	}
	return c
}

func TestMeasuringEarlyNarrowsAChain(t *testing.T) {
	const qubits = 100
	c := circuit.New(qubits).Add(circuit.H.On(0))
	for q := range qubits - 1 {
		c.Add(circuit.CX.On(q, q+1))
	}
	counts := run(t, fusing(oneByOne), backend.Job{Circuit: measureAll(c), Shots: 200}).Counts
	enginetest.ExpectCounts(t, counts, map[string]float64{strings.Repeat("0", qubits): .5, strings.Repeat("1", qubits): .5}, 200)
}

func TestDiscardingLateKeepsAStatePure(t *testing.T) {
	const qubits = 14
	job := backend.Job{Circuit: enginetest.Scrambler(qubits, 8), Keep: []int{3, 0}, State: true}
	e := fusing(oneByOne)
	if p, err := planFor(t, e, job); err != nil || len(p.Others) != qubits-2 {
		t.Fatalf("the plan should keep every qubit to the end: %v", err)
	}
	want := map[string]float64{}
	for outcome, p := range run(t, e, backend.Job{Circuit: job.Circuit}).Probabilities {
		want[outcome[3:4]+outcome[:1]] += p
	}
	got := run(t, e, job)
	for i, outcome := range []string{"00", "01", "10", "11"} {
		if p, diagonal := got.Probabilities[outcome], got.State.Diagonal()[i]; !(math.Abs(p-want[outcome])+math.Abs(diagonal-p) <= 1e-12) {
			t.Errorf("%s: the probability is %g and the state has %g, want %g", outcome, p, diagonal, want[outcome])
		}
	}
}

func TestASlowExactJobIsRefused(t *testing.T) {
	const nodes = 10
	c := enginetest.Scrambler(nodes, 2)
	c.Qubits++
	for step := range 200 {
		c.Add(enginetest.Exchange("none", 0.3, step%nodes, (step+1)%nodes, nodes)...)
	}
	job := backend.Job{Circuit: c, Keep: number.UpTo(nodes)}
	err := fusing(oneByOne).Check(job)
	if _, tooLarge := errors.AsType[*memory.TooLarge](err); err == nil || tooLarge || !strings.Contains(err.Error(), "--shots") {
		t.Errorf("got the error %v", err)
	}
	if job.Shots = 100; fusing(oneByOne).Check(job) != nil {
		t.Error("what the refusal suggests does not work")
	}
}

func planFor(t *testing.T, e *engine, job backend.Job) (*plan.Plan, error) {
	t.Helper()
	request, err := job.Resolve()
	if err != nil {
		return nil, err
	}
	p, _, err := e.choose(t.Context(), job, request)
	return p, err
}
