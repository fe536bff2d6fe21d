package witness

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// maxInputs bounds the wires on which a block that is taken as it stands may depend.
const maxInputs = 7

// errLost says that an observable cannot be followed any further. Another may be.
var errLost = errors.New("the observable cannot be followed")

// literal is a block taken as it stands, with the images that have been needed so far.
type literal struct {
	dilation *local.Dilation
	inputs   []int
	images   map[local.Pauli]image
}

type image struct {
	terms []local.Term
	slack float64
}

// newLiteral returns nil for a block that is too large. It keeps the inputs.
func (s *search) newLiteral(gates []circuit.Op, inputs []int) *literal {
	inputs = slices.DeleteFunc(inputs, func(w int) bool { return local.Overwritten(gates, w) })
	if len(inputs) > maxInputs {
		return nil
	}
	dilation, err := local.Dilate(s.ctx, gates, inputs)
	if err != nil {
		s.work += maxWork / 2
		return nil
	}
	s.work += int(dilation.Work)
	return &literal{dilation, inputs, map[local.Pauli]image{}}
}

// through takes the operator back through a block whose wires are as listed.
func (s *search) through(o *operator, block *literal, wires []int) error {
	if block == nil {
		return errLost
	}
	var outside, factors []factor
	for _, t := range o.take(wires) {
		var inside local.Pauli
		outside = outside[:0]
		for _, f := range t.factors {
			if k := slices.Index(wires, f.wire); k >= 0 {
				inside.X, inside.Z = inside.X|uint64(f.letter&1)<<k, inside.Z|uint64(f.letter>>1)<<k
			} else {
				outside = append(outside, f)
			}
		}
		im, err := s.imageOf(block, inside)
		if err != nil {
			return err
		}
		o.slack += im.slack * math.Abs(t.weight)
		for _, part := range im.terms {
			factors = append(factors[:0], outside...)
			for _, k := range block.inputs {
				if l := letter(part.X>>k&1 | part.Z>>k&1<<1); l != 0 {
					factors = append(factors, factor{wires[k], l})
				}
			}
			o.add(factors, t.weight*part.Weight)
		}
	}
	o.prune(wires)
	return nil
}

func (s *search) imageOf(block *literal, p local.Pauli) (image, error) {
	im, known := block.images[p]
	if !known {
		s.work += block.dilation.AdjointWork() / 4
	}
	if err := s.spent(); known || err != nil {
		return im, err
	}
	terms, slack := block.dilation.Adjoint(p, block.inputs)
	for _, t := range terms {
		// The angles in a file are rounded, which leaves terms that would only multiply.
		if size := math.Abs(t.Weight); size < max(s.negligible, 2e-14) {
			slack += size
		} else {
			im.terms = append(im.terms, t)
		}
	}
	im.slack = slack
	block.images[p] = im
	return im, nil
}

// throughEntry takes the operator back through a block. One that was proved to
// permute is replaced by its steps, unless the operator looks at what it discards.
func (s *search) throughEntry(o *operator, e *ledger.Entry) error {
	onData, onOthers := false, false
	for k, w := range e.Wires {
		if o.acts(w) {
			isData := slices.Contains(e.Out, k)
			onData, onOthers = onData || isData, onOthers || !isData
		}
	}
	switch {
	case !onData && !onOthers:
	case onOthers || !s.permutes(e):
		block, known := s.literals[e.Shape]
		if !known {
			block = s.newLiteral(e.Gates, slices.Concat(e.In, e.Dirty))
			s.literals[e.Shape] = block
		}
		return s.through(o, block, e.Wires)
	default:
		terms, ends, starts := o.take(e.Wires), make([]int, len(e.In)), make([]int, len(e.In))
		for _, m := range e.Mixture {
			for i, k := range e.In {
				ends[i], starts[i] = e.Wires[e.Out[m.To[i]]], e.Wires[k]
			}
			if o.carry(terms, ends, starts, m.P); s.spent() != nil {
				break
			}
		}
	}
	return s.spent()
}

// throughStep takes an operator on the data back through a step of the protocol.
func (s *search) throughStep(o *operator, step schedule.Step) error {
	if step.Kind == schedule.OneNode {
		return cmp.Or(s.through(o, s.operationLiteral(step.Operation), step.Nodes), s.spent())
	}
	if terms := o.take(s.dataOf(step.Nodes...)); len(terms) > 0 {
		stay := 1.0
		for _, move := range step.Moves {
			o.carry(terms, s.dataOf(move.To...), s.dataOf(move.From...), move.P)
			if stay -= move.P; s.spent() != nil {
				break
			}
		}
		o.carry(terms, nil, nil, stay)
		o.slack += float64(len(step.Moves)) * local.Unit
	}
	return s.spent()
}

// piece is one operation, on wires numbered from 0.
type piece struct {
	op    circuit.Op
	wires []int
	// inputs leaves out the wires on which it is the first, since those are at 0.
	inputs  []int
	literal *literal
}

// cutStart returns the operations before the first block, and then the gates that it owes.
func (s *search) cutStart() []piece {
	var ops []circuit.Op
	for _, position := range s.Start.Ops {
		if op := s.Circuit.Ops[position]; op.Gate != circuit.Barrier {
			ops = append(ops, op)
		}
	}
	for _, debt := range s.Start.Owes {
		ops = ledger.Pay(ops, debt.Qubit, debt.Angles, false)
	}
	pieces, used := make([]piece, len(ops)), map[int]bool{}
	for _, w := range s.Inputs {
		used[w] = s.AnyInput
	}
	var space []int
	for i, op := range ops {
		p := &pieces[i]
		p.op = ledger.Renumber(op, s.Circuit.Qubits, &space, func(w int) int {
			if !slices.Contains(p.wires, w) {
				if used[w] {
					p.inputs = append(p.inputs, len(p.wires))
				}
				p.wires, used[w] = append(p.wires, w), true
			}
			return slices.Index(p.wires, w)
		})
	}
	return pieces
}

// throughStart takes the operator back to the circuit's beginning.
func (s *search) throughStart(o *operator) error {
	if s.pieces == nil {
		s.pieces = s.cutStart()
	}
	for i := range slices.Backward(s.pieces) {
		p := &s.pieces[i]
		if !slices.ContainsFunc(p.wires, o.acts) {
			continue
		}
		if p.literal == nil && len(p.wires) <= maxInputs {
			p.literal = s.newLiteral([]circuit.Op{p.op}, slices.Clone(p.inputs))
		}
		if err := s.through(o, p.literal, p.wires); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) dataOf(nodes ...int) []int {
	if s.width == 1 {
		return nodes
	}
	var data []int
	for _, node := range nodes {
		for k := range s.width {
			data = append(data, node*s.width+k)
		}
	}
	return data
}
