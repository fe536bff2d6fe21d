package forest

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

func unlimited(int, int) error { return nil }

// register is some qubits of a forest, by number.
type register struct {
	*Forest
	qubits []*Qubit
}

func newRegister(f *Forest, n int) register {
	r := register{Forest: f}
	for range n {
		r.qubits = append(r.qubits, f.New([2]complex128{1, 0}))
	}
	return r
}

// apply takes a matrix whose first qubit is the highest, and returns its probability.
func (r register) apply(m linalg.Matrix, on ...int) float64 {
	var qubits []*Qubit
	for _, i := range slices.Backward(on) {
		qubits = append(qubits, r.qubits[i])
	}
	r.Gather(qubits)
	p := r.Weigh(m.Data)
	r.Apply(qubits)
	for k, q := range qubits {
		r.qubits[on[len(on)-1-k]] = q
	}
	return p
}

// Every probability along a random history, of operators on up to three qubits, must be that of a plain vector.
func TestProbabilitiesAreThoseOfAVector(t *testing.T) {
	var f Forest
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 3 + rng.IntN(8)
		vector := make([]complex128, 1<<n)
		vector[0] = 1
		err := f.Run(unlimited, func() {
			r := newRegister(&f, n)
			for step := range 60 {
				on := rng.Perm(n)[:1+rng.IntN(3)]
				m := enginetest.RandomChannel(rng, len(on), 1+rng.IntN(2)).Matrices[0]
				switch rng.IntN(5) {
				case 0: // a projection, which cuts bonds
					on, m = on[:1], linalg.Of(m.Data[0], m.Data[1], 0, 0)
				case 1:
					turn := enginetest.RandomChannel(rng, 1, 1).Matrices[0]
					r.qubits[on[0]].Turn((*ket.Turn)(turn.Data))
					ket.Gate{Targets: on[:1], Matrix: turn}.Apply(vector)
				case 2:
					f.Gather([]*Qubit{r.qubits[(on[0]+1)%n], r.qubits[on[0]]})
					f.Scatter()
					f.Alone(r.qubits[rng.IntN(n)])
				}
				ket.Gate{Targets: on, Matrix: m}.Apply(vector)
				want := ket.Weight(vector)
				cmplxs.ScaleReal(1/math.Sqrt(want), vector)
				if got := r.apply(m, on...); !(math.Abs(got-want) <= 1e-9) {
					t.Fatalf("seed %d, step %d: the probability is %g, want %g", seed, step, got, want)
				}
			}
			for _, q := range r.qubits {
				f.Measure(q, rng.Float64())
			}
		})
		if err != nil || f.held != 0 {
			t.Fatalf("seed %d: error %v, and %d amplitudes are held after every qubit was read", seed, err, f.held)
		}
	}
}

func TestAGHZStateStaysSmallAndFallsApartWhenRead(t *testing.T) {
	const n = 300
	var f Forest
	rng := rand.New(rand.NewPCG(1, 1))
	err := f.Run(unlimited, func() {
		r := newRegister(&f, n)
		r.apply(circuit.H.On(0).Matrix(), 0)
		for i := 1; i < n; i++ {
			r.apply(circuit.CX.On(0, 1).Matrix(), rng.IntN(i), i)
		}
		if f.held > 8*n {
			t.Errorf("%d qubits take %d amplitudes", n, f.held)
		}
		first := f.Measure(r.qubits[0], 0.25)
		for i, q := range r.qubits[1:] {
			if state, alone := f.Alone(q); !alone || !(ket.Abs2(state[1-first]) <= 1e-20) {
				t.Fatalf("qubit %d is alone: %v, in %v, after qubit 0 read %d", i+1, alone, state, first)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheLimitStopsAGrowingState(t *testing.T) {
	const n, most = 40, 1 << 15
	var f Forest
	rng, full := rand.New(rand.NewPCG(1, 1)), errors.New("full")
	err := f.Run(func(amplitudes, _ int) error {
		if amplitudes > most {
			return full
		}
		return nil
	}, func() {
		r := newRegister(&f, n)
		for range 1000 {
			r.apply(enginetest.RandomChannel(rng, 2, 1).Matrices[0], rng.Perm(n)[:2]...)
		}
	})
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
