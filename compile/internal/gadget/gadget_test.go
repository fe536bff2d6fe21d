package gadget

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// Wire w is bit w of an index. Wire 3 is the spare, and wire 4 stands for the
// classical bit: a measurement copies into it, and a condition is a control.
const (
	spareWire = 3
	bitWire   = 4
	dim       = 32
)

func evolve(ops []circuit.Op, start int) []complex128 {
	state := make([]complex128, dim)
	state[start] = 1
	for _, op := range ops {
		if op.Gate == circuit.Measure {
			op = circuit.CX.On(op.Qubits[0], bitWire)
		}
		m, wires := op.Matrix(), op.Qubits
		if op.If != nil {
			m, wires = linalg.Controlled(m, 1), append([]int{bitWire}, wires...)
		}
		next := make([]complex128, dim)
		for from, amplitude := range state {
			column, rest := gather(from, wires)
			for row := range m.Dim {
				next[rest|scatter(row, wires)] += m.At(row, column) * amplitude
			}
		}
		state = next
	}
	return state
}

func gather(index int, wires []int) (value, rest int) {
	for _, w := range wires {
		value = value<<1 | index>>w&1
		index &^= 1 << w
	}
	return value, index
}

func scatter(value int, wires []int) (index int) {
	for i, w := range wires {
		index |= value >> (len(wires) - 1 - i) & 1 << w
	}
	return index
}

// checkExchange compares the Choi matrix of the operations with the channel's.
func checkExchange(t *testing.T, name string, ops []circuit.Op, alpha float64, in, out []int) {
	t.Helper()
	var kraus [dim][16]complex128
	for x := range 4 {
		for index, amplitude := range evolve(ops, scatter(x, in)) {
			y, rest := gather(index, out)
			kraus[rest][4*y+x] = amplitude
		}
	}
	stay, swap := linalg.Identity(4).Data, circuit.Swap.On(0, 1).Matrix().Data
	for a := range 16 {
		for b := range 16 {
			difference := complex(1-alpha, 0)*stay[a]*stay[b] + complex(alpha, 0)*swap[a]*swap[b]
			for _, k := range kraus {
				difference -= k[a] * cmplx.Conj(k[b])
			}
			if !(cmplx.Abs(difference) <= 1e-14) {
				t.Fatalf("%s at α = %g: off by %g", name, alpha, cmplx.Abs(difference))
			}
		}
	}
}

func checkLinks(t *testing.T, name string, ops []circuit.Op, want, middle int) {
	t.Helper()
	count := 0
	for _, op := range ops {
		if len(op.Qubits) == 2 {
			count++
			if middle >= 0 && !slices.Contains(op.Qubits, middle) {
				t.Errorf("%s: a gate on %v leaves the line", name, op.Qubits)
			}
		}
	}
	if count != want {
		t.Errorf("%s: %d two-qubit gates, want %d", name, count, want)
	}
}

func alphas() []float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	return []float64{0, 1, 0.5, 1e-18, math.Nextafter(1, 0), rng.Float64(), rng.Float64(), rng.Float64()}
}

var orders = []Roles{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}

func TestLineInEveryOrder(t *testing.T) {
	for _, alpha := range alphas() {
		for _, line := range orders {
			for _, in := range orders {
				for _, out := range orders {
					name, ops := fmt.Sprint("line ", line, in, out), Line(alpha, line, in, out)
					checkExchange(t, name, ops, alpha, in[:2], out[:2])
					checkLinks(t, name, ops, 6, line[1])
				}
			}
		}
	}
}

func TestTriangle(t *testing.T) {
	for _, alpha := range alphas() {
		for _, w := range orders {
			ops := Triangle(alpha, w[0], w[1], w[2], false)
			checkExchange(t, "triangle", ops, alpha, w[:2], w[:2])
			checkLinks(t, "triangle", ops, 5, -1)
			checkExchange(t, "crossed", Triangle(alpha, w[0], w[1], w[2], true), alpha, w[:2], []int{w[1], w[0]})
		}
	}
}

func TestLiteralSteps(t *testing.T) {
	nodes := []int{1, 2}
	for _, alpha := range alphas() {
		for _, mixture := range []Mixture{Measure, Purify, None} {
			for _, cswap := range [][]circuit.Op{CSwap(0, 1, 2), CSwapTriangle(0, 1, 2), CSwapLine(0, 1, 2)} {
				checkExchange(t, string(mixture), append(Coin(alpha, mixture, 0, spareWire, 0), cswap...), alpha, nodes, nodes)
			}
		}
		for _, swap := range [][]circuit.Op{SwapIf(0, 1, 2), SwapIfLinked(0, 1, 2)} {
			checkExchange(t, "feedforward", append(Coin(alpha, Measure, 0, spareWire, 0), swap...), alpha, nodes, nodes)
		}
	}
}

func TestCoinLosesCoherenceUnlessNone(t *testing.T) {
	for mixture, want := range map[Mixture]float64{Measure: 0, Purify: 0, None: math.Sqrt(0.3 * 0.7)} {
		state, coherence := evolve(Coin(0.3, mixture, 0, spareWire, 0), 0), 0i
		for i := 0; i < dim; i += 2 {
			coherence += state[i] * cmplx.Conj(state[i+1])
		}
		if !(math.Abs(cmplx.Abs(coherence)-want) <= 1e-15) {
			t.Errorf("%s: coherence %g, want %g", mixture, coherence, want)
		}
	}
}

// checkUnitary compares two circuits on three wires, up to a global phase.
func checkUnitary(t *testing.T, ops, reference []circuit.Op) {
	t.Helper()
	var got, want []complex128
	for x := range 8 {
		got, want = append(got, evolve(ops, x)...), append(want, evolve(reference, x)...)
	}
	if d := linalg.DifferenceUpToPhase(linalg.Of(got...), linalg.Of(want...)); d > 1e-14 {
		t.Errorf("%d operations are off by %g", len(ops), d)
	}
}

// The lowered gates are the whole Fredkin unitary, so the control keeps its value.
func TestCSwapIsExact(t *testing.T) {
	checkUnitary(t, CSwapTriangle(0, 1, 2), CSwap(0, 1, 2))
	checkUnitary(t, CSwapLine(0, 1, 2), CSwap(0, 1, 2))
	checkLinks(t, "triangle", CSwapTriangle(0, 1, 2), 7, -1)
	checkLinks(t, "line", CSwapLine(0, 1, 2), 9, 1)
}

func TestMoveAndSwap(t *testing.T) {
	checkExchange(t, "move", Move(0, 2), 0, []int{0, 1}, []int{2, 1})
	checkLinks(t, "move", Move(0, 2), 2, -1)
	if got := evolve(Move(0, 2), 1)[4]; got != 1 {
		t.Errorf("a move leaves its source in 0 with amplitude %g", got)
	}
	checkExchange(t, "swap", Swap(0, 1), 1, []int{0, 1}, []int{0, 1})
	checkLinks(t, "swap", Swap(0, 1), 3, -1)
}

func TestThenSwap(t *testing.T) {
	for _, gate := range []circuit.Gate{circuit.CX, circuit.CZ} {
		checkUnitary(t, ThenSwap(gate, 2, 0), []circuit.Op{gate.On(2, 0), circuit.Swap.On(2, 0)})
		checkLinks(t, gate.String(), ThenSwap(gate, 2, 0), 2, -1)
	}
}
