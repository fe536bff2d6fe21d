package cluster

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

func compile(t *testing.T, job backend.Job) *Program {
	t.Helper()
	request, err := job.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	p, err := Compile(context.Background(), request)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func expectReference(t *testing.T, job backend.Job) {
	t.Helper()
	job.State, job.Shots = false, 3000
	p := compile(t, job)
	s, text, counts := p.NewSampler(), make([]byte, p.Digits()), map[string]int{}
	keys := rand.New(rand.NewPCG(job.Seed, 7))
	for range job.Shots {
		if err := s.Draw([2]uint64{keys.Uint64(), keys.Uint64()}, func(int, int) error { return nil }, text); err != nil {
			t.Fatal(err)
		}
		counts[string(text)]++
	}
	enginetest.ExpectCounts(t, counts, enginetest.Reference(t, job).Probabilities, job.Shots)
}

func seeds(count uint64) uint64 {
	if testing.Short() {
		return count / 10
	}
	return count
}

func TestRandomCircuitsAgreeWithTheReference(t *testing.T) {
	for seed := range seeds(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { expectReference(t, enginetest.RandomJob(seed)) })
	}
}

func noiseOn(matrices []linalg.Matrix, qubits ...int) circuit.Op {
	return circuit.Op{Gate: circuit.Kraus, Qubits: qubits, Operators: &circuit.Operators{Matrices: matrices}}
}

// randomRelaxation has, one time in three, no more loss of coherence than it must.
func randomRelaxation(rng *rand.Rand, strength float64) relaxation {
	r := relaxation{down: strength * rng.Float64()}
	r.up = r.down * rng.Float64() * float64(rng.IntN(2))
	r.coherence = math.Sqrt((1-r.up)*(1-r.down)) * (1 - strength*rng.Float64()*float64(rng.IntN(3))/2)
	return r
}

func randomPaulis(rng *rand.Rand, strength float64) (matrices []linalg.Matrix) {
	left := 1.0
	for _, a := range paulis[2][1:] {
		p := strength / 15 * rng.Float64()
		matrices, left = append(matrices, linalg.Scale(complex(math.Sqrt(p), 0), a.matrices[0])), left-p
	}
	return append(matrices, linalg.Scale(complex(math.Sqrt(left), 0), linalg.Identity(4)))
}

// addChoi adds the Choi matrix of some operators, times a weight.
func addChoi(sum linalg.Matrix, weight float64, matrices []linalg.Matrix) {
	for _, k := range matrices {
		for i, a := range k.Data {
			for j, b := range k.Data {
				sum.Data[i*sum.Dim+j] += complex(weight, 0) * a * complex(real(b), -imag(b))
			}
		}
	}
}

// kraus returns the operators of an op's noise, on both of two qubits.
func (o *op) kraus() (matrices []linalg.Matrix) {
	for i, chance := range o.noise.chances {
		if chance == 0 {
			continue
		}
		for _, k := range o.noise.actions[i].matrices {
			matrices = append(matrices, linalg.Scale(complex(math.Sqrt(chance), 0), k))
		}
	}
	return matrices
}

