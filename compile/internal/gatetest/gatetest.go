// Package gatetest multiplies out short circuits for the compiler's tests.
package gatetest

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// Column returns the state that unitary operations make of one basis state.
func Column(wires int, ops []circuit.Op, start int) []complex128 {
	state := make([]complex128, 1<<wires)
	state[start] = 1
	for _, op := range ops {
		m, next := op.Matrix(), make([]complex128, len(state))
		for index, amplitude := range state {
			if amplitude == 0 {
				continue
			}
			column := 0
			for _, q := range op.Qubits {
				column = column<<1 | index>>(wires-1-q)&1
			}
			for row := range m.Dim {
				to := index
				for i, q := range op.Qubits {
					to = to&^(1<<(wires-1-q)) | row>>(len(op.Qubits)-1-i)&1<<(wires-1-q)
				}
				next[to] += m.At(row, column) * amplitude
			}
		}
		state = next
	}
	return state
}

// Matrix returns the product of unitary operations.
func Matrix(wires int, ops ...circuit.Op) circuit.Matrix {
	m := linalg.Zero(1 << wires)
	for column := range m.Dim {
		for row, amplitude := range Column(wires, ops, column) {
			m.Data[row*m.Dim+column] = amplitude
		}
	}
	return m
}

// RandomState returns a unit vector with no structure.
func RandomState(rng *rand.Rand, size int) []complex128 {
	state := make([]complex128, size)
	for i := range state {
		state[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(state, 2), state)
	return state
}

// RandomHermitian returns a Hermitian matrix with no structure.
func RandomHermitian(rng *rand.Rand, dim int) circuit.Matrix {
	m := linalg.Of(RandomState(rng, dim*dim)...)
	return linalg.Add(m, linalg.Dagger(m))
}

// RandomGate returns a gate of the table, with random angles, on some of the wires.
func RandomGate(rng *rand.Rand, wires int) circuit.Op {
	for {
		gates := circuit.Gates()
		if gate := gates[rng.IntN(len(gates))]; gate.IsUnitary() && gate != circuit.Unitary && gate.Qubits() <= wires {
			return WithAngles(rng, gate.On(rng.Perm(wires)[:gate.Qubits()]...))
		}
	}
}

// WithAngles fills in the operation's parameters at random.
func WithAngles(rng *rand.Rand, op circuit.Op) circuit.Op {
	op.Params = make([]float64, op.Gate.Params())
	for i := range op.Params {
		op.Params[i] = 14*rng.Float64() - 7
	}
	return op
}
