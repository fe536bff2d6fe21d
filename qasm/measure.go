package qasm

import (
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
)

// arrowMeasurement reads "measure q -> c;".
func (p *parser) arrowMeasurement() {
	p.next()
	qubits := p.operand(qubitSymbol)
	if p.tok.kind == ';' {
		p.failHint(p.start, `write "c[0] = measure q[0];" or "measure q[0] -> c[0];"`, "a measurement without a bit for its result is not supported")
	}
	if !p.accept(arrow) {
		p.unexpected(`"->"`)
	}
	p.measure(qubits, p.operand(bitSymbol))
	p.expect(';')
}

// assignment reads "c = measure q;", the only assignment that a circuit can hold.
func (p *parser) assignment(target *symbol) {
	if target.kind == bitSymbol {
		if bits := p.operand(bitSymbol); p.accept('=') && p.atMeasure() {
			p.measureInto(bits)
			p.expect(';')
			return
		}
	}
	p.fail(p.start, "assignments are not supported, except of a measurement to bits")
}

func (p *parser) atMeasure() bool {
	return p.tok.kind == word && unnumbered(strings.ToLower(p.textOf(p.tok))) == "measure"
}

func (p *parser) measureInto(bits operand) {
	p.next()
	p.measure(p.operand(qubitSymbol), bits)
}

func (p *parser) measure(qubits, bits operand) {
	if qubits.count != bits.count && !p.dead {
		p.fail(p.start, "cannot measure %s into %s", diag.Count(qubits.count, "qubit"), diag.Count(bits.count, "bit"))
	}
	p.spend(2 * qubits.count)
	for i := range min(qubits.count, bits.count) {
		p.emitOn(circuit.Op{Gate: circuit.Measure, Bit: bits.at(i)}, qubits.at(i))
	}
}

// emitOn emits an operation on one qubit.
func (p *parser) emitOn(op circuit.Op, qubit int) {
	mark := len(p.ints)
	p.ints = append(p.ints, qubit)
	op.Qubits = p.ints[mark:]
	p.emit(op)
	p.ints = p.ints[:mark]
}

func (p *parser) reset() {
	p.next()
	qubits := p.operand(qubitSymbol)
	p.expect(';')
	p.spend(2 * qubits.count)
	for i := range qubits.count {
		p.emitOn(circuit.Op{Gate: circuit.Reset}, qubits.at(i))
	}
}

func (p *parser) barrier() {
	p.next()
	p.emit(circuit.Barrier.On(p.operandsOrAll()...))
}

// operandsOrAll reads the qubits that end a statement. With none it returns every qubit so far.
func (p *parser) operandsOrAll() []int {
	var qubits []int
	for _, o := range p.qubitOperands() {
		qubits = p.appendMembers(qubits, o)
	}
	if qubits == nil {
		qubits = p.appendMembers(nil, operand{stride: 1, count: p.out.Qubits})
	}
	return qubits
}
