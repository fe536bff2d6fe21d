package driver

import (
	"math"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/enginetest"
	"github.com/qgossip/qgossip/circuit"
)

// uncomputed puts some qubits in a GHZ state. Again and again a further qubit takes their
// parity, gives it back unless it is to stay, and is reset from another basis.
func uncomputed(qubits int, stays bool) *circuit.Circuit {
	c := circuit.New(qubits + 1).Add(circuit.H.On(0))
	c.Registers = []circuit.Register{{Name: "c", Size: 1}}
	for q := 1; q < qubits; q++ {
		c.Add(circuit.CX.On(0, q))
	}
	for round := range 30 {
		for range 2 {
			for q := range qubits {
				c.Add(circuit.CX.On(q, qubits))
			}
		}
		if stays {
			c.Add(circuit.RX.On(round%qubits).With(1), circuit.CX.On(round%qubits, qubits))
		}
		c.Add(circuit.H.On(qubits), circuit.CZ.On(qubits, 0), circuit.CZ.On(qubits, 0), circuit.Reset.On(qubits))
	}
	for q := 1; q < qubits; q++ {
		c.Add(circuit.CX.On(0, q))
	}
	return c.Add(circuit.H.On(0), circuit.Measure.On(0).Into(0))
}

func TestCertainResetsDoNotBranch(t *testing.T) {
	const qubits = 11
	e := fusing(oneByOne)
	for _, shots := range []int{0, 1000} {
		certain, random := backend.Job{Circuit: uncomputed(qubits, false), Shots: shots}, backend.Job{Circuit: uncomputed(qubits, true), Shots: shots}
		low, err := e.Cost(certain)
		if err != nil {
			t.Fatal(err)
		}
		if high, err := e.Cost(random); err == nil && !(high > 10*low) {
			t.Errorf("%d shots: certain resets cost %g, and random ones %g", shots, low, high)
		}
		got := run(t, e, certain)
		if shots > 0 {
			enginetest.ExpectCounts(t, got.Counts, map[string]float64{"0": 1}, shots)
		} else if p := got.Probabilities["0"]; !(math.Abs(p-1) <= 1e-12) {
			t.Errorf("the state comes back with probability %g", p)
		}
	}
}
