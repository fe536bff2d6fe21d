package circuit

// Renumbered returns the operation on other qubits and classical bits. A nil
// function leaves those numbers as they are.
func (op Op) Renumbered(qubit, bit func(int) int) Op {
	if qubit != nil {
		op.Qubits = mapped(op.Qubits, qubit)
	}
	if bit == nil {
		return op
	}
	op.If = op.If.renumbered(bit)
	if op.Gate == Measure || op.Gate == BitFlip {
		op.Bit = bit(op.Bit)
	}
	return op
}

func (c *Condition) renumbered(bit func(int) int) *Condition {
	if c == nil {
		return nil
	}
	return &Condition{Bits: mapped(c.Bits, bit), Value: c.Value, Negate: c.Negate, And: c.And.renumbered(bit)}
}

func mapped(numbers []int, to func(int) int) []int {
	out := make([]int, len(numbers))
	for i, n := range numbers {
		out[i] = to(n)
	}
	return out
}