// Sampling could not show a small error in the rewriting of noise, so this holds it to rounding error.
func TestMixturesAreTheChannelsThatTheyReplace(t *testing.T) {
	choi := func(pair []linalg.Matrix, onFirst, onSecond [][]linalg.Matrix) linalg.Matrix {
		for qubit, channels := range [][][]linalg.Matrix{onFirst, onSecond} {
			for _, channel := range channels {
				var next []linalg.Matrix
				for _, k := range channel {
					sides := [2]linalg.Matrix{linalg.Identity(2), linalg.Identity(2)}
					sides[qubit] = k
					for _, earlier := range pair {
						next = append(next, linalg.Mul(linalg.Kron(sides[0], sides[1]), earlier))
					}
				}
				pair = next
			}
		}
		sum := linalg.Zero(16)
		addChoi(sum, 1, pair)
		return sum
	}
	lent := 0
	for seed := range seeds(100) {
		rng := rand.New(rand.NewPCG(seed, 2))
		strength := []float64{0.001, 0.1, 0.9}[seed%3]
		pair := randomPaulis(rng, strength)
		a, b, c := randomRelaxation(rng, strength).kraus(), randomRelaxation(rng, strength).kraus(), randomRelaxation(rng, strength).kraus()
		tr := translator{waiting: make([]waiting, 2), mixtures: map[*circuit.Operators]mixture{}}
		for _, source := range []circuit.Op{noiseOn(pair, 0, 1), noiseOn(a, 0), noiseOn(b, 1), noiseOn(c, 1)} {
			tr.take(&source)
		}
		tr.settle(0)
		tr.settle(1)
		got := choi(tr.ops[0].kraus(), [][]linalg.Matrix{tr.ops[1].kraus()}, [][]linalg.Matrix{tr.ops[2].kraus()})
		if off := linalg.MaxDifference(got, choi(pair, [][]linalg.Matrix{a}, [][]linalg.Matrix{b, c})); !(off <= 1e-13) {
			t.Errorf("seed %d: the channel is off by %g", seed, off)
		}
		if tr.ops[0].noise.chances[0] != mixtureOf(pair, 2).chances[0] {
			lent++
		}
	}
	if lent == 0 {
		t.Error("no case lent dephasing")
	}
}

// move takes a qubit to one in |0>.
func move(from, to int) []circuit.Op {
	return []circuit.Op{circuit.CX.On(from, to), circuit.CX.On(to, from)}
}

// exchanges has three qubits that are swapped at random and moved about, with two more as ancillas.
func exchanges(rng *rand.Rand, form string, strength float64) *circuit.Circuit {
	c, place := circuit.New(5), []int{0, 1, 2, 3}
	c.Registers = []circuit.Register{{Name: "c", Size: 4}}
	add := func(ops ...circuit.Op) {
		for _, op := range ops {
			if c.Add(op); strength == 0 {
				continue
			}
			if len(op.Qubits) == 2 {
				faults := noiseOn(randomPaulis(rng, strength), op.Qubits...)
				faults.If = op.If
				c.Add(faults)
			}
			for _, q := range op.Qubits {
				c.Add(noiseOn(randomRelaxation(rng, strength).kraus(), q))
			}
		}
	}
	add(circuit.X.On(0), circuit.RY.On(1).With(1))
	for range 3 {
		order := rng.Perm(3)
		add(move(place[order[0]], place[3])...)
		place[order[0]], place[3] = place[3], place[order[0]]
		wires := []int{place[order[1]], place[order[0]], place[3], 4}
		for _, op := range enginetest.Exchange(form, 0.3, 0, 1, 2) {
			add(op.Renumbered(func(q int) int { return wires[q] }, nil))
		}
	}
	for node := range 3 {
		c.Add(circuit.RX.On(place[node]).With(0.5), circuit.Measure.On(place[node]).Into(node+1))
	}
	return c
}

func TestNoisyExchangesAndMovesAgreeWithTheReference(t *testing.T) {
	for seed, form := range enginetest.ExchangeForms {
		t.Run(form, func(t *testing.T) {
			c := exchanges(rand.New(rand.NewPCG(uint64(seed), 3)), form, 0.01)
			expectReference(t, backend.Job{Circuit: c, Bits: []int{1, 2, 3}})
		})
	}
}

func TestExchangesAndMovesWithoutFaultsEntangleNothing(t *testing.T) {
	for seed, form := range enginetest.ExchangeForms {
		c := exchanges(rand.New(rand.NewPCG(uint64(seed), 3)), form, 0)
		for i, b := range compile(t, backend.Job{Circuit: c, Bits: []int{1, 2, 3}}).blocks {
			for _, in := range b.usual {
				if in != nil && in.entangles() {
					t.Errorf("%s: block %d entangles", form, i)
				}
			}
		}
	}
}
