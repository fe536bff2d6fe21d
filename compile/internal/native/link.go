package native

import (
	"fmt"
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/compile/internal/su2"
	"github.com/qgossip/qgossip/device"
)

// recipe makes CZ from a native gate: an H on the second qubit if it is a target,
// then the gate, then a one-qubit gate on each.
type recipe struct {
	params    []float64
	hasTarget bool
	after     [2]su2.Gate
}

var recipes = map[circuit.Gate]*recipe{
	circuit.CZ:  {after: [2]su2.Gate{su2.Identity, su2.Identity}},
	circuit.RZZ: {params: []float64{math.Pi / 2}, after: [2]su2.Gate{su2.Sdg, su2.Sdg}},
	circuit.CX:  {hasTarget: true, after: [2]su2.Gate{su2.Identity, su2.H}},
	circuit.ECR: {hasTarget: true, after: [2]su2.Gate{su2.X.Then(su2.Sdg), su2.H.Then(su2.Sdg)}},
}

// link is the native gate that joins two qubits.
type link struct {
	*recipe
	op    circuit.Op
	error float64
}

func pair(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// chooseLinks finds the live gate of least error for each pair that the program joins.
func chooseLinks(p *program.Program, d *device.Device) (map[[2]int]*link, error) {
	links := map[[2]int]*link{}
	var pairs [][2]int
	for i := range p.Blocks {
		for k := range p.Blocks[i].Ops {
			op := &p.Blocks[i].Ops[k]
			if len(op.Qubits) == 1 {
				continue
			}
			if op.Gate != circuit.CX && op.Gate != circuit.CZ {
				return nil, fmt.Errorf("a fault in the compiler: %s was not expanded before lowering", op.Gate)
			}
			if key := pair(op.Qubits[0], op.Qubits[1]); links[key] == nil {
				links[key], pairs = &link{error: math.Inf(1)}, append(pairs, key)
			}
		}
	}
	for _, l := range d.Links {
		if best, r := links[pair(l.From, l.To)], recipes[l.Gate]; best != nil && r != nil && !l.Dead && l.Error < best.error {
			*best = link{r, l.Gate.On(l.From, l.To).With(r.params...), l.Error}
		}
	}
	for _, key := range pairs {
		if links[key].recipe == nil {
			return nil, fmt.Errorf("%s has no live cz, cx, ecr or rzz link between qubits %d and %d", d.Name, key[0], key[1])
		}
	}
	return links, nil
}

// cz does a CZ gate. Turns about Z pass through it, and so does an X, which
// leaves a Z on the other qubit. Only the rest of each debt is paid.
func (l *lowerer) cz(a, b int) {
	via := l.links[pair(a, b)]
	var carried [2]su2.Gate
	var flips [2]bool
	for i, q := range via.op.Qubits {
		switch e := l.debts[q].Euler(); {
		case i == 1 && via.hasTarget:
			carried[i] = l.enterTarget(q, e)
		case e.Tilt == math.Pi:
			carried[i], flips[i] = su2.X.Then(su2.RZ(e.After+math.Pi)), true
		default:
			carried[i] = su2.RZ(l.tilt(q, e))
		}
	}
	op := via.op
	op.If = l.condition
	l.ops = append(l.ops, op)
	for i, q := range via.op.Qubits {
		if l.debts[q] = via.after[i].Then(carried[i]); flips[1-i] {
			l.debts[q] = l.debts[q].Then(su2.Z)
		}
	}
}

// enterTarget pays a debt and the H before a CX or ECR gate, and returns the turn
// about Z that it kept back. That turn is chosen to leave the qubit's Z axis on X,
// where the H makes the whole a free rz, or else across X, where it takes one pulse.
func (l *lowerer) enterTarget(q int, e su2.Euler) su2.Gate {
	var kept float64
	switch e.Tilt {
	case 0, math.Pi:
	case math.Pi / 2:
		kept, e.After = e.After, 0
	default:
		kept, e.After = e.After-math.Pi/2, math.Pi/2
	}
	l.exactly(q, su2.RZ(e.Before).Then(su2.RY(e.Tilt)).Then(su2.RZ(e.After)).Then(su2.H))
	return su2.RZ(kept)
}
