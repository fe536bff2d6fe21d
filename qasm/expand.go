package qasm

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// A use is what a gate is applied with.
type use struct {
	params   []float64
	qubits   []int
	controls []int
	inverse  bool
	whole    wholeParams
}

// applyCall unrolls a call. Its own controls lead u.qubits, and its powers may
// refer to outer, the parameters of the definition that it stands in.
func (p *parser) applyCall(c *call, u use, outer []float64) {
	own := u.qubits[:len(c.negated)]
	if len(own) > 0 {
		u.controls, u.qubits = slices.Concat(u.controls, own), u.qubits[len(own):]
		if len(u.controls) > maxControls {
			p.fail(p.start, "the gate has more than the limit of %d controls", maxControls)
		}
	}
	p.flipNegated(c, own)
	if len(c.powers) == 0 {
		p.apply(c.gate, u)
	} else {
		p.applyPowers(c, u, outer)
	}
	p.flipNegated(c, own)
}

func (p *parser) flipNegated(c *call, controls []int) {
	for i, negated := range c.negated {
		if negated {
			p.spend(2)
			p.emitOn(circuit.Op{Gate: circuit.X}, controls[i])
		}
	}
}

func (p *parser) applyPowers(c *call, u use, outer []float64) {
	powers := make([]float64, len(c.powers))
	product, whole := 1.0, true
	for i, e := range c.powers {
		powers[i] = p.evaluateExponent(e, outer)
		product, whole = product*powers[i], whole && powers[i] == math.Trunc(powers[i])
	}
	if !whole {
		p.applyRoot(c, u, powers)
		return
	}
	p.afford(math.Abs(p.finite(c.name, product).x) * c.gate.steps)
	u.inverse = u.inverse != (product < 0)
	for range int(math.Abs(product)) {
		p.apply(c.gate, u)
	}
}

func (p *parser) evaluateExponent(e expression, params []float64) float64 {
	p.wantReal = true
	p.spend(len(e))
	k := p.toReal(e[0].at, p.evaluate(e, params))
	p.wantReal = false
	return k
}

func (p *parser) apply(g *gate, u use) {
	p.spend(1 + len(u.qubits) + len(u.controls))
	if g.hazards != nil {
		p.warnOfUse(g, u)
	}
	switch {
	case g.row != 0:
		p.applyRow(g.row, u)
	case g.globalPhase:
		p.applyPhase(u)
	case g.delay:
		p.applyDelay(u)
	case p.isNamesake(g, u):
		p.applyRow(g.namesake, u)
	default:
		p.applyBody(g, u)
	}
}

func (p *parser) applyBody(g *gate, u use) {
	ints, floats := len(p.ints), len(p.floats)
	for i := range g.body {
		c := &g.body[i]
		if u.inverse {
			c = &g.body[len(g.body)-1-i]
		}
		var whole wholeParams
		for place, e := range c.params {
			p.spend(len(e))
			v := p.evaluateWith(e, u.params, u.whole)
			p.floats, whole = append(p.floats, p.toReal(e[0].at, v)), whole.with(place, v)
		}
		for _, place := range c.qubits {
			p.ints = append(p.ints, u.qubits[place])
		}
		if c.gate == nil {
			p.spend(1 + len(c.qubits))
			p.emit(circuit.Barrier.On(p.ints[ints:]...))
		} else {
			p.applyCall(c, use{p.floats[floats:], p.ints[ints:], u.controls, u.inverse, whole}, u.params)
		}
		p.ints, p.floats = p.ints[:ints], p.floats[:floats]
	}
}

// applyPhase applies gphase, which under controls is a phase gate on the last of them.
func (p *parser) applyPhase(u use) {
	if last := len(u.controls) - 1; last >= 0 {
		p.applyRow(circuit.P, use{params: u.params, qubits: u.controls[last:], controls: u.controls[:last], inverse: u.inverse})
	} else if u.inverse {
		p.phase -= u.params[0]
	} else {
		p.phase += u.params[0]
	}
}

func (p *parser) applyRow(row circuit.Gate, u use) {
	op := circuit.Op{Gate: row, Qubits: u.qubits, Params: u.params}
	if !u.inverse {
		p.emitControlled(op, u.controls)
		return
	}
	for _, undo := range op.Inverse() {
		p.emitControlled(undo, u.controls)
	}
}

func (p *parser) emitControlled(op circuit.Op, controls []int) {
	if len(controls) > 0 {
		op.Qubits = slices.Concat(controls, op.Qubits)
		op.Controls += uint8(len(controls))
		for op.Controls > 0 && op.Gate.Controlled() != 0 {
			op.Gate, op.Controls = op.Gate.Controlled(), op.Controls-1
		}
	}
	p.emit(op)
}
