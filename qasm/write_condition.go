package qasm

import (
	"errors"
	"fmt"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
)

// appendCondition writes what goes before a conditional statement, and returns
// the number of braces to close after it.
func (w *writer) appendCondition(b []byte, c *circuit.Condition) (_ []byte, open int, err error) {
	for ; c != nil; c = c.And {
		if len(c.Bits) == 0 || c.Value>>min(len(c.Bits), integerBits) != 0 || hasRepeat(c.Bits) {
			return b, 0, errors.New("the condition's value does not fit its bits")
		}
		if w.dialect.version == 2 {
			b, err = w.appendTest2(b, c)
			return b, 0, err
		}
		var braces int
		b, braces = w.appendTest3(b, c)
		open += braces
	}
	return b, open, nil
}

func (w *writer) appendTest2(b []byte, c *circuit.Condition) ([]byte, error) {
	register, operator, value := w.bits.whole(c.Bits), "==", c.Value
	if c.Negate && len(c.Bits) == 1 {
		value ^= 1
	} else if c.Negate {
		operator = "!="
	}
	if register == "" && len(c.Bits) == 1 {
		register = string(w.bits.appendBit(nil, c.Bits[0]))
	}
	if register == "" || c.And != nil || operator == "!=" && w.format == QASM2 {
		return b, diag.Hinted("use qasm3", "version 2 can test only that one bit, or one whole register, equals a value")
	}
	return fmt.Appendf(b, "if(%s%s%d) ", register, operator, value), nil
}

// appendTest3 keeps to the forms that Qiskit's importer takes, where there is one:
// it refuses "c[0] == 1", "&&" and a register's "!=".
func (w *writer) appendTest3(b []byte, c *circuit.Condition) (_ []byte, open int) {
	b = append(b, "if ("...)
	// Braket's simulator cannot compare a register, so there the bits are tested one by one.
	if register := w.bits.whole(c.Bits); register != "" && len(c.Bits) > 1 && w.format != Braket {
		b = fmt.Appendf(b, "%s == %d) { ", register, c.Value)
		if c.Negate {
			b = append(b, "} else { "...)
		}
		return b, 1
	}
	joint, open := ") { if (", len(c.Bits)
	if c.Negate {
		joint, open = " || ", 1
	}
	for i, bit := range c.Bits {
		if i > 0 {
			b = append(b, joint...)
		}
		switch one := (c.Value>>i&1 == 1) != c.Negate; {
		case one:
			b = w.bits.appendBit(b, bit)
		case w.format == Braket: // its simulator has no "!" for a bit
			b = append(w.bits.appendBit(b, bit), " == 0"...)
		default:
			b = w.bits.appendBit(append(b, '!'), bit)
		}
	}
	return append(b, ") { "...), open
}
