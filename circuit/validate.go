package circuit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/internal/linalg"
)

const (
	maxConditionBits = 64
	// channelTolerance is how far an entry of ΣK†K may be from the identity's.
	channelTolerance = 1e-8
)

// Validate reports the first thing that leaves the circuit without a meaning: a
// negative size, or an operation that does not fit the gate table or the circuit,
// or whose matrices or probabilities do not make a channel.
func (c *Circuit) Validate() error {
	if c.Qubits < 0 {
		return fmt.Errorf("the circuit has %d qubits", c.Qubits)
	}
	for _, r := range c.Registers {
		if r.Size < 0 {
			return fmt.Errorf("the register %q has %d bits", r.Name, r.Size)
		}
	}
	v := validator{qubits: c.Qubits, bits: c.Bits(), channels: map[*Operators]bool{}}
	for i := range c.Ops {
		if err := v.check(&c.Ops[i]); err != nil {
			return fmt.Errorf("operation %d (%s): %w", i, c.Ops[i].Gate, err)
		}
	}
	return nil
}

type validator struct {
	qubits, bits int
	// channels holds the operators that are known to keep the total probability.
	channels map[*Operators]bool
}

func (v *validator) check(op *Op) error {
	if op.Gate == 0 || int(op.Gate) >= len(gates) {
		return errors.New("not in the gate table")
	}
	if err := checkShape(op); err != nil {
		return err
	}
	if err := v.checkChannel(op); err != nil {
		return err
	}
	for i, q := range op.Qubits {
		if q < 0 || q >= v.qubits {
			return fmt.Errorf("qubit %d is not among the circuit's %d", q, v.qubits)
		}
		if op.Gate != Barrier && slices.Contains(op.Qubits[:i], q) {
			return fmt.Errorf("qubit %d is given twice", q)
		}
	}
	return v.checkBits(op)
}

func checkShape(op *Op) error {
	switch {
	case op.IsDelay() && (op.Gate != Barrier || op.Unit > UnknownUnit):
		return errors.New("only a barrier takes a unit of time, and only a known one")
	case op.IsDelay() && (len(op.Params) != 1 || op.Params[0] < 0):
		return fmt.Errorf("a delay takes one length, which is at least 0, not %v", op.Params)
	case !op.IsDelay() && len(op.Params) != op.Gate.Params():
		return fmt.Errorf("takes %d parameters, not %d", op.Gate.Params(), len(op.Params))
	}
	for _, p := range op.Params {
		if math.IsNaN(p) || math.IsInf(p, 0) {
			return fmt.Errorf("the parameter %g is not finite", p)
		}
	}
	if op.Controls > 0 && !op.Gate.IsUnitary() {
		return errors.New("only a unitary gate takes controls")
	}
	targets := len(op.Qubits) - int(op.Controls)
	if want := op.Gate.Qubits(); targets < 0 || want != anyQubits && targets != want {
		return fmt.Errorf("takes %d qubits, not %d", max(want, 0)+int(op.Controls), len(op.Qubits))
	}
	return nil
}

// checkChannel protects the engines, which trace a qubit out early on the grounds
// that nothing done to it later can change the rest.
func (v *validator) checkChannel(op *Op) error {
	switch {
	case op.Gate == BitFlip && (slices.Min(op.Params) < 0 || slices.Max(op.Params) > 1):
		return errors.New("its probabilities must lie between 0 and 1")
	case op.Gate != Unitary && op.Gate != Kraus:
		return nil
	case op.Operators == nil || len(op.Operators.Matrices) == 0:
		return errors.New("has no matrix")
	case op.Gate == Unitary && len(op.Operators.Matrices) > 1:
		return fmt.Errorf("takes one matrix, not %d", len(op.Operators.Matrices))
	}
	const mostTargets = 31 // beyond it the number of entries overflows
	targets := len(op.Qubits) - int(op.Controls)
	for _, m := range op.Operators.Matrices {
		if targets > mostTargets || m.Dim != 1<<targets || len(m.Data) != m.Dim*m.Dim {
			return fmt.Errorf("a matrix of %d rows does not fit %d qubits", m.Dim, targets)
		}
	}
	if v.channels[op.Operators] {
		return nil
	}
	sum := linalg.Zero(1 << targets)
	for _, k := range op.Operators.Matrices {
		sum = linalg.Add(sum, linalg.Mul(linalg.Dagger(k), k))
	}
	// The negated comparison also refuses NaN.
	if !(linalg.MaxDifference(sum, linalg.Identity(sum.Dim)) <= channelTolerance) {
		if op.Gate == Unitary {
			return errors.New("its matrix is not unitary")
		}
		return errors.New("its matrices do not keep the total probability at 1")
	}
	v.channels[op.Operators] = true
	return nil
}

func (v *validator) checkBits(op *Op) error {
	for c := op.If; c != nil; c = c.And {
		if len(c.Bits) > maxConditionBits {
			return fmt.Errorf("a condition tests %d bits, and the limit is %d", len(c.Bits), maxConditionBits)
		}
	}
	used := op.If.Reads()
	if op.Gate == Measure || op.Gate == BitFlip {
		used = append(used, op.Bit)
	}
	for _, bit := range used {
		if bit < 0 || bit >= v.bits {
			return fmt.Errorf("bit %d is not among the circuit's %d", bit, v.bits)
		}
	}
	return nil
}
