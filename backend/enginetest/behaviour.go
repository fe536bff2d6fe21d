package enginetest

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// Scrambler returns layers of random one-qubit gates and CZ gates on random
// pairs, which leave an engine no structure to lean on.
func Scrambler(qubits, layers int) *circuit.Circuit {
	rng := rand.New(rand.NewPCG(uint64(qubits), uint64(layers)))
	c := circuit.New(qubits)
	for range layers {
		for q := range qubits {
			c.Add(circuit.U3.On(q).With(3*rng.Float64(), 6*rng.Float64(), 6*rng.Float64()))
		}
		for order := rng.Perm(qubits); len(order) > 1; order = order[2:] {
			c.Add(circuit.CZ.On(order[0], order[1]))
		}
	}
	return c
}

// mixing returns a scrambler with a little damping, and then another.
func mixing(qubits int) *circuit.Circuit {
	return Scrambler(qubits, 3).Add(damping(0, .3), reset(1), damping(2, .1)).Add(Scrambler(qubits, 2).Ops...)
}

func repeatable(t *testing.T, engine backend.Engine) {
	c := mixing(8)
	for _, job := range claimed(engine, backend.Job{Circuit: c, State: true}, backend.Job{Circuit: c, Shots: 500, Seed: 7}, everyZ(c)) {
		job.Threads = 1
		first := mustRun(t, engine, job)
		for _, job.Threads = range []int{1, 2, 5} {
			if !reflect.DeepEqual(mustRun(t, engine, job), first) {
				t.Errorf("%d shots: the result on %d threads differs from the first on one", job.Shots, job.Threads)
			}
		}
		if job.Seed++; job.Shots > 0 && maps.Equal(mustRun(t, engine, job).Counts, first.Counts) {
			t.Error("another seed gave the same counts")
		}
	}
	if !reflect.DeepEqual(c, mixing(8)) {
		t.Error("the engine changed the circuit")
	}
}

func refusals(t *testing.T, engine backend.Engine) {
	pair, huge := readAll(2), Scrambler(70, 12)
	ask := func(letters string, omit int, qubits ...int) []backend.Observable {
		return []backend.Observable{{Letters: letters, Qubits: qubits, Omit: omit}}
	}
	for _, job := range []backend.Job{{Circuit: pair}, {Circuit: pair, State: true}, {Circuit: pair, Shots: 1}} {
		if _, err := engine.Run(t.Context(), job); !claims(engine, job) && (err == nil || engine.Check(job) == nil) {
			t.Errorf("the engine takes a job that it does not claim: %+v", job)
		}
	}
	for _, c := range []struct {
		name     string
		job      backend.Job
		tooLarge bool
	}{
		{name: "no circuit"},
		{name: "negative shots", job: backend.Job{Circuit: pair, Shots: -1}},
		{name: "a sampled state", job: backend.Job{Circuit: pair, Shots: 1, State: true}},
		{name: "no such qubit to keep", job: backend.Job{Circuit: pair, Keep: []int{2}}},
		{name: "a qubit kept twice", job: backend.Job{Circuit: pair, Keep: []int{1, 1}}},
		{name: "no such bit", job: backend.Job{Circuit: pair, Bits: []int{2}}},
		{name: "a bad operation", job: backend.Job{Circuit: circuit.New(1).Add(cx(0, 1))}},
		{name: "an unknown letter", job: backend.Job{Circuit: pair, Observables: ask("w", 0, 0)}},
		{name: "a letter without its qubit", job: backend.Job{Circuit: pair, Observables: ask("zz", 0, 0)}},
		{name: "no such qubit to observe", job: backend.Job{Circuit: pair, Observables: ask("z", 0, 2)}},
		{name: "a point before the start", job: backend.Job{Circuit: pair, Observables: ask("z", 3, 0)}},
		{name: "sampled values", job: backend.Job{Circuit: pair, Observables: ask("z", 0, 0), Shots: 1}},
		{name: "a negative accuracy", job: backend.Job{Circuit: pair, Observables: ask("z", 0, 0), Accuracy: -1}},
		{name: "huge and exact", job: backend.Job{Circuit: huge}, tooLarge: true},
		{name: "huge and sampled", job: backend.Job{Circuit: huge, Shots: 1}, tooLarge: true},
		{name: "a huge state of idle qubits", job: backend.Job{Circuit: circuit.New(30), State: true}, tooLarge: true},
	} {
		if !claims(engine, c.job) {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			_, ran := engine.Run(t.Context(), c.job)
			for _, err := range []error{engine.Check(c.job), ran} {
				var refusal *memory.TooLarge
				if err == nil || errors.As(err, &refusal) != c.tooLarge {
					t.Fatalf("got the error %v", err)
				}
				if c.tooLarge && (refusal.Need <= refusal.Have || refusal.Instead == "") {
					t.Errorf("the refusal should give the size and what would work: %v", err)
				}
			}
		})
	}
}

// costs holds an Estimator to Check's answers, and to a cost that grows with the work.
func costs(t *testing.T, engine backend.Engine) {
	estimator, ok := engine.(backend.Estimator)
	if !ok {
		t.Skip("the engine states no costs")
	}
	if _, err := estimator.Cost(backend.Job{}); err == nil {
		t.Error("a job without a circuit has a cost")
	}
	jobs := func(c *circuit.Circuit) []backend.Job {
		return claimed(engine, backend.Job{Circuit: c}, backend.Job{Circuit: c, State: true}, backend.Job{Circuit: c, Shots: 100}, everyZ(c))
	}
	larger := jobs(Scrambler(9, 30))
	for i, job := range jobs(Scrambler(3, 2)) {
		small, errSmall := estimator.Cost(job)
		large, errLarge := estimator.Cost(larger[i])
		larger[i].Threads = 3
		again, errAgain := estimator.Cost(larger[i])
		if err := errors.Join(errSmall, errLarge, errAgain); err != nil || !(0 < small && small < large && large == again) {
			t.Errorf("a small job costs %g, a larger one %g, and that on three threads %g: %v", small, large, again, err)
		}
	}
}

// longJobs take many steps, so that an engine has something to report before the end.
func longJobs(engine backend.Engine) []backend.Job {
	c := Scrambler(7, 40).Add(reset(0)).Add(Scrambler(7, 41).Ops...)
	return claimed(engine, backend.Job{Circuit: c}, backend.Job{Circuit: c, Shots: 100}, everyZ(Scrambler(4, 40)))
}

func progress(t *testing.T, engine backend.Engine) {
	for _, job := range longJobs(engine) {
		share := 0.0
		job.Progress = func(done, total int) {
			now := float64(done) / float64(total)
			if !(now >= share && now <= 1) {
				t.Errorf("progress went from %g to %d of %d", share, done, total)
			}
			share = now
		}
		if mustRun(t, engine, job); share != 1 {
			t.Errorf("%d shots: progress ended at %g", job.Shots, share)
		}
	}
}

func cancellation(t *testing.T, engine backend.Engine) {
	for _, job := range longJobs(engine) {
		ctx, cancel := context.WithCancel(t.Context())
		job.Progress = func(int, int) { cancel() }
		for _, moment := range []string{"at the first report of progress", "before the start"} {
			if _, err := engine.Run(ctx, job); !errors.Is(err, context.Canceled) {
				t.Errorf("%d shots, cancelled %s: got the error %v", job.Shots, moment, err)
			}
		}
		cancel()
	}
}
