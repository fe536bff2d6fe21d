package qasm

import (
	"math"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/fault"
)

type symbolKind uint8

const (
	constantSymbol symbolKind = iota
	qubitSymbol
	bitSymbol
)

var symbolNouns = [...]string{constantSymbol: "constant", qubitSymbol: "qubit", bitSymbol: "classical bit"}

// A symbol is a register, an alias or a constant.
type symbol struct {
	kind    symbolKind
	members operand
	value   value
	line    int32
	depth   int
}

// A shadow is what a name meant, if anything, before a block declared it.
type shadow struct {
	name  string
	outer *symbol
}

const (
	qelib1   = "qelib1.inc"
	hqslib1  = "hqslib1.inc"
	stdgates = "stdgates.inc"
)

// declaration reads the statement if the keyword opens one that declares.
func (p *parser) declaration(keyword string) bool {
	switch keyword {
	case "openqasm":
		p.header()
	case "include":
		p.include()
	case "qreg", "qubit":
		p.register(qubitSymbol, keyword == "qreg")
	case "creg", "bit":
		p.register(bitSymbol, keyword == "creg")
	case "output":
		if p.next(); !p.at("bit") {
			p.fail(p.start, "outputs other than bits are not supported")
		}
		p.register(bitSymbol, false)
	case "gate", "opaque":
		p.definition(keyword == "opaque")
	case "const", "int", "uint", "float", "bool":
		p.constant()
	case "let":
		p.alias()
	default:
		return false
	}
	return true
}

func (p *parser) header() {
	if p.next(); p.started || p.depth > 0 {
		p.fail(p.start, "the version must be the first statement")
	}
	if p.tok.kind != numeral {
		p.unexpected("a version number")
	}
	switch p.textOf(p.tok) {
	case "2", "2.0":
		p.version = 2
	case "3", "3.0", "3.1":
		p.version = 3
	default:
		p.abandon(fault.BadInput, p.tok, "OpenQASM version %s is not supported: the versions are 2.0, 3.0 and 3.1", p.quote(p.tok))
	}
	p.next()
	p.expect(';')
}

// include never opens a file: the standard libraries are built in.
func (p *parser) include() {
	p.topLevel("an include")
	if p.next(); p.tok.kind != quoted {
		p.unexpected("a file name in quotes")
	}
	name, version := strings.ToLower(p.text[p.tok.from+1:p.tok.to-1]), 2
	switch name {
	case stdgates:
		version = 3
	case "hqslib1_dev.inc":
		name = hqslib1
	case qelib1, hqslib1:
	default:
		p.failHint(p.tok, "paste its definitions into this file",
			"cannot include %s: only %s, %s and %s are supported", p.quote(p.tok), qelib1, stdgates, hqslib1)
	}
	if p.version == 0 {
		p.version = version
	}
	if p.included != hqslib1 {
		p.included = name
	}
	p.next()
	p.expect(';')
}

func (p *parser) topLevel(what string) {
	if p.depth > 0 {
		p.fail(p.start, "%s inside a block is not supported", what)
	}
}

func (p *parser) newName(what string) token {
	name := p.expectName(what)
	if reserved(p.textOf(name), p.version) {
		p.fail(name, "%s is a keyword and cannot be used as a name", p.quote(name))
	}
	return name
}

func (p *parser) declare(name token, s symbol) {
	text := p.textOf(name)
	outer := p.symbols[text]
	if outer != nil && outer.depth == p.depth {
		p.fail(name, "%s is already declared on line %d", p.quote(name), outer.line)
	}
	if len(p.symbols) == maxNames {
		p.stop(name, "the file declares more than the limit of %d names", maxNames)
	}
	if p.depth > 0 {
		p.shadowed = append(p.shadowed, shadow{text, outer})
	}
	s.line, s.depth = name.line, p.depth
	p.symbols[text] = &s
}

// closeScope undoes declarations until only the given number are left.
func (p *parser) closeScope(keep int) {
	for i := len(p.shadowed) - 1; i >= keep; i-- {
		if s := p.shadowed[i]; s.outer == nil {
			delete(p.symbols, s.name)
		} else {
			p.symbols[s.name] = s.outer
		}
	}
	p.shadowed = p.shadowed[:keep]
}

// size reads "[n]", and returns 0 if it is not there.
func (p *parser) size() int {
	if !p.accept('[') {
		return 0
	}
	at := p.tok
	n := p.integer()
	if n < 1 {
		p.fail(at, "a size must be at least 1, not %d", n)
	}
	p.expect(']')
	return n
}

