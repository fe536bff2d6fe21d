package blocks

import (
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// operatorsOf returns the Kraus operators of an operation without its condition.
// They act on its qubits, and then on the bit that it writes.
func operatorsOf(op *circuit.Op) []linalg.Matrix {
	switch op.Gate {
	case circuit.Kraus:
		return op.Operators.Matrices
	case circuit.Reset:
		return classical(2, func(int) int { return 0 })
	case circuit.Measure:
		return classical(4, func(in int) int { return 3 * (in >> 1) })
	case circuit.BitFlip:
		up, down := op.Params[0], op.Params[1]
		return []linalg.Matrix{jump(2, 0, 0, 1-up), jump(2, 0, 1, up), jump(2, 1, 0, down), jump(2, 1, 1, 1-down)}
	}
	return []linalg.Matrix{op.Matrix()}
}

// jump takes one basis state to another with a probability.
func jump(dim, from, to int, probability float64) linalg.Matrix {
	m := linalg.Zero(dim)
	m.Data[to*dim+from] = complex(math.Sqrt(probability), 0)
	return m
}

// classical reads the wires in the z basis, and writes a function of what it read.
func classical(dim int, f func(int) int) []linalg.Matrix {
	operators := make([]linalg.Matrix, dim)
	for in := range operators {
		operators[in] = jump(dim, in, f(in), 1)
	}
	return operators
}

// requiring clears the second of two bits unless the first holds the value.
func requiring(value int) []linalg.Matrix {
	return classical(4, func(in int) int {
		if in>>1 != value {
			return in &^ 1
		}
		return in
	})
}

// when puts a bit before the operators' wires, which must hold the value for them to act.
func when(value int, operators []linalg.Matrix) []linalg.Matrix {
	result := []linalg.Matrix{linalg.Kron(jump(2, 1-value, 1-value, 1), linalg.Identity(operators[0].Dim))}
	for _, k := range operators {
		result = append(result, linalg.Kron(jump(2, value, value, 1), k))
	}
	return result
}

// always stands in place of the value that a condition's bit must hold.
const always = -1

// table makes the matrix of each distinct operation once.
type table map[tableKey]*transfer

type tableKey struct {
	operators      *circuit.Operators
	params         [4]uint64
	gate, controls int32
	value          int
}

// of returns the operation's matrix, under the condition that a bit holds the value.
func (t table) of(op *circuit.Op, value int) *transfer {
	key := tableKey{operators: op.Operators, gate: int32(op.Gate), controls: int32(op.Controls), value: value}
	for i, p := range op.Params {
		key.params[i] = math.Float64bits(p)
	}
	m := t[key]
	if m == nil {
		operators := operatorsOf(op)
		if value != always {
			operators = when(value, operators)
		}
		const mostKept = 1 << 16
		if len(t) == mostKept {
			clear(t)
		}
		m = transferOf(operators)
		t[key] = m
	}
	return m
}
