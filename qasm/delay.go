package qasm

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/text/seconds"
)

const (
	tickUnit = "dt"
	// delayDeclaration is how Qiskit brings its waits, without their unit, into version 2.
	delayDeclaration = "opaque delay(t) a;"
)

// delay reads a wait. One without operands covers every qubit so far.
func (p *parser) delay() {
	if p.next(); p.tok.kind != '[' {
		p.unexpected("a duration, as in [100ns]")
	}
	length, unit := p.duration()
	p.emit(circuit.Delay(length, unit, p.operandsOrAll()...))
}

// duration reads a number with its unit, in square brackets.
func (p *parser) duration() (float64, circuit.TimeUnit) {
	p.expect('[')
	at := p.tok
	if !p.accept(numeral) {
		p.fail(at, "only a plain duration such as 100ns is supported")
	}
	digits := strings.TrimRightFunc(p.textOf(at), unicode.IsLetter)
	unit := p.textOf(at)[len(digits):]
	if unit == "" && p.tok.kind == word { // a unit that stands apart
		unit = p.textOf(p.next())
	}
	p.expect(']')
	length, err := strconv.ParseFloat(strings.ReplaceAll(digits, "_", ""), 64)
	time, isTime := seconds.From(length, unit)
	switch {
	case err != nil:
		p.fail(at, "cannot read the duration %s", p.quote(at))
	case isTime:
		return time, circuit.Seconds
	case unit == tickUnit:
		return length, circuit.Ticks
	case unit != "":
		p.failHint(at, "write s, ms, us, ns or dt", "unknown unit of time %q", unit)
	}
	return length, circuit.UnknownUnit
}

// applyDelay applies a wait that the file has declared as an opaque gate.
func (p *parser) applyDelay(u use) {
	if u.params[0] < 0 {
		p.fail(p.start, "a delay cannot have the length %g", u.params[0])
	}
	p.emit(circuit.Delay(u.params[0], circuit.UnknownUnit, u.qubits...))
}

// declaresDelay reports whether the operation is written as an opaque gate.
func (w *writer) declaresDelay(op *circuit.Op) bool {
	return w.format == QASM2 && op.Unit == circuit.UnknownUnit && len(op.Qubits) == 1
}

// appendDelay writes a wait's line. Where the dialect has no such wait, that is a comment.
func (w *writer) appendDelay(b []byte, op *circuit.Op) []byte {
	length, opening, closing := op.Params[0], "delay[", "]"
	switch {
	case w.declaresDelay(op):
		opening, closing = "delay(", ")"
	case w.format != QASM3 || op.Unit == circuit.UnknownUnit:
		b = append(b, "// "...)
	}
	switch nanoseconds := math.Round(length * 1e9); {
	case op.Unit == circuit.Ticks:
		closing = tickUnit + closing
	case op.Unit == circuit.Seconds && nanoseconds/1e9 == length:
		length, closing = nanoseconds, "ns"+closing
	case op.Unit == circuit.Seconds:
		closing = "s" + closing
	}
	b = append(strconv.AppendFloat(append(b, opening...), length, 'f', -1, 64), closing...)
	separator := " "
	for _, q := range op.Qubits {
		b, separator = w.appendQubit(append(b, separator...), q), ", "
	}
	return append(b, ";\n"...)
}
