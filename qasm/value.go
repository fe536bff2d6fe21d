package qasm

import (
	"cmp"
	"math"

	"github.com/qgossip/qgossip/circuit"
)

// integerBits keeps the sum or difference of two integers within an int.
const integerBits = 62

type valueKind uint8

const (
	integer valueKind = iota
	floating
	boolean
	// The last two are known only when the circuit runs.
	register
	test
)

type value struct {
	kind valueKind
	// keptWhole marks a real number that Braket holds as a whole one.
	keptWhole bool
	n         int // of an integer or a boolean
	x         float64
	bits      []int
	test      *circuit.Condition
}

func integerValue(n int) value  { return value{kind: integer, n: n, x: float64(n)} }
func realValue(x float64) value { return value{kind: floating, x: x} }

func booleanValue(b bool) value {
	if b {
		return value{kind: boolean, n: 1, x: 1}
	}
	return value{kind: boolean}
}

func (p *parser) finite(at token, x float64) value {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		p.fail(at, "the result is not a finite number")
	}
	return realValue(x)
}

func (p *parser) toReal(at token, v value) float64 {
	if v.kind >= register {
		p.fail(at, "arithmetic on measured bits is not supported: they can be tested with ==, !=, !, && and ||")
	}
	return v.x
}

func (p *parser) toInteger(at token, v value) int {
	x := p.toReal(at, v)
	if v.kind != floating {
		return v.n
	}
	const exactlyHeld = 1 << 53
	if math.Abs(x) > exactlyHeld {
		p.fail(at, "%g is past the limit for a whole number", x)
	}
	if x != math.Trunc(x) {
		p.fail(at, "expected a whole number, found %g", x)
	}
	return int(x)
}

func (p *parser) applyUnary(operator token, v value) value {
	if operator.kind == '~' && len(v.bits) != 1 {
		p.fail(operator, `"~" is supported only on a single bit`)
	}
	if operator.kind == '!' || operator.kind == '~' {
		return p.not(operator, p.truth(operator, v))
	}
	x := p.toReal(operator, v)
	switch {
	case operator.kind == '+':
		return v
	case v.kind == floating:
		v.x = -x
		return v
	}
	return integerValue(-v.n)
}

// applyCast leaves measured bits as they are, to be compared as an unsigned number:
// files write int[2](c) == 3 for two ones, though a signed int[2] is never 3.
func (p *parser) applyCast(at token, v value, t scalarType) value {
	switch {
	case t.name == "bool":
		return p.truth(at, v)
	case v.kind != register || t.name == "float":
		return p.convert(at, v, t)
	case t.width > 0 && t.width < len(v.bits):
		p.fail(at, "%d bits do not fit in %s[%d]", len(v.bits), t.name, t.width)
	}
	return v
}

func (p *parser) applyBinary(operator token, a, b value) value {
	switch operator.kind {
	case and:
		return p.both(p.truth(operator, a), p.truth(operator, b))
	case or:
		neither := p.both(p.not(operator, p.truth(operator, a)), p.not(operator, p.truth(operator, b)))
		return p.not(operator, neither)
	case equal:
		return p.equals(operator, a, b)
	case notEqual:
		return p.not(operator, p.equals(operator, a, b))
	case '<':
		return booleanValue(p.compare(operator, a, b) < 0)
	case '>':
		return booleanValue(p.compare(operator, a, b) > 0)
	case lessOrEqual:
		return booleanValue(p.compare(operator, a, b) <= 0)
	case greaterOrEqual:
		return booleanValue(p.compare(operator, a, b) >= 0)
	}
	result := p.realArithmetic(operator, p.toReal(operator, a), p.toReal(operator, b))
	if a.kind == floating || b.kind == floating || p.version == 2 {
		result.keptWhole = p.staysWhole(operator, a, b, result)
		return result // version 2 has only real arithmetic
	}
	if math.Abs(result.x) >= 1<<integerBits {
		p.fail(operator, "the result is past the limit for a whole number")
	}
	return integerValue(p.integerArithmetic(operator, a.n, b.n))
}

func (p *parser) compare(at token, a, b value) int {
	x, y := p.toReal(at, a), p.toReal(at, b)
	if a.kind == floating || b.kind == floating {
		return cmp.Compare(x, y)
	}
	return cmp.Compare(a.n, b.n)
}

func (p *parser) realArithmetic(operator token, x, y float64) value {
	switch operator.kind {
	case '+':
		return p.finite(operator, x+y)
	case '-':
		return p.finite(operator, x-y)
	case '*':
		return p.finite(operator, x*y)
	case power:
		return p.finite(operator, math.Pow(x, y))
	}
	if y == 0 {
		p.fail(operator, "division by zero")
	}
	if operator.kind == '/' {
		return p.finite(operator, x/y)
	}
	if x < 0 || y < 0 {
		p.fail(operator, "the remainder of a negative number is ambiguous: tools disagree on its sign")
	}
	return realValue(math.Mod(x, y))
}

// integerArithmetic expects that the result is known to fit.
func (p *parser) integerArithmetic(operator token, a, b int) int {
	switch operator.kind {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return a * b
	case '%':
		return a % b
	case '/':
		// Version 3 drops the remainder, but does not say which way below zero.
		if a%b != 0 && (p.version == 0 || p.wantReal || (a < 0) != (b < 0)) {
			p.failHint(operator, "write a point, as in 1.0/2, for real division",
				"%d/%d is ambiguous here: OpenQASM 3 divides whole numbers to a whole number", a, b)
		}
		return a / b
	}
	if b < 0 {
		p.failHint(operator, "write a point, as in 2.0**-1", "a whole number to a negative power is ambiguous")
	}
	result := 1
	for ; b > 0; a, b = a*a, b/2 {
		if b%2 == 1 {
			result *= a
		}
	}
	return result
}
