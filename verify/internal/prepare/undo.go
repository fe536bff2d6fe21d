package prepare

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// maxGateWires bounds the wires of one operation on a chain, its condition's bits included.
const maxGateWires = 8

// checkChain is checkParts for a pure state with little entanglement. It runs the
// program on a chain, undoes the initial state, and looks for zeros. An overlap
// would lose half the digits.
func (p *program) checkChain(ctx context.Context) (float64, map[int]float64, error) {
	c := newChain(p.wires)
	for i := range p.ops {
		if ctx.Err() != nil {
			return 0, nil, ctx.Err()
		}
		if err := c.run(&p.ops[i]); err != nil {
			return 0, nil, err
		}
	}
	for _, op := range p.undo(c) {
		if err := cmp.Or(ctx.Err(), c.run(&op)); err != nil {
			return 0, nil, err
		}
	}
	ones, leaks, stray := c.ones(), map[int]float64{}, 0.0
	if !(c.drift+c.skew <= maxSkew) {
		return 0, nil, errors.New("its rounding cannot be bounded")
	}
	for datum, w := range p.data {
		if stray += ones[w]; ones[w] > p.Tolerance*p.Tolerance {
			p.suspects = append(p.suspects, datum)
		}
	}
	for _, s := range p.spare {
		leaks[s.wire] = fromZero(ones[s.wire])
	}
	p.drift = math.Expm1(2 * stretch * c.drift)
	return fromZero(stray) + p.drift + float64(len(p.data))*qubitError, leaks, nil
}

// fromZero bounds the trace norm between a state and one with some wires at 0, given
// the sum of the probabilities, as a chain finds them, that they are not.
func fromZero(ones float64) float64 { return 2 * stretch * (math.Sqrt(ones) + stretch*ones) }

// undo returns gates that take the initial state to |0…0>.
func (p *program) undo(c *chain) []circuit.Op {
	var ops []circuit.Op
	if p.Protocol.Initial.Kind == schedule.Product {
		for datum, w := range p.data {
			v := qubitEnsemble(Bloch(p.Protocol.Initial.Locals[datum/p.Width()], p.Width(), datum%p.Width()))[0]
			ops = append(ops, ledger.Unitary(toZero(v[:]), w))
		}
		return ops
	}
	// These states are symmetric, so the nodes can be taken in the chain's order.
	nodes := slices.Collect(slices.Chunk(p.data, p.Width()))
	last := p.Width() - 1
	slices.SortStableFunc(nodes, func(a, b []int) int { return c.position[a[last]] - c.position[b[last]] })
	for i, next := range nodes[1:] {
		if p.Protocol.Initial.Kind == schedule.W {
			// The excitation of i+1 nodes, which has been gathered on this one, goes to the next.
			ops = append(ops, ledger.Unitary(gather(i+1), nodes[i][last], next[last]))
			continue
		}
		for k, w := range next {
			ops = append(ops, circuit.CX.On(w, nodes[i][k]))
		}
	}
	end := nodes[len(nodes)-1]
	if p.Protocol.Initial.Kind == schedule.W {
		return append(ops, circuit.X.On(end[last]))
	}
	levels, even := p.Protocol.Network.Dimension, make([]complex128, 1<<p.Width())
	for level := range levels {
		even[level] = complex(1/math.Sqrt(float64(levels)), 0)
	}
	return append(ops, ledger.Unitary(toZero(even), end...))
}

// gather takes √k |10> + |01> to a multiple of |01>, and keeps |00>.
func gather(k int) linalg.Matrix {
	s, c := complex(math.Sqrt(float64(k)/float64(k+1)), 0), complex(math.Sqrt(1/float64(k+1)), 0)
	return linalg.Of(1, 0, 0, 0, 0, c, s, 0, 0, -s, c, 0, 0, 0, 0, 1)
}

// run applies an operation. A measurement copies to its new bit, and a condition controls.
func (c *chain) run(op *circuit.Op) error {
	switch {
	case op.Gate == circuit.Measure && op.If == nil:
		return c.apply(circuit.CX.On(0, 1).Matrix(), []int{op.Qubits[0], op.Bit})
	case !op.Gate.IsUnitary() || len(wiresOf(op)) > maxGateWires:
		return local.ErrTooLarge
	}
	c.drift += local.GateError(op)
	if op.If == nil {
		return c.apply(op.Matrix(), op.Qubits)
	}
	bits := slices.Compact(slices.Sorted(slices.Values(op.If.Reads())))
	test := ledger.Renumber(circuit.Op{If: op.If}, 0, new([]int), func(w int) int { return len(bits) - 1 - slices.Index(bits, w) }).If
	gate := op.Matrix()
	m := linalg.Identity(gate.Dim << len(bits))
	for values := range 1 << len(bits) {
		if test.Holds(func(shift int) bool { return values>>shift&1 == 1 }) {
			for i, v := range gate.Data {
				m.Data[(values*gate.Dim+i/gate.Dim)*m.Dim+values*gate.Dim+i%gate.Dim] = v
			}
		}
	}
	return c.apply(m, slices.Concat(bits, op.Qubits))
}
