package statevector

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/internal/linalg"
)

func randomVector(rng *rand.Rand, qubits int) []complex128 {
	v := make([]complex128, 1<<qubits)
	for i := range v {
		v[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(v, 2), v)
	return v
}

// randomGate is unitary. Some have controls, and some hide one in their matrix.
func randomGate(rng *rand.Rand, qubits int) ket.Gate {
	order := rng.Perm(qubits)
	targets := min(qubits, []int{0, 1, 1, 1, 2, 2, 2, 3, 4}[rng.IntN(9)])
	g := ket.Gate{Targets: order[:targets], Matrix: enginetest.RandomChannel(rng, targets, 1).Matrices[0]}
	if targets > 1 && rng.IntN(4) == 0 {
		g.Matrix = linalg.Controlled(enginetest.RandomChannel(rng, targets-1, 1).Matrices[0], 1)
	}
	if targets > 0 && rng.IntN(3) == 0 {
		g.Controls = ket.Mask(order[targets:min(qubits, targets+1+rng.IntN(2))])
	}
	return g
}

func TestKernelsAgreeWithTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		qubits := 1 + rng.IntN(7)
		k, start := newKernel(randomGate(rng, qubits)), randomVector(rng, qubits)
		want := slices.Clone(start)
		k.Apply(want)
		for name, apply := range map[string]func([]complex128){"chosen": k.apply, "plain": k.applyPlain} {
			got := slices.Clone(start)
			if apply(got); !(cmplxs.Distance(got, want, 2) <= 1e-14) {
				t.Fatalf("the %s kernel is wrong on %d qubits, targets %v, controls %b", name, qubits, k.Targets, k.Controls)
			}
		}
	}
}

func TestMergedAndTiledGatesAgreeWithSingleOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, qubits := range append(slices.Repeat([]int{1, 2, 3, 4}, 25), tileQubits, tileQubits+3) {
		gates := make([]ket.Gate, 60)
		start := randomVector(rng, qubits)
		want := slices.Clone(start)
		for i := range gates {
			gates[i] = randomGate(rng, qubits)
			gates[i].Apply(want)
		}
		alone, first, second := slices.Clone(start), slices.Clone(start), start
		if apply(t.Context(), 1, gates, alone) != nil || apply(t.Context(), 3, gates, first, second) != nil {
			t.Fatal("the gates were not applied")
		}
		if distance := cmplxs.Distance(alone, want, 2); !(distance <= 1e-13) {
			t.Errorf("%d qubits: off by %g", qubits, distance)
		}
		if !slices.Equal(alone, first) || !slices.Equal(alone, second) {
			t.Errorf("%d qubits: the result depends on the threads", qubits)
		}
	}
}
