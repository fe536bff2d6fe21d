package qasm

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// branch reads if and else, and puts the condition on each operation inside.
func (p *parser) branch() {
	keyword := p.next()
	p.expect('(')
	at := p.tok
	condition := p.truth(at, p.value())
	p.expect(')')
	first := len(p.out.Ops)
	p.guarded(condition)
	if otherwise := p.tok; p.version != 2 && p.acceptKeyword("else") {
		p.guarded(p.not(otherwise, condition))
	}
	if condition.kind == boolean || len(p.out.Ops) <= first+1 {
		return
	}
	// The text tests the bits once, but each operation tests them afresh. That
	// is the same unless one of them changes before the last operation.
	p.start = keyword
	p.spend(len(p.out.Ops) - first)
	tested := condition.test.Reads()
	slices.Sort(tested)
	for _, op := range p.out.Ops[first : len(p.out.Ops)-1] {
		if op.Gate != circuit.Measure {
			continue
		}
		if _, found := slices.BinarySearch(tested, op.Bit); found {
			p.failHint(keyword, "measure into another bit, or make that measurement the last operation of the if",
				"the measurement on line %d overwrites a bit that this if tests, which is not supported", op.Line)
		}
	}
}

func (p *parser) guarded(condition value) {
	switch {
	case condition.kind == test:
		outer := p.guard
		p.guard = p.chain(outer, condition.test)
		p.body()
		p.guard = outer
	case condition.n != 0:
		p.body()
	default:
		p.skipBody()
	}
}

// skipBody reads what never runs, where an index may well be out of range. Its
// syntax and its names are checked, but nothing is evaluated.
func (p *parser) skipBody() {
	outer := p.dead
	p.dead = true
	p.body()
	p.dead = outer
}

// loop unrolls a for loop by reading its body once for each value.
func (p *parser) loop() {
	keyword := p.next()
	t, typed := p.scalarType()
	name := p.newName("the loop's variable")
	if !p.acceptKeyword("in") {
		p.unexpected(`"in"`)
	}
	at := p.tok
	count, element := p.loopValues()
	p.enter()
	p.loops++
	scope := len(p.shadowed)
	p.declare(name, symbol{value: integerValue(1)})
	variable, body := p.symbols[p.textOf(name)], p.tok
	p.placeComments()
	if count == 0 || p.dead {
		p.skipBody()
		count = 0
	}
	cheapest := p.steps
	for i := range count {
		before := p.steps
		if variable.value = element(i); typed {
			variable.value = p.convert(at, variable.value, t)
		}
		p.tok, p.out.Comments = body, p.out.Comments[:p.placed]
		p.body()
		// Reading is charged for, so that a loop that makes nothing ends too.
		const bytesPerStep = 4
		p.start = keyword
		p.spend(1 + int(p.tok.from-body.from)/bytesPerStep)
		// A few turns show whether the rest can fit.
		const sample = 3
		if cheapest = min(cheapest, before-p.steps); i == sample {
			p.afford(cheapest * float64(count-1-i))
		}
	}
	p.closeScope(scope)
	p.loops--
	p.leave()
}

func (p *parser) loopValues() (count int, element func(int) value) {
	at := p.tok
	if p.accept('{') {
		var values []value
		p.list('}', func() {
			if len(values) == maxTerms {
				p.stop(at, "the set has more than the limit of %d values", maxTerms)
			}
			values = append(values, p.value())
			p.toReal(at, values[len(values)-1])
		})
		p.expect('}')
		return len(values), func(i int) value { return values[i] }
	}
	if !p.accept('[') {
		p.fail(at, "only loops over a range such as [0:3] or a set such as {1, 4} are supported")
	}
	r := p.span()
	if !r.ranged || r.openFrom || r.openTo {
		p.fail(at, "a loop's range needs both its ends, as in [0:3]")
	}
	p.expect(']')
	return r.count(), func(i int) value { return integerValue(r.from + i*r.step) }
}
