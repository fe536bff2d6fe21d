package verify_test

import (
	"math"
	"slices"
	"testing"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// same is the gap below which the judge sees no change.
const same = 1e-11

// trial runs a compiled circuit, whose hints are taken to be where the compiler left them, for the judge.
type trial struct {
	*schedule.Protocol
	*circuit.Circuit
	inputs, outputs []int
	measured        bool
	// steps is the first operation after the preparation, and owed what that owes.
	steps int
	owed  []circuit.Op
}

func newTrial(p *schedule.Protocol, c *circuit.Circuit) *trial {
	tr, preparing := &trial{Protocol: p, Circuit: c}, false
	for _, comment := range c.Comments {
		h, isHint, _ := hint.Parse(comment.Text)
		if isHint && preparing {
			tr.steps, preparing = comment.Before, false
		}
		switch h.Kind {
		case hint.Inputs:
			tr.inputs = h.Numbers
		case hint.Outputs:
			tr.outputs = h.Numbers
		case hint.Prepare:
			preparing, tr.measured = true, true
			for _, debt := range h.Owes {
				tr.owed = append(tr.owed, circuit.U3.On(debt.Qubit).With(debt.Angles[:]...))
			}
		}
	}
	return tr
}

func unitary(m circuit.Matrix, qubits ...int) circuit.Op {
	return circuit.Op{Gate: circuit.Unitary, Qubits: qubits, Operators: &circuit.Operators{Matrices: []circuit.Matrix{m}}}
}

// ends returns the joint state of the references and the outputs, or their bits, in
// the circuit and in the protocol. With no input, each starts in its own way.
func (tr *trial) ends(input func(qubits []int) []circuit.Op, kept []int, onBits bool) (got, want []complex128) {
	data := sequence(0, len(tr.inputs))
	actual, ideal, rest := newWorld().run(tr.Ops[:tr.steps]...), newWorld(), tr.Ops[tr.steps:]
	if input == nil {
		ideal.begin(tr.Protocol)
	} else {
		actual.run(tr.owed...)
		for _, q := range tr.inputs {
			actual.run(circuit.Reset.On(q))
		}
		actual.run(input(tr.inputs)...)
		for _, op := range tr.owed {
			actual.run(unitary(linalg.Dagger(op.Matrix()), op.Qubits...))
		}
		ideal.run(input(data)...)
	}
	ideal.gossip(tr.Protocol)
	if onBits {
		for node := range slices.Chunk(data, tr.Network.Width()) {
			ideal.run(unitary(tr.Observable.Rotation(), node...))
			for _, datum := range node {
				ideal.run(circuit.Measure.On(datum).Into(datum))
			}
		}
		return actual.run(rest...).density(kept, data), ideal.density(kept, data)
	}
	final := tr.FinalMeasurements()
	for i, op := range rest {
		if !tr.measured || !slices.Contains(final, tr.steps+i) {
			actual.run(op)
		}
	}
	for node := range slices.Chunk(tr.outputs, tr.Network.Width()) {
		if tr.measured {
			actual.run(unitary(linalg.Dagger(tr.Observable.Rotation()), node...))
		}
	}
	return actual.density(slices.Concat(kept, tr.outputs), nil), ideal.density(slices.Concat(kept, data), nil)
}

// gaps returns how far the circuit is from the protocol in what can be seen of it,
// and also in the states that its preparation and measurements hide.
func (tr *trial) gaps() (seen, hidden float64) {
	kept := references(len(tr.inputs))
	hidden = gap(tr.ends(entangle, kept, false))
	if !tr.measured {
		return hidden, hidden
	}
	seen = max(gap(tr.ends(nil, nil, true)), gap(tr.ends(entangle, kept, true)))
	return seen, max(seen, hidden, gap(tr.ends(nil, nil, false)))
}

// confirm repeats a witness's experiment.
func (tr *trial) confirm(t *testing.T, w *verify.Witness) {
	t.Helper()
	input := func(qubits []int) []circuit.Op { return product(w.Input, qubits) }
	if w.Input == nil {
		input = nil
	}
	got, want := tr.ends(input, nil, w.OnBits)
	a, b := expect(got, w.Observable), expect(want, w.Observable)
	if !(math.Abs(a-w.Circuit)+math.Abs(b-w.Ideal) <= w.Error+same) || math.Abs(a-b) <= verify.DefaultTolerance {
		t.Errorf("the witness says %v, but the values are %.10g and %.10g", w, a, b)
	}
}