func (p *parser) register(kind symbolKind, sizeLast bool) {
	p.topLevel("declaring a register")
	p.next()
	size := 0
	if !sizeLast {
		size = p.size()
	}
	name := p.newName("a register's name")
	if sizeLast {
		size = p.size()
	}
	total, limit := &p.bits, maxBits
	if kind == qubitSymbol {
		total, limit = &p.out.Qubits, maxQubits
	}
	members := operand{first: *total, stride: 1, count: max(size, 1), single: size == 0}
	switch {
	case members.count > limit-*total:
		p.stop(name, "the file declares more than the limit of %d %ss", limit, symbolNouns[kind])
	case kind == qubitSymbol && p.out.Physical:
		p.fail(name, mixedQubits)
	case kind == bitSymbol && p.feedback.bitOf != nil:
		p.fail(name, "declaring bits after the first measure_ff is not supported")
	}
	p.declare(name, symbol{kind: kind, members: members})
	*total += members.count
	if kind == qubitSymbol {
		p.expect(';')
		return
	}
	p.out.Registers = append(p.out.Registers, circuit.Register{Name: strings.Clone(p.textOf(name)), Size: members.count})
	if p.accept('=') {
		p.initialBits(members)
		return
	}
	p.readRegistersNote(p.expect(';'))
}

func (p *parser) initialBits(bits operand) {
	if at := p.tok; p.atMeasure() {
		p.measureInto(bits)
	} else if p.integer() != 0 {
		p.fail(at, "bits that do not start at 0 are not supported")
	}
	p.expect(';')
}

// A scalarType is int, uint, float or bool. Its width is 0 where none is given.
type scalarType struct {
	name  string
	width int
}

var scalarTypes = []string{"int", "uint", "float", "bool"}

func (p *parser) scalarType() (scalarType, bool) {
	for _, name := range scalarTypes {
		if p.acceptKeyword(name) {
			return scalarType{name, p.size()}, true
		}
	}
	return scalarType{}, false
}

// convert returns the value as the type holds it, and refuses one that would wrap or be cut.
func (p *parser) convert(at token, v value, t scalarType) value {
	switch t.name {
	case "bool":
		if v = p.truth(at, v); v.kind != boolean {
			p.fail(at, "variables that depend on measurements are not supported")
		}
		return v
	case "float":
		x := p.toReal(at, v)
		if t.width == 32 {
			x = float64(float32(x))
		} else if t.width != 0 && t.width < 64 {
			p.fail(at, "floats of %d bits are not supported", t.width)
		}
		return p.finite(at, x)
	}
	n := p.toInteger(at, v)
	width := 64
	if t.width > 0 {
		width = min(t.width, width)
	}
	low, high := 0.0, math.Ldexp(1, width)
	if t.name == "int" {
		low, high = -high/2, high/2
	}
	if float64(n) < low || float64(n) >= high {
		p.fail(at, "%d does not fit in %s[%d]", n, t.name, width)
	}
	return integerValue(n)
}

// constant reads a variable too, since nothing may assign to it afterwards.
func (p *parser) constant() {
	p.acceptKeyword("const")
	t, ok := p.scalarType()
	if !ok {
		p.failHint(p.tok, "the types are int, uint, float and bool", "constants of type %s are not supported", p.quote(p.tok))
	}
	name := p.newName("a name")
	if !p.accept('=') {
		// Qiskit declares such a variable for each switch, well before it.
		if strings.Contains(p.text[name.to:], "switch ("+p.textOf(name)+")") {
			p.fail(name, "%s are not supported, and %s is declared for one", unsupported["switch"], p.quote(name))
		}
		p.fail(name, "variables without a fixed value are not supported")
	}
	at := p.tok
	p.declare(name, symbol{value: p.convert(at, p.value(), t)})
	p.expect(';')
}

func (p *parser) alias() {
	p.next()
	name := p.newName("a name")
	p.expect('=')
	kind := qubitSymbol
	if s := p.symbols[p.textOf(p.tok)]; s != nil && s.kind == bitSymbol {
		kind = bitSymbol
	}
	members := p.operand(kind)
	for p.accept(concatenate) {
		members = listed(p.appendMembers(p.appendMembers(nil, members), p.operand(kind)))
	}
	p.declare(name, symbol{kind: kind, members: members})
	p.expect(';')
}
