package enginetest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// RandomObservables returns a job that asks for a dozen random Pauli strings of a
// circuit, some at its end and some on the way.
func RandomObservables(c *circuit.Circuit, seed uint64) backend.Job {
	rng, job := rand.New(rand.NewPCG(seed, 1)), backend.Job{Circuit: c}
	for range 12 {
		o := backend.Observable{Qubits: someOf(rng, c.Qubits)}
		if rng.IntN(2) == 0 {
			o.Qubits = o.Qubits[:1]
		}
		for range o.Qubits {
			o.Letters += string("xyzz"[rng.IntN(4)])
		}
		if rng.IntN(3) == 0 {
			o.Omit = rng.IntN(len(c.Ops) + 1)
		}
		job.Observables = append(job.Observables, o)
	}
	return job
}

// referenceValues is Reference for a job with observables.
func referenceValues(t *testing.T, job backend.Job) *backend.Result {
	t.Helper()
	request, err := job.ResolveExpectations()
	if err != nil {
		t.Fatal(err)
	}
	paulis := map[rune]linalg.Matrix{'x': linalg.Of(0, 1, 1, 0), 'y': linalg.Of(0, -1i, 1i, 0), 'z': linalg.Diagonal(1, -1)}
	qubits, now, values := job.Circuit.Qubits, startOf(job.Circuit), make([]backend.Expectation, len(job.Observables))
	for done := 0; done <= len(request.Ops); done++ {
		if done > 0 {
			now = now.after(request.Ops[done-1], qubits)
		}
		for i, o := range request.Observables {
			if o.Omit != len(request.Ops)-done {
				continue
			}
			product := now.total()
			for k, letter := range o.Letters {
				product = linalg.Mul(embed(paulis[letter], o.Qubits[k:k+1], qubits), product)
			}
			for row := range product.Dim {
				values[i].Value += real(product.At(row, row))
			}
		}
	}
	return &backend.Result{Expectations: values}
}

// expectValues fails the test unless each value is within its own bound of the right
// one, and each bound is within the accuracy or comes with a warning.
func expectValues(t *testing.T, job backend.Job, got *backend.Result, want []backend.Expectation) {
	t.Helper()
	request, _ := job.ResolveExpectations() // the engine has run it
	for i, e := range got.Expectations {
		if !(math.Abs(e.Value-want[i].Value) <= e.Bound+tolerance) {
			t.Errorf("%+v is %.15g with the bound %g, want %.15g", job.Observables[i], e.Value, e.Bound, want[i].Value)
		}
		if !(e.Bound <= request.Accuracy) && len(got.Warnings) == 0 {
			t.Errorf("%+v has the bound %g, with no warning that %g was missed", job.Observables[i], e.Bound, request.Accuracy)
		}
	}
}

// knownValues holds an engine to closed forms, where a bound cannot excuse a wrong value.
func knownValues(t *testing.T, engine backend.Engine) {
	type value struct {
		letters string
		qubits  []int
		omit    int
		want    float64
	}
	const wide = 70
	ghz := circuit.New(wide).Add(h(0))
	for q := 1; q < wide; q++ {
		ghz.Add(cx(q-1, q))
	}
	for name, c := range map[string]struct {
		circuit *circuit.Circuit
		values  []value
	}{
		"the sign of y":          {circuit.New(1).Add(h(0), circuit.S.On(0)), []value{{"y", []int{0}, 0, 1}, {"x", []int{0}, 1, 1}, {"z", []int{0}, 2, 1}}},
		"the order of letters":   {circuit.New(3).Add(h(0), x(2)), []value{{"zx", []int{2, 0}, 0, -1}, {"xz", []int{2, 0}, 0, 0}, {"", nil, 0, 1}}},
		"a final measurement":    {readAll(2, h(0), cx(0, 1)), []value{{"xx", []int{0, 1}, 0, 1}, {"yy", []int{0, 1}, 0, -1}, {"z", []int{1}, 3, 1}}},
		"an earlier measurement": {withBits(1, 1, h(0), measure(0, 0), when(x(0), 1, 0)), []value{{"z", []int{0}, 0, 1}, {"x", []int{0}, 1, 0}, {"x", []int{0}, 2, 1}}},
		"damping":                {circuit.New(1).Add(h(0), damping(0, 0.36)), []value{{"z", []int{0}, 0, 0.36}, {"x", []int{0}, 0, 0.8}}},
		"a wide GHZ state":       {ghz, []value{{"zz", []int{0, wide - 1}, 0, 1}, {"z", []int{wide - 1}, 0, 0}, {"z", []int{wide - 1}, 1, 1}}},
	} {
		t.Run(name, func(t *testing.T) {
			job := backend.Job{Circuit: c.circuit}
			for _, v := range c.values {
				job.Observables = append(job.Observables, backend.Observable{Letters: v.letters, Qubits: v.qubits, Omit: v.omit})
			}
			for i, got := range mustRun(t, engine, job).Expectations {
				if want := c.values[i].want; !(math.Abs(got.Value-want) <= got.Bound+tolerance && got.Bound <= backend.DefaultAccuracy) {
					t.Errorf("%+v is %+v, want %g", job.Observables[i], got, want)
				}
			}
		})
	}
}

func randomValues(t *testing.T, engine backend.Engine) {
	forSeeds(t, 200, func(t *testing.T, job backend.Job) { Compare(t, engine, RandomObservables(job.Circuit, job.Seed)) })
}

// bounds gives an engine room to cut corners, on circuits in which Pauli strings
// spread and decay, and holds it to the bound that it then claims.
func bounds(t *testing.T, engine backend.Engine) {
	for seed := range seeds(10) {
		const qubits, layers = 5, 6
		rng, c := rand.New(rand.NewPCG(seed, 2)), circuit.New(qubits)
		for range layers {
			for q := range qubits {
				c.Add(circuit.RY.On(q).With(rng.NormFloat64()/2), circuit.RZ.On(q).With(rng.NormFloat64()), damping(q, rng.Float64()/10))
			}
			order := rng.Perm(qubits)
			c.Add(circuit.CZ.On(order[0], order[1]), cx(order[2], order[3]))
		}
		job := RandomObservables(c, seed)
		want := Reference(t, job).Expectations
		for _, job.Accuracy = range []float64{0.3, 0.03, 1e-3, 1e-9} {
			t.Run(fmt.Sprint(seed, " to ", job.Accuracy), func(t *testing.T) { expectValues(t, job, mustRun(t, engine, job), want) })
		}
	}
}

// everyZ asks for z on each qubit.
func everyZ(c *circuit.Circuit) backend.Job {
	job := backend.Job{Circuit: c}
	for q := range c.Qubits {
		job.Observables = append(job.Observables, backend.Observable{Letters: "z", Qubits: []int{q}})
	}
	return job
}
