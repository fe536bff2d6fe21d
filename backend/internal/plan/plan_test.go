package plan

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/internal/text/number"
)

// What plans compute is tested through the engines. These tests hold them to their sizes.

func build(t *testing.T, c *circuit.Circuit, kept int, o Options) (*Plan, error) {
	t.Helper()
	job := backend.Job{Circuit: c}
	for q := range kept {
		job.Keep = append(job.Keep, q)
	}
	request, err := job.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return Build(t.Context(), request, o)
}

func mustBuild(t *testing.T, c *circuit.Circuit, kept int, o Options) *Plan {
	t.Helper()
	p, err := build(t, c, kept, o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func withBit(qubits int) *circuit.Circuit {
	return &circuit.Circuit{Qubits: qubits, Registers: []circuit.Register{{Name: "m", Size: 1}}}
}

func anyTurn(rng *rand.Rand, qubit int) circuit.Op {
	return circuit.Op{Gate: circuit.Unitary, Qubits: []int{qubit}, Operators: enginetest.RandomChannel(rng, 1, 1)}
}

func TestMixturesOfSwapsAreLocal(t *testing.T) {
	const nodes, steps, alpha = 70, 200, 0.3
	for _, form := range enginetest.ExchangeForms {
		rng, c := rand.New(rand.NewPCG(1, 1)), withBit(nodes+2)
		for range steps {
			pair := rng.Perm(nodes)
			c.Add(anyTurn(rng, pair[0]), anyTurn(rng, pair[1])).Add(enginetest.Exchange(form, alpha, pair[0], pair[1], nodes)...)
		}
		p := mustBuild(t, c, nodes, Options{Sampled: true})
		if p.Width != 0 || p.Slots > nodes {
			t.Errorf("%s: a vector of %d qubits, and %d slots", form, p.Width, p.Slots)
		}
		for _, s := range p.Steps {
			if s.Branching() > 1 && !(math.Abs(math.Abs(s.Cases[0].Outcomes[0].Sure-0.5)-(0.5-alpha)) <= 1e-12) {
				t.Fatalf("%s: an outcome has the floor %g", form, s.Cases[0].Outcomes[0].Sure)
			}
		}
	}
}

func TestInterleavedAncillasTakeNoSlots(t *testing.T) {
	const pairs = 6
	c := enginetest.Scrambler(2*pairs, 2)
	c.Qubits += pairs
	for i := range enginetest.Exchange("compact", 0.3, 0, 1, 2) {
		for pair := range pairs {
			c.Add(enginetest.Exchange("compact", 0.3, 2*pair, 2*pair+1, 2*pairs+pair)[i])
		}
	}
	if p := mustBuild(t, c, 2*pairs, Options{}); p.Slots != 2*pairs {
		t.Errorf("%d slots, want %d", p.Slots, 2*pairs)
	}
}

func TestResetByFeedbackFreesTheAncilla(t *testing.T) {
	c := withBit(5).Add(enginetest.Scrambler(4, 3).Ops...)
	back := circuit.PRX.On(4).With(math.Pi, 0)
	back.If = &circuit.Condition{Bits: []int{0}, Value: 1}
	for step := range 9 {
		ops := enginetest.Exchange("compact", 0.3, step%3, step%3+1, 4)
		c.Add(circuit.Measure.On(4), back).Add(ops[:len(ops)-1]...)
	}
	if p := mustBuild(t, c, 4, Options{}); p.Slots != 4 || p.Cells != 0 {
		t.Errorf("%d slots and %d cells, want 4 and 0", p.Slots, p.Cells)
	}
}

func TestWhatCannotAffectTheResultIsDropped(t *testing.T) {
	c := enginetest.Scrambler(80, 10).Add(circuit.Reset.On(0), circuit.H.On(0))
	if p := mustBuild(t, c, 1, Options{}); p.Slots != 1 || len(p.Steps) != 1 {
		t.Errorf("%d slots and %d steps, want 1 of each", p.Slots, len(p.Steps))
	}
	if _, err := build(t, c, 80, Options{}); !errors.Is(err, ErrTooWide) {
		t.Errorf("with every qubit kept, got the error %v", err)
	}
}

func TestAWideGateKeepsItsControls(t *testing.T) {
	c := enginetest.Scrambler(12, 2)
	c.Add(circuit.Op{Gate: circuit.X, Controls: 11, Qubits: []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}})
	p := mustBuild(t, c, 12, Options{})
	if last := p.Steps[len(p.Steps)-1]; len(last.Controls) != 11 || len(last.Slots) != 1 {
		t.Errorf("the last step has the controls %v and the slots %v", last.Controls, last.Slots)
	}
}

func TestAPlanThatOutgrowsTheMemoryIsRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	wide := circuit.Op{Gate: circuit.Unitary, Qubits: number.UpTo(7), Operators: enginetest.RandomChannel(rng, 7, 1)}
	defer memory.Share(1<<30, func(int) {})() // leaves this job next to nothing
	for name, ops := range map[string][]circuit.Op{
		"many operations": slices.Repeat([]circuit.Op{circuit.CX.On(0, 1)}, 200_000),
		"large steps":     slices.Repeat([]circuit.Op{wide}, 200),
	} {
		_, err := build(t, circuit.New(7).Add(ops...), 7, Options{})
		if _, refused := errors.AsType[*memory.TooLarge](err); !refused {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
