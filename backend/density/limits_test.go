package density

import (
	"errors"
	"strings"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

func expectAxes(t *testing.T, name string, job backend.Job, most int) {
	t.Helper()
	w, err := New().(engine).prepare(t.Context(), job)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	if w.plan.Axes > most {
		t.Errorf("%s: the state has %d index bits, want at most %d", name, w.plan.Axes, most)
	}
}

func TestAncillasAndVacatedWiresAreNeverStored(t *testing.T) {
	const n = 10
	for _, topology := range topologies {
		c, nodes := literal(topology, n, true)
		expectAxes(t, topology+" literal", backend.Job{Circuit: c, Keep: nodes, State: true}, 2*n)
		expectAxes(t, topology+" with every bit", backend.Job{Circuit: c}, 2*n)
		c, nodes = native(topology, n, nil)
		expectAxes(t, topology+" native", backend.Job{Circuit: c, Keep: nodes, State: true}, 2*n)
		expectAxes(t, topology+" native populations", backend.Job{Circuit: c}, n)
		c, nodes = native(topology, n, damping(.01))
		expectAxes(t, topology+" noisy", backend.Job{Circuit: c, Keep: nodes, State: true}, 2*n)
	}
}

func TestInterleavedStepsStillFuse(t *testing.T) {
	const n = 10
	for _, form := range enginetest.ExchangeForms {
		c := prepared(n, 2*n, true)
		for round := range 6 {
			var steps [][]circuit.Op
			for j := round % 2; j < n; j += 2 {
				steps = append(steps, enginetest.Exchange(form, alpha, j, (j+1)%n, n+2*j))
			}
			for i := range steps[0] {
				for j, step := range steps {
					op := step[i]
					if op.Bit = j; op.If != nil {
						op.If = &circuit.Condition{Bits: []int{j}, Value: 1}
					}
					c.Add(op)
				}
			}
		}
		expectAxes(t, form, backend.Job{Circuit: c, Keep: []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, State: true}, 2*n)
	}
}

func TestOnlyTheLightConeIsLive(t *testing.T) {
	c, _ := native("path", 200, damping(.01))
	const rounds = 6
	expectAxes(t, "path", backend.Job{Circuit: c, Bits: []int{100, 199}}, 2*(rounds+1)+2)
}

func TestCertainBitsTakeNoRoom(t *testing.T) {
	c := circuit.New(500).Add(circuit.X.On(3), circuit.CX.On(3, 499), circuit.H.On(0))
	tail := "001" + strings.Repeat("0", 495) + "1"
	odds := run(t, New(), backend.Job{Circuit: c}).Probabilities
	if len(odds) != 2 || odds["0"+tail] != .5 || odds["1"+tail] != .5 {
		t.Errorf("got %v", odds)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	recorder := circuit.New(1)
	recorder.Registers = []circuit.Register{{Name: "c", Size: 45}}
	for bit := range 45 {
		recorder.Add(circuit.H.On(0), circuit.Measure.On(0).Into(bit))
	}
	chain, nodes := literal("path", 1000, false)
	for want, job := range map[string]backend.Job{
		"joint distribution of 45 bits":   {Circuit: recorder},
		"joint distribution of 1500 bits": {Circuit: chain},
		"density matrix of 1000 qubits":   {Circuit: chain, Keep: nodes, State: true},
		"the size of 22 live qubits":      {Circuit: enginetest.Scrambler(22, 60), Keep: []int{0}},
	} {
		err := New().Check(job)
		if refusal, ok := errors.AsType[*memory.TooLarge](err); !ok || refusal.Instead == "" || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal that says %q", err, want)
		}
	}
}

func TestOperationsThatAreNoChannelsAreRefused(t *testing.T) {
	leak := &circuit.Operators{Matrices: []circuit.Matrix{linalg.Diagonal(1, .5)}}
	for _, op := range []circuit.Op{
		{Gate: circuit.Kraus, Qubits: []int{0}, Operators: leak},
		{Gate: circuit.Unitary, Qubits: []int{0}, Operators: leak},
		circuit.BitFlip.On().With(.1, 1.5),
	} {
		if err := New().Check(backend.Job{Circuit: prepared(1, 0, false).Add(op)}); err == nil || !strings.Contains(err.Error(), "operation 1") {
			t.Errorf("%s: got %v", op.Gate, err)
		}
	}
}
