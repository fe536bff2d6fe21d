package qasm

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An expression is postfix code, so that a long sum needs no deep recursion.
type expression []instruction

type opcode uint8

const (
	pushValue opcode = iota
	pushParam
	unaryOp
	binaryOp
	callFunction
	castValue
)

type instruction struct {
	opcode opcode
	at     token // the operator, for unaryOp and binaryOp
	value  value // for pushParam, the parameter's place; for castValue, the type's width
}

var constants = map[string]value{
	"pi": realValue(math.Pi), "π": realValue(math.Pi), "tau": realValue(2 * math.Pi), "τ": realValue(2 * math.Pi),
	"euler": realValue(math.E), "ℇ": realValue(math.E), "true": booleanValue(true), "false": booleanValue(false),
}

var functions = map[string]func(float64) float64{
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "exp": math.Exp, "ln": math.Log, "log": math.Log, "sqrt": math.Sqrt,
	"asin": math.Asin, "acos": math.Acos, "atan": math.Atan, "arcsin": math.Asin, "arccos": math.Acos, "arctan": math.Atan,
	"floor": math.Floor, "ceiling": math.Ceil,
}

// value reads an expression and evaluates it.
func (p *parser) value() value {
	if p.tok.kind == numeral && strings.IndexByte("]),", p.byteAt(int(p.tok.to))) >= 0 {
		return p.numeral(p.next()) // most of a long file
	}
	mark := len(p.code)
	p.binary(0)
	v := integerValue(1)
	if !p.dead {
		v = p.evaluate(p.code[mark:], nil)
	}
	p.code = p.code[:mark]
	return v
}

func (p *parser) integer() int {
	at := p.tok
	return p.toInteger(at, p.value())
}

func (p *parser) real() float64 {
	at := p.tok
	return p.toReal(at, p.value())
}

// expression reads an expression and keeps it for later.
func (p *parser) expression() expression {
	mark := len(p.code)
	p.binary(0)
	e := slices.Clone(p.code[mark:])
	if p.defining != nil {
		p.store(len(e))
	}
	p.code = p.code[:mark]
	return e
}

func (p *parser) add(opcode opcode, at token, v value) {
	if len(p.code) == maxTerms {
		p.stop(at, "the expression has more than the limit of %d terms", maxTerms)
	}
	p.code = append(p.code, instruction{opcode, at, v})
}

func precedence(k kind) int {
	switch k {
	case or:
		return 1
	case and:
		return 2
	case equal, notEqual:
		return 3
	case '<', '>', lessOrEqual, greaterOrEqual:
		return 4
	case '+', '-':
		return 5
	case '*', '/', '%':
		return 6
	}
	return 0
}

// binary reads terms that are joined by operators above the given precedence.
func (p *parser) binary(above int) {
	p.unary()
	for precedence(p.tok.kind) > above {
		operator := p.next()
		p.binary(precedence(operator.kind))
		p.add(binaryOp, operator, value{})
	}
}

// unary reads signs and powers: -2**2 is -4, and 2**3**2 is 512.
func (p *parser) unary() {
	p.enter()
	switch p.tok.kind {
	case '-', '+', '!', '~':
		operator := p.next()
		p.unary()
		p.add(unaryOp, operator, value{})
	default:
		p.primary()
		if p.tok.kind == '^' && p.version != 2 {
			p.failHint(p.tok, `a power is written "**"`, `"^" is exclusive or in OpenQASM 3, and is not supported`)
		}
		if p.tok.kind == '&' || p.tok.kind == '|' {
			p.fail(p.tok, "the bitwise operator %s is not supported", p.quote(p.tok))
		}
		if operator := p.tok; p.accept(power) || p.accept('^') {
			operator.kind = power
			p.unary()
			p.add(binaryOp, operator, value{})
		}
	}
	p.leave()
}

