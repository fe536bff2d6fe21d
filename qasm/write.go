package qasm

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/dialect"
)

// Write writes the circuit and its comments in the given format. Qubits are q[n],
// or $n in a physical circuit where the format has those. If the format cannot
// hold one of the operations, Write says which and writes nothing.
func Write(w io.Writer, c *circuit.Circuit, f Format) error {
	d := dialects[f]
	if d == nil {
		known := dialect.Names()
		return &diag.Error{Msg: fmt.Sprintf("unknown format %q", f), Hint: diag.Choices(string(f), known)}
	}
	if err := c.Validate(); err != nil {
		return fmt.Errorf("cannot write the circuit: %w", err)
	}
	const bufferBytes = 64 << 10
	out := &writer{
		out: bufio.NewWriterSize(w, bufferBytes), circuit: c, format: f, dialect: d,
		dollars: c.Physical && d.version == 3,
	}
	if err := out.plan(); err != nil {
		return err
	}
	out.header()
	return out.operations()
}

type writer struct {
	out     *bufio.Writer
	circuit *circuit.Circuit
	format  Format
	dialect *grammar
	dollars bool // qubits are written $n
	// names spells the gates that the circuit uses, and is empty for the others.
	names [math.MaxUint8 + 1]string
	bits  layout
	box   *verbatimBox // or nil
	open  int          // braces of an if that is not closed yet
}

// plan settles names and registers, and finds whatever cannot be written.
func (w *writer) plan() error {
	c := w.circuit
	w.layOutBits()
	var scratch []byte
	for i := range c.Ops {
		op := &c.Ops[i]
		if w.names[op.Gate] == "" {
			w.names[op.Gate], _ = w.dialect.spelling(op.Gate, c.Physical)
		}
		var err error
		switch {
		case op.Gate == circuit.Unitary || op.Gate == circuit.Kraus || op.Gate == circuit.BitFlip:
			err = errors.New("OpenQASM has no statement for a bare matrix or for noise")
		case op.Controls > 0 && w.dialect.version == 2:
			err = diag.Hinted("use qasm3", "version 2 cannot add controls to a gate")
		case w.box != nil:
			err = w.box.admit(i, op)
		case op.If != nil:
			scratch, _, err = w.appendCondition(scratch[:0], op.If)
		}
		if err != nil {
			return fmt.Errorf("cannot write operation %d (%s) as %s: %w", i, op.Gate, w.format, err)
		}
	}
	return nil
}

func (w *writer) header() {
	fmt.Fprintf(w.out, "OPENQASM %d.0;\n", w.dialect.version)
	if w.dialect.include != "" {
		fmt.Fprintf(w.out, "include %q;\n", w.dialect.include)
	}
	for g, name := range w.names {
		if name == "" {
			continue
		}
		if _, definition := w.dialect.spelling(circuit.Gate(g), w.circuit.Physical); definition != "" {
			fmt.Fprintln(w.out, definition)
		}
	}
	if slices.ContainsFunc(w.circuit.Ops, func(op circuit.Op) bool { return w.declaresDelay(&op) }) {
		fmt.Fprintln(w.out, delayDeclaration)
	}
	qubits, bits := "qubit[%[2]d] %[1]s;\n", "bit[%[2]d] %[1]s;"
	if w.dialect.version == 2 {
		qubits, bits = "qreg %s[%d];\n", "creg %s[%d];"
	}
	if !w.dollars && w.circuit.Qubits > 0 {
		fmt.Fprintf(w.out, qubits, qubitRegister, w.circuit.Qubits)
	}
	for i, r := range w.bits.declared {
		fmt.Fprintf(w.out, bits, r.Name, r.Size)
		if i == len(w.bits.declared)-1 && w.bits.note != "" {
			fmt.Fprint(w.out, " // ", w.bits.note)
		}
		fmt.Fprintln(w.out)
	}
}

func (w *writer) operations() error {
	ops, comments := w.circuit.Ops, w.circuit.Comments
	var b []byte
	for i := 0; i <= len(ops); i++ {
		b = b[:0]
		if w.box != nil && i > 0 && i == w.box.end {
			b = append(b, "}\n"...)
		}
		for ; len(comments) > 0 && (comments[0].Before <= i || i == len(ops)); comments = comments[1:] {
			b = appendComment(b, comments[0].Text)
		}
		if w.box != nil && i == 0 && w.box.end > 0 {
			b = append(b, "#pragma braket verbatim\nbox {\n"...)
		}
		if i < len(ops) {
			commentNext := len(comments) > 0 && comments[0].Before <= i+1
			b = w.appendLine(b, &ops[i], i+1 < len(ops) && !commentNext && w.shareBranch(&ops[i], &ops[i+1]))
		}
		if _, err := w.out.Write(b); err != nil {
			return err
		}
	}
	return w.out.Flush()
}

