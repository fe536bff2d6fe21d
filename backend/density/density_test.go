package density

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/density/internal/tiling"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/state"
)

// tiny makes small circuits take many tiles and passes.
var tiny = tiling.Shape{Tile: 7, Slice: 5, Run: 3, Way: 6, Vector: 5}

var variants = map[string]backend.Engine{
	"default":    New(),
	"tiny":       engine{kernel.Best(), tiny},
	"plain tiny": engine{kernel.Plain, tiny},
}

func TestConformance(t *testing.T) {
	enginetest.Run(t, New())
	if !testing.Short() {
		t.Run("plain tiny", func(t *testing.T) { enginetest.Run(t, variants["plain tiny"]) })
	}
}

func run(t *testing.T, e backend.Engine, job backend.Job) *backend.Result {
	t.Helper()
	result, err := e.Run(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// expectNaive compares the state, and the probabilities found without it, with the naive simulator's.
func expectNaive(t *testing.T, c *circuit.Circuit, keep []int) {
	t.Helper()
	unmeasured := *c
	unmeasured.Ops = c.Ops[:len(c.Ops)-len(c.FinalMeasurements())]
	want := naive(&unmeasured, keep)
	for name, e := range variants {
		got := run(t, e, backend.Job{Circuit: c, Keep: keep, State: true}).State
		if d := state.Distance(got, want); !(d < 1e-12) {
			t.Errorf("%s: the state is %g from the naive one", name, d)
		}
		odds := run(t, e, backend.Job{Circuit: c, Keep: keep}).Probabilities
		for i := range want.Dim() {
			if outcome := fmt.Sprintf("%0*b", len(keep), i); !(math.Abs(odds[outcome]-real(want.At(i, i))) < 1e-12) {
				t.Fatalf("%s: P(%s) = %g, want %g", name, outcome, odds[outcome], real(want.At(i, i)))
			}
		}
	}
}

func TestGossipCircuitsAgreeWithNaive(t *testing.T) {
	for _, topology := range topologies {
		t.Run(topology, func(t *testing.T) {
			c, nodes := native(topology, 4, nil)
			expectNaive(t, c, nodes)
			c, nodes = native(topology, 3, damping(.02))
			expectNaive(t, c, nodes)
			c, nodes = literal(topology, 4, true)
			expectNaive(t, c, nodes)
		})
	}
}

func TestStatesOfManyTilesAgreeWithNaive(t *testing.T) {
	n := 9
	if testing.Short() {
		n = 8
	}
	expectNaive(t, enginetest.Scrambler(n, 4), rand.New(rand.NewPCG(5, 6)).Perm(n))
}

// structured returns a circuit whose wires often narrow, die and come back, with gates of every width.
func structured(rng *rand.Rand, qubits, bits int) *circuit.Circuit {
	c := circuit.New(qubits)
	c.Registers = []circuit.Register{{Name: "c", Size: bits}}
	for range 5 + rng.IntN(30) {
		on := rng.Perm(qubits)
		var op circuit.Op
		switch kind := rng.IntN(14); kind {
		case 0, 1, 2:
			op = []circuit.Gate{circuit.H, circuit.X, circuit.SX}[kind].On(on[0])
		case 3:
			op = circuit.RY.On(on[0]).With(rng.Float64())
		case 4, 5:
			op = circuit.CX.On(on[:2]...)
		case 6:
			c.Add(circuit.CX.On(on[0], on[1]))
			op = circuit.CX.On(on[1], on[0])
		case 7, 8:
			op = circuit.Reset.On(on[0])
		case 9:
			op = circuit.Measure.On(on[0]).Into(rng.IntN(bits))
		case 10:
			op = circuit.Kraus.On(on[:1+rng.IntN(qubits)]...)
			op.Operators = enginetest.RandomChannel(rng, len(op.Qubits), 1+rng.IntN(2))
		default:
			op = []circuit.Gate{circuit.X, circuit.H, circuit.Swap}[kind-11].On(on[:3+rng.IntN(qubits-2)]...)
			op.Controls = uint8(len(op.Qubits) - op.Gate.Qubits())
		}
		if rng.IntN(6) == 0 {
			op.If = &circuit.Condition{Bits: rng.Perm(bits)[:rng.IntN(bits+1)], Value: rng.Uint64N(3), Negate: rng.IntN(2) == 0}
		}
		c.Add(op)
	}
	return c
}

func TestStructuredCircuitsAgreeWithReference(t *testing.T) {
	seeds := uint64(100)
	if testing.Short() {
		seeds = 15
	}
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(seed, 1))
		job := backend.Job{Circuit: structured(rng, 5, 2), State: seed%3 == 0}
		if seed%4 != 0 {
			job.Keep = rng.Perm(5)[:1+rng.IntN(5)]
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) { enginetest.Compare(t, variants["tiny"], job) })
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	c, nodes := native("random", 7, damping(.01))
	job := backend.Job{Circuit: c, Keep: nodes, State: true, Threads: 1}
	want := run(t, variants["tiny"], job)
	for _, job.Threads = range []int{2, 7} {
		if !reflect.DeepEqual(run(t, variants["tiny"], job), want) {
			t.Errorf("%d threads give another result than one", job.Threads)
		}
	}
}

// Narrowing must not round away a small but real effect.
func TestFaintCorrelationsSurvive(t *testing.T) {
	const angle = 1e-11
	c := circuit.New(3).Add(circuit.RY.On(0).With(angle), circuit.CX.On(0, 1), circuit.CZ.On(1, 2))
	got := run(t, New(), backend.Job{Circuit: c, Keep: []int{0, 1}, State: true}).State.At(0, 3)
	if want := math.Sin(angle) / 2; !(math.Abs(real(got)-want) <= 1e-15) {
		t.Errorf("the coherence is %g, want %g", got, want)
	}
}

func TestManyShotsTakeNoLonger(t *testing.T) {
	const shots = 1 << 40
	c := circuit.New(3).Add(circuit.RY.On(0).With(math.Pi/3), circuit.CX.On(0, 2))
	counts := run(t, New(), backend.Job{Circuit: c, Shots: shots}).Counts
	enginetest.ExpectCounts(t, counts, map[string]float64{"000": .75, "101": .25}, shots)
}