func (p *parser) primary() {
	switch at := p.tok; at.kind {
	case numeral:
		p.add(pushValue, at, p.numeral(p.next()))
	case quoted:
		n, err := strconv.ParseUint(strings.ReplaceAll(p.text[at.from+1:at.to-1], "_", ""), 2, integerBits)
		if err != nil {
			p.fail(at, "expected a string of at most %d bits, found %s", integerBits, p.quote(at))
		}
		p.add(pushValue, p.next(), integerValue(int(n)))
	case '(':
		p.next()
		p.binary(0)
		p.expect(')')
	case word:
		p.named()
	default:
		p.unexpected("a value")
	}
}

func (p *parser) named() {
	at, name := p.tok, p.textOf(p.tok)
	if p.defining != nil {
		if place, ok := p.defining.params[name]; ok {
			p.add(pushParam, p.next(), integerValue(place))
			return
		}
	}
	s := p.symbols[name]
	if s != nil && s.kind == bitSymbol {
		p.add(pushValue, at, value{kind: register, bits: p.appendMembers(nil, p.operand(bitSymbol))})
		return
	}
	p.next()
	lower := strings.ToLower(name)
	constant, isConstant := constants[lower]
	switch {
	case s == nil && slices.Contains(scalarTypes, lower):
		p.cast(at)
	case p.tok.kind == '(':
		if functions[lower] == nil {
			p.fail(at, "the function or cast %s is not supported", p.quote(at))
		}
		p.primary()
		p.add(callFunction, at, value{})
	case s == nil && isConstant:
		p.add(pushValue, at, constant)
	case p.lookUp(at, "name").kind == qubitSymbol:
		p.fail(at, "expected a value, but %s names a qubit", p.quote(at))
	default:
		p.add(pushValue, at, s.value)
	}
}

// cast reads what follows the name of a type, as in int[2](c).
func (p *parser) cast(typeName token) {
	width := 0
	if p.accept('[') {
		e := p.expression()
		if e.isConstant() {
			width = p.toInteger(typeName, p.evaluate(e, nil))
		}
		if width < 1 {
			p.fail(typeName, "the width of a type must be a constant of at least 1")
		}
		p.expect(']')
	}
	p.expect('(')
	p.binary(0)
	p.expect(')')
	p.add(castValue, typeName, integerValue(width))
}

func (p *parser) numeral(t token) value {
	text, base := p.textOf(t), 10
	if len(text) > 2 && text[0] == '0' && strings.IndexByte("xob", text[1]|0x20) >= 0 {
		base = 0
	}
	if base == 0 || strings.IndexByte(text, '.') < 0 {
		n, err := strconv.ParseUint(strings.ReplaceAll(text, "_", ""), base, integerBits)
		if err == nil {
			return integerValue(int(n))
		}
	}
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		p.fail(t, "the number %s is too large", p.quote(t))
	case err != nil || base == 0:
		p.fail(t, "cannot read the number %s", p.quote(t))
	}
	return realValue(x)
}

func (p *parser) evaluate(e expression, params []float64) value { return p.evaluateWith(e, params, 0) }

func (p *parser) evaluateWith(e expression, params []float64, whole wholeParams) value {
	stack := p.values[:0]
	for i := range e {
		in, top := &e[i], len(stack)-1
		switch in.opcode {
		case pushValue:
			stack = append(stack, in.value)
		case pushParam:
			stack = append(stack, value{kind: floating, x: params[in.value.n], keptWhole: whole>>in.value.n&1 == 1})
		case unaryOp:
			stack[top] = p.applyUnary(in.at, stack[top])
		case binaryOp:
			stack[top-1] = p.applyBinary(in.at, stack[top-1], stack[top])
			stack = stack[:top]
		case castValue:
			stack[top] = p.applyCast(in.at, stack[top], scalarType{strings.ToLower(p.textOf(in.at)), in.value.n})
		case callFunction:
			f := functions[strings.ToLower(p.textOf(in.at))]
			stack[top] = p.finite(in.at, f(p.toReal(in.at, stack[top])))
		}
	}
	p.values = stack
	return stack[0]
}