func appendComment(b []byte, text string) []byte {
	b = append(b, "//"...)
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		text = diag.Printable(text) // which also mends invalid UTF-8
	}
	if text != "" {
		b = append(append(b, ' '), text...)
	}
	return append(b, '\n')
}

// shareBranch reports whether one if can hold two neighbouring operations. Each
// branch costs a device time, and gates cannot change the bits that are tested.
func (w *writer) shareBranch(a, b *circuit.Op) bool {
	if a.If == nil || w.dialect.version == 2 || w.box != nil || !a.Gate.IsUnitary() || !b.Gate.IsUnitary() {
		return false
	}
	x, y := a.If, b.If
	for x != nil && y != nil && x.Value == y.Value && x.Negate == y.Negate && slices.Equal(x.Bits, y.Bits) {
		x, y = x.And, y.And
	}
	return x == nil && y == nil
}

// appendLine writes an operation, and leaves its if open when the next one shares it.
func (w *writer) appendLine(b []byte, op *circuit.Op, shared bool) []byte {
	inBlock := w.open > 0
	switch {
	case op.Gate == circuit.Barrier && len(op.Qubits) == 0:
		return b // "barrier;" would cover every qubit
	case op.IsDelay():
		return w.appendDelay(b, op)
	case w.box != nil && w.box.isFeedback(op):
		return w.appendFeedback(b, op)
	case op.If != nil && op.Gate != circuit.Barrier && !inBlock:
		b, w.open, _ = w.appendCondition(b, op.If) // plan has seen any error
		if shared {
			b[len(b)-1] = '\n'
		}
	}
	if shared || inBlock {
		b = append(b, "  "...)
	}
	b = append(w.appendStatement(b, op), ';')
	if !shared && w.open > 0 {
		gap := " "
		if inBlock {
			gap = "\n"
		}
		for ; w.open > 0; w.open, gap = w.open-1, " " {
			b = append(append(b, gap...), '}')
		}
	}
	return append(b, '\n')
}

func (w *writer) appendStatement(b []byte, op *circuit.Op) []byte {
	switch {
	case op.Gate != circuit.Measure:
		return w.appendGate(b, op)
	case w.dialect.version == 2:
		b = w.appendQubit(append(b, "measure "...), op.Qubits[0])
		return w.bits.appendBit(append(b, " -> "...), op.Bit)
	}
	b = w.bits.appendBit(b, op.Bit)
	return w.appendQubit(append(b, " = measure "...), op.Qubits[0])
}

func (w *writer) appendGate(b []byte, op *circuit.Op) []byte {
	if op.Controls == 1 {
		b = append(b, "ctrl @ "...)
	} else if op.Controls > 1 {
		b = fmt.Appendf(b, "ctrl(%d) @ ", op.Controls)
	}
	b = append(b, w.names[op.Gate]...)
	separator := "("
	for _, angle := range op.Params {
		b, separator = appendAngle(append(b, separator...), angle), ", "
	}
	if len(op.Params) > 0 {
		b = append(b, ')')
	}
	separator = " "
	for _, q := range op.Qubits {
		b, separator = w.appendQubit(append(b, separator...), q), ", "
	}
	return b
}

func (w *writer) appendQubit(b []byte, qubit int) []byte {
	if w.dollars {
		return strconv.AppendInt(append(b, '$'), int64(qubit), 10)
	}
	return appendIndexed(b, qubitRegister, qubit)
}

func appendIndexed(b []byte, name string, index int) []byte {
	b = append(append(b, name...), '[')
	return append(strconv.AppendInt(b, int64(index), 10), ']')
}

// appendAngle writes the shortest digits that read back exactly, always with the
// point that version 2 demands: 4.0e-08, not 4e-08.
func appendAngle(b []byte, angle float64) []byte {
	var scratch [32]byte
	digits := strconv.AppendFloat(scratch[:0], angle, 'g', -1, 64)
	if bytes.IndexByte(digits, '.') >= 0 {
		return append(b, digits...)
	}
	exponent := bytes.IndexByte(digits, 'e')
	if exponent < 0 {
		exponent = len(digits)
	}
	return append(append(append(b, digits[:exponent]...), ".0"...), digits[exponent:]...)
}
