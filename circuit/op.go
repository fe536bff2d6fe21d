package circuit

import "github.com/qgossip/qgossip/internal/linalg"

// Op is one operation: a gate, a measurement, a reset, a barrier or noise.
type Op struct {
	Gate Gate
	// Controls counts extra control qubits, which come first in Qubits.
	Controls uint8
	// Unit is not 0 in a barrier that Delay made.
	Unit TimeUnit
	// Line is the operation's line in the source file, or 0.
	Line   int32
	Qubits []int
	Params []float64
	// Bit is the classical bit that Measure writes and BitFlip disturbs.
	Bit int
	// If, when not nil, must hold for the operation to happen.
	If *Condition
	// Operators holds the matrix of Unitary, or the operators of Kraus.
	Operators *Operators
}

// Operators are the matrices of an operation that the gate table does not name.
// Engines may cache by its address, so equal operations should share one.
type Operators struct {
	Matrices []Matrix
}

// Condition tests classical bits, read as a number with Bits[0] lowest.
type Condition struct {
	Bits  []int // at most 64
	Value uint64
	// Negate turns the test from == to !=.
	Negate bool
	// And, when not nil, is a further condition that must hold too.
	And *Condition
}

// Holds evaluates the condition. A nil condition holds.
func (c *Condition) Holds(bit func(int) bool) bool {
	for ; c != nil; c = c.And {
		var value uint64
		for i, b := range c.Bits {
			if bit(b) {
				value |= 1 << i
			}
		}
		if (value == c.Value) == c.Negate {
			return false
		}
	}
	return true
}

// Reads lists the bits that the condition tests. A nil condition tests none.
func (c *Condition) Reads() []int {
	var bits []int
	for ; c != nil; c = c.And {
		bits = append(bits, c.Bits...)
	}
	return bits
}

// On returns the gate, which takes no parameters, applied to the qubits.
func (g Gate) On(qubits ...int) Op { return Op{Gate: g, Qubits: qubits} }

// With returns the operation with the given parameters.
func (op Op) With(params ...float64) Op {
	op.Params = params
	return op
}

// Into returns the measurement with its result sent to the given bit.
func (op Op) Into(bit int) Op {
	op.Bit = bit
	return op
}

// Split returns a unitary operation as a matrix on target qubits that acts when
// all the control qubits are 1. It ignores If.
func (op Op) Split() (controls, targets []int, m Matrix) {
	info := &gates[op.Gate]
	count := int(op.Controls) + info.controls
	if op.Gate == Unitary {
		m = op.Operators.Matrices[0]
	} else {
		m = info.matrix(op.Params)
	}
	return op.Qubits[:count], op.Qubits[count:], m
}

// Matrix returns a unitary operation's matrix on all its qubits. It ignores If.
// The matrix may be shared: do not change it.
func (op Op) Matrix() Matrix {
	controls, _, m := op.Split()
	if len(controls) == 0 {
		return m
	}
	return linalg.Controlled(m, len(controls))
}
