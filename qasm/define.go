package qasm

import (
	"slices"
	"strings"
)

// formals are the names that a gate definition binds, with their places.
type formals struct {
	name           string
	params, qubits map[string]int
}

func (p *parser) definition(opaque bool) {
	p.topLevel("defining a gate")
	keyword := p.next()
	name := p.newName("a gate's name")
	f := &formals{name: p.textOf(name), params: map[string]int{}, qubits: map[string]int{}}
	if earlier := p.gates[f.name]; earlier != nil {
		p.fail(name, "the gate %s is already defined on line %d", p.quote(name), earlier.line)
	}
	if len(p.gates) == maxNames {
		p.stop(name, "the file defines more than the limit of %d gates", maxNames)
	}
	p.parameters(func() { p.formal(f, f.params, "a parameter's name") })
	p.list('{', func() { p.formal(f, f.qubits, "a qubit's name") })
	if len(f.qubits) == 0 {
		p.unexpected("a qubit's name")
	}
	g := &gate{qubits: len(f.qubits), params: len(f.params), line: name.line, steps: float64(1 + len(f.qubits))}
	// Known even if its body is faulty, so that its uses are not reported too.
	p.gates[f.name], p.folded[strings.ToLower(f.name)] = g, true
	if opaque {
		// Qiskit declares its waits like this in version 2.
		g.opaque = unnumbered(f.name) != "delay"
		g.delay = !g.opaque && g.params == 1
		p.expect(';')
		return
	}
	p.defining = f
	p.expect('{')
	for p.tok.kind != '}' {
		p.addToBody(g)
	}
	text := p.text[keyword.from:p.next().to]
	p.defining, g.hazards = nil, p.hazardsOf(f)
	if known := p.library[strings.TrimPrefix(f.name, helperPrefix)]; known != nil && known.row != 0 &&
		known.qubits == g.qubits && known.params == g.params {
		g.namesake, g.agrees = known.row, map[[4]float64]bool{}
		g.ours = isOurDefinition(text, g)
	}
}

// isOurDefinition reports whether the text is one of the writer's definitions, letter
// for letter, and the file has given no other meaning to the gates in it.
func isOurDefinition(text string, g *gate) bool {
	if slices.ContainsFunc(g.body, func(c call) bool { return c.gate == nil || c.gate.row == 0 }) {
		return false
	}
	for _, d := range dialects {
		for _, physical := range []bool{false, true} {
			if _, definition := d.spelling(g.namesake, physical); definition == text {
				return true
			}
		}
	}
	return false
}

func (p *parser) formal(f *formals, places map[string]int, what string) {
	name := p.newName(what)
	_, isParam := f.params[p.textOf(name)]
	if _, isQubit := f.qubits[p.textOf(name)]; isParam || isQubit {
		p.fail(name, "%s is named twice in this definition", p.quote(name))
	}
	p.store(1)
	places[p.textOf(name)] = len(places)
}

func (p *parser) addToBody(g *gate) {
	p.store(1)
	var c call
	if name := p.textOf(p.tok); p.gates[name] == nil && p.acceptKeyword("barrier") {
		c.qubits = p.formalQubits()
		g.body = append(g.body, c)
		return
	} else if slices.Contains([]string{"measure", "reset", "if", "for", "gate"}, name) && p.gates[name] == nil {
		p.fail(p.tok, "%s inside a gate definition is not supported", p.quote(p.tok))
	}
	c = p.modifiedGate()
	p.parameters(func() { c.params = append(c.params, p.expression()) })
	c.qubits = p.formalQubits()
	p.checkShape(&c, len(c.params), len(c.qubits))
	if hasRepeat(c.qubits) {
		p.fail(c.name, "%s is given the same qubit twice", p.quote(c.name))
	}
	if g.depth = max(g.depth, c.gate.depth+1); g.depth > maxNesting {
		p.stop(c.name, "gate definitions nest deeper than the limit of %d", maxNesting)
	}
	g.steps += p.leastSteps(&c)
	g.body = append(g.body, c)
}

func (p *parser) formalQubits() []int {
	var places []int
	p.list(';', func() {
		name := p.expectName("one of the gate's qubits")
		place, ok := p.defining.qubits[p.textOf(name)]
		if !ok {
			p.fail(name, "%s is not one of this gate's qubits", p.quote(name))
		}
		p.store(1)
		places = append(places, place)
	})
	p.expect(';')
	return places
}
