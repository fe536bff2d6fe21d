package qasm

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// conditionBits is the most that one term of a circuit.Condition tests.
const conditionBits = 64

func testValue(c *circuit.Condition) value { return value{kind: test, test: c} }

// truth turns a value into a boolean or a test.
func (p *parser) truth(at token, v value) value {
	if v.kind == test {
		return v
	}
	return p.not(at, p.equals(at, v, integerValue(0)))
}

// not negates a boolean or a test. A test of one bit is never left with Negate set.
func (p *parser) not(at token, v value) value {
	if v.kind == boolean {
		return booleanValue(v.n == 0)
	}
	c := *v.test
	switch {
	case c.And != nil:
		p.failHint(at, "use one if for each case", "the opposite of this condition is a choice among cases, which is not supported")
	case len(c.Bits) == 1:
		c.Value ^= 1
	default:
		c.Negate = !c.Negate
	}
	return testValue(&c)
}

func (p *parser) equals(at token, a, b value) value {
	if b.kind >= register {
		a, b = b, a
	}
	switch {
	case a.kind < register:
		return booleanValue(p.compare(at, a, b) == 0)
	case b.kind >= register:
		p.fail(at, "comparing measured bits with each other is not supported")
	case b.kind == boolean && (a.kind == test || len(a.bits) > 1):
		if a = p.truth(at, a); b.n == 0 {
			return p.not(at, a)
		}
		return a
	case a.kind == test:
		p.fail(at, "a condition can be compared only with true or false")
	case hasRepeat(a.bits):
		p.fail(at, "the same bit is tested twice")
	}
	n := p.toInteger(at, b)
	if n < 0 {
		p.fail(at, "bits cannot be compared with the negative number %d", n)
	}
	if n>>len(a.bits) != 0 {
		return booleanValue(false)
	}
	var whole *circuit.Condition
	for bits := range slices.Chunk(a.bits, conditionBits) {
		whole, n = &circuit.Condition{Bits: bits, Value: uint64(n), And: whole}, 0
	}
	return testValue(whole)
}

// both joins two booleans or tests. Plain tests of different bits become one term,
// which can then be negated.
func (p *parser) both(a, b value) value {
	if b.kind == boolean {
		a, b = b, a
	}
	if a.kind == boolean {
		if a.n == 0 {
			return a
		}
		return b
	}
	x, y := a.test, b.test
	if x.And == nil && y.And == nil && !x.Negate && !y.Negate {
		if bits := slices.Concat(x.Bits, y.Bits); len(bits) <= conditionBits && !hasRepeat(bits) {
			return testValue(&circuit.Condition{Bits: bits, Value: x.Value | y.Value<<len(x.Bits)})
		}
	}
	return testValue(p.chain(x, y))
}

// chain returns the condition that all the terms of inner and outer hold.
func (p *parser) chain(outer, inner *circuit.Condition) *circuit.Condition {
	if outer == nil {
		return inner
	}
	for ; inner != nil; inner = inner.And {
		p.spend(len(inner.Bits))
		term := *inner
		term.And, outer = outer, &term
	}
	return outer
}
