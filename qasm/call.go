package qasm

import (
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// A call is a gate with its modifiers. Controls commute with powers, so the two are kept apart.
type call struct {
	gate *gate // nil for a barrier in a definition
	name token
	// negated has an entry for each control: whether it acts on 0.
	negated []bool
	// powers are outermost first. inv is the power -1.
	powers []expression
	// Only a call in a definition has these. Its qubits are places among the definition's.
	params []expression
	qubits []int
}

// modifiedGate reads the modifiers and the name of a gate.
func (p *parser) modifiedGate() call {
	var c call
	for p.tok.kind == word && p.gates[p.textOf(p.tok)] == nil && p.modifier(&c) {
		p.expect('@')
		if len(c.powers) > maxNesting {
			p.stop(p.start, "the gate has more than the limit of %d powers", maxNesting)
		}
	}
	c.gate = p.namedGate()
	c.name = p.next()
	return c
}

func (p *parser) modifier(c *call) bool {
	switch at, keyword := p.tok, strings.ToLower(p.textOf(p.tok)); keyword {
	case "inv":
		c.powers = append(c.powers, expression{{at: p.next(), value: integerValue(-1)}})
	case "pow":
		p.next()
		p.expect('(')
		c.powers = append(c.powers, p.expression())
		p.expect(')')
	case "ctrl", "negctrl":
		p.next()
		count := 1
		if p.accept('(') {
			e := p.expression()
			if !e.isConstant() {
				p.fail(at, "the number of controls must be a constant")
			}
			count = p.toInteger(at, p.evaluate(e, nil))
			p.expect(')')
		}
		if count < 1 || count > maxControls-len(c.negated) {
			p.fail(at, "the number of controls must be from 1 to the limit of %d", maxControls)
		}
		c.negated = append(c.negated, slices.Repeat([]bool{keyword == "negctrl"}, count)...)
	default:
		return false
	}
	return true
}

func (e expression) isConstant() bool {
	return !slices.ContainsFunc(e, func(in instruction) bool { return in.opcode == pushParam })
}

// parameters reads the items of an optional list in round brackets.
func (p *parser) parameters(item func()) {
	if !p.accept('(') {
		return
	}
	count := 0
	p.list(')', func() {
		if count++; count > maxParams {
			p.stop(p.tok, "the gate has more than the limit of %d parameters", maxParams)
		}
		item()
	})
	p.expect(')')
}

func (p *parser) checkShape(c *call, params, qubits int) {
	if params != c.gate.params {
		hint := ""
		if params > c.gate.params && c.gate.params > 0 {
			hint = "a decimal number takes a point, not a comma"
		}
		p.failHint(c.name, hint, "%s takes %s, not %d", p.quote(c.name), diag.Count(c.gate.params, "parameter"), params)
	}
	if want := c.gate.qubits + len(c.negated); qubits != want {
		p.fail(c.name, "%s takes %s here, not %d", p.quote(c.name), diag.Count(want, "qubit"), qubits)
	}
}

// leastSteps returns a lower bound on what the call costs, known before it is unrolled.
func (p *parser) leastSteps(c *call) float64 {
	repeats := 1.0
	for _, e := range c.powers {
		if !e.isConstant() {
			return 1
		}
		k := p.evaluateExponent(e, nil)
		if k != math.Trunc(k) {
			return c.gate.steps
		}
		repeats = min(repeats*math.Abs(k), 1<<integerBits)
	}
	return min(repeats*c.gate.steps, 1<<integerBits)
}

// gateStatement reads a use of a gate. g is the gate, where its plain name opens the statement.
func (p *parser) gateStatement(g *gate) {
	c := call{gate: g}
	if g == nil || g.opaque {
		c = p.modifiedGate()
	} else {
		c.name = p.next()
	}
	// Qiskit exports rx(i/2) for half of a loop's variable.
	p.wantReal = p.loops > 0
	var whole wholeParams
	p.parameters(func() {
		at := p.tok
		v := p.value()
		whole, p.floats = whole.with(len(p.floats), v), append(p.floats, p.toReal(at, v))
	})
	p.wantReal = false
	params := p.floats
	operands := p.qubitOperands()
	if p.dead {
		p.floats = p.floats[:0]
		return
	}
	p.checkShape(&c, len(params), len(operands))
	width := p.broadcastWidth(operands)
	p.afford(float64(width) * p.leastSteps(&c))
	for i := range width {
		for _, o := range operands {
			p.ints = append(p.ints, o.at(i))
		}
		if hasRepeat(p.ints) {
			p.fail(c.name, "%s is given the same qubit twice", p.quote(c.name))
		}
		p.applyCall(&c, use{params: params, qubits: p.ints, whole: whole}, nil)
		p.ints = p.ints[:0]
	}
	p.floats = p.floats[:0]
}
