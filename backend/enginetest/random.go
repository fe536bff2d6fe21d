package enginetest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// RandomJob returns an exact job on up to five qubits. Over many seeds the
// circuits hold every kind of operation, and the jobs ask in every way.
func RandomJob(seed uint64) backend.Job {
	rng := rand.New(rand.NewPCG(seed, 0))
	qubits, bits := 1+rng.IntN(5), 1+rng.IntN(3)
	c := withBits(qubits, bits)
	// Some circuits are purely unitary, and some are mostly not.
	irreversible := []float64{0, 0.15, 0.3, 0.6}[rng.IntN(4)]
	for range 1 + rng.IntN(30) {
		c.Add(randomOp(rng, qubits, bits, irreversible))
	}
	for range rng.IntN(qubits + 2) {
		c.Add(circuit.Measure.On(rng.IntN(qubits)).Into(rng.IntN(bits)))
	}
	job := backend.Job{Circuit: c, Seed: seed}
	switch rng.IntN(5) {
	case 0:
		job.State = true
	case 1:
		job.State, job.Keep = true, someOf(rng, qubits)
	case 2:
		job.Bits = someOf(rng, bits)
	}
	return job
}

func someOf(rng *rand.Rand, count int) []int { return rng.Perm(count)[:1+rng.IntN(count)] }

func randomOp(rng *rand.Rand, qubits, bits int, irreversible float64) circuit.Op {
	order := rng.Perm(qubits)
	op := randomGate(rng, order)
	if rng.Float64() < irreversible {
		switch rng.IntN(6) {
		case 0, 1:
			op = circuit.Measure.On(order[0]).Into(rng.IntN(bits))
		case 2, 3:
			op = circuit.Reset.On(order[0])
		case 4:
			op = circuit.Kraus.On(order[:1+rng.IntN(min(2, qubits))]...)
			op.Operators = RandomChannel(rng, len(op.Qubits), 1+rng.IntN(4))
		case 5:
			op = circuit.BitFlip.On().With(rng.Float64(), rng.Float64()).Into(rng.IntN(bits))
		}
	}
	for rng.Float64() < irreversible/2 {
		tested := someOf(rng, bits)
		op.If = &circuit.Condition{Bits: tested, Value: rng.Uint64N(1 << len(tested)), Negate: rng.IntN(2) == 0, And: op.If}
	}
	return op
}

// randomGate returns a unitary operation, or a barrier, on the first few of the qubits.
func randomGate(rng *rand.Rand, qubits []int) circuit.Op {
	table := circuit.Gates()
	for {
		op := circuit.Op{Gate: table[rng.IntN(len(table))]}
		if op.Gate == circuit.Barrier {
			return op.Gate.On(qubits...)
		}
		targets := op.Gate.Qubits()
		if op.Gate == circuit.Unitary {
			targets = 1 + rng.IntN(3)
			op.Operators = RandomChannel(rng, targets, 1)
		}
		if !op.Gate.IsUnitary() || targets > len(qubits) {
			continue
		}
		if rng.IntN(6) == 0 {
			op.Controls = uint8(rng.IntN(len(qubits) - targets + 1))
		}
		op.Qubits = qubits[:targets+int(op.Controls)]
		for range op.Gate.Params() {
			op.Params = append(op.Params, (2*rng.Float64()-1)*math.Pi)
		}
		return op
	}
}

// RandomChannel returns count Kraus operators on some qubits. A single one is unitary.
func RandomChannel(rng *rand.Rand, qubits, count int) *circuit.Operators {
	dim := 1 << qubits
	// Stacked, the operators are a matrix with orthonormal columns.
	columns := make([][]complex128, dim)
	for j := range columns {
		column := make([]complex128, count*dim)
		for i := range column {
			column[i] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		for range 2 { // the second sweep removes the rounding error of the first
			for _, earlier := range columns[:j] {
				cmplxs.AddScaled(column, -cmplxs.Dot(earlier, column), earlier)
			}
		}
		cmplxs.ScaleReal(1/cmplxs.Norm(column, 2), column)
		columns[j] = column
	}
	operators := &circuit.Operators{}
	for k := range count {
		m := linalg.Zero(dim)
		for i := range m.Data {
			m.Data[i] = columns[i%dim][k*dim+i/dim]
		}
		operators.Matrices = append(operators.Matrices, m)
	}
	return operators
}

// seeds returns count, or fewer in a short run.
func seeds(count uint64) uint64 {
	if testing.Short() {
		return count / 5
	}
	return count
}

// forSeeds runs a subtest on each of some random jobs, and stops at the first that fails.
func forSeeds(t *testing.T, count uint64, test func(*testing.T, backend.Job)) {
	for seed := range seeds(count) {
		job := RandomJob(seed)
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, job) }) {
			t.Logf("%d qubits, keep %v, bits %v", job.Circuit.Qubits, job.Keep, job.Bits)
			for _, op := range job.Circuit.Ops {
				t.Logf("%v%.3f %v bit %d if %+v", op.Gate, op.Params, op.Qubits, op.Bit, op.If)
			}
			return
		}
	}
}

func randomExact(t *testing.T, engine backend.Engine) {
	forSeeds(t, 400, func(t *testing.T, job backend.Job) { Compare(t, engine, job) })
}

func randomSampled(t *testing.T, engine backend.Engine) {
	forSeeds(t, 150, func(t *testing.T, job backend.Job) {
		job.State, job.Shots = false, 4000
		Compare(t, engine, job)
	})
}
