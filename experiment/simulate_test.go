package experiment

import (
	"math"
	"testing"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
)

func TestAutoKeepsAPureStateAsAVector(t *testing.T) {
	ghz := circuit.New(12).Add(circuit.H.On(0))
	for q := 1; q < ghz.Qubits; q++ {
		ghz.Add(circuit.CX.On(q-1, q))
	}
	// Gates that undo each other keep an engine from finding the qubits classical.
	for range 2 {
		for q := range ghz.Qubits {
			ghz.Add(circuit.H.On(q))
		}
		for range 2 {
			for q := 1; q < ghz.Qubits; q++ {
				ghz.Add(circuit.CZ.On(0, q))
			}
		}
	}
	for _, c := range []struct {
		keep           []int
		engine, zeroes string
	}{{nil, "statevector", "000000000000"}, {[]int{0, 11}, "density", "00"}} {
		got := must(Simulate(t.Context(), backend.Job{Circuit: ghz, Keep: c.keep}, Options{}))
		if got.Backend != c.engine || !(math.Abs(got.Probabilities[c.zeroes]-0.5) <= 1e-12) {
			t.Errorf("keeping %v: %v on %s", c.keep, got.Probabilities, got.Backend)
		}
	}
}
