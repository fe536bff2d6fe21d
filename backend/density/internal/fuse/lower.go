package fuse

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// widestMatrix is the most qubits on which an operation becomes a matrix. A
// condition counts as one more.
const widestMatrix = 4

var zAxis = [3]float64{2: 1}

// lowering turns operations into blocks.
type lowering struct {
	builder
	qubits, bits map[int]*wire
	table        *table
	// operands is reused from one operation to the next.
	operands []*wire
}

// lower fills the graph.
func lower(ctx context.Context, g *graph, request *backend.Request, state bool) error {
	l := &lowering{builder: newBuilder(g), qubits: map[int]*wire{}, bits: map[int]*wire{}, table: newTable()}
	needs := wideNeeds(request, state)
	g.reserve(request.Ops)
	for i := range request.Ops {
		if err := checkResources(ctx, i); err != nil {
			return err
		}
		op := &request.Ops[i]
		if isWide(op) {
			l.wide(op, needs[i])
		} else {
			l.operation(op)
		}
	}
	// A map larger than the state takes longer to make than it saves.
	g.largest = min(max(mediumBits, int(transfer.Qubit)*len(l.qubits)), largestBits)
	l.finish(request, state)
	return nil
}

// reserve makes room for about the blocks that the operations give, which spares a long circuit much copying.
func (g *graph) reserve(ops []circuit.Op) {
	blocks := 0
	for i := range ops {
		if op := &ops[i]; len(op.Qubits) > 1 || op.Gate == circuit.Measure || op.If != nil {
			blocks++
		}
	}
	const bondsPerBlock = 4
	blocks += blocks / 16
	bonds := bondsPerBlock * blocks
	g.blocks, g.widths = slices.Grow(g.blocks, blocks), slices.Grow(g.widths, bonds)
	g.from, g.to = slices.Grow(g.from, bonds), slices.Grow(g.to, bonds)
}

// checkResources stops a circuit whose distinct blocks alone would fill the memory.
func checkResources(ctx context.Context, done int) error {
	const stretch, headroom = 64 * checkEvery, 256 << 20
	switch {
	case done%checkEvery != 0:
		return nil
	case done%stretch != 0 || done == 0:
		return ctx.Err()
	}
	return memory.Require(headroom, fmt.Sprintf("fusing the operations after the first %d", done), "sample with --shots and without --backend, or take a shorter circuit")
}

func (l *lowering) wire(among map[int]*wire, number int, width transfer.Width) *wire {
	w := among[number]
	if w == nil {
		w = &wire{pending: l.zero[width]}
		among[number] = w
	}
	return w
}

func (l *lowering) qubit(q int) *wire { return l.wire(l.qubits, q, transfer.Qubit) }
func (l *lowering) bit(b int) *wire   { return l.wire(l.bits, b, transfer.Bit) }

func (l *lowering) operation(op *circuit.Op) {
	wires := l.operands[:0]
	for _, q := range op.Qubits {
		wires = append(wires, l.qubit(q))
	}
	if op.Gate == circuit.Measure || op.Gate == circuit.BitFlip {
		wires = append(wires, l.bit(op.Bit))
	}
	l.operands = wires
	switch {
	case len(wires) == 0: // a global phase
	case op.If != nil:
		l.conditioned(l.table.of(op), op.If, wires)
	case op.Gate == circuit.Reset:
		l.reset(wires[0], transfer.Qubit)
	case op.Gate == circuit.Measure:
		l.reset(wires[1], transfer.Bit)
		l.apply(l.table.measure, wires...)
	case op.Gate == circuit.Swap && op.Controls == 0:
		*wires[0], *wires[1] = *wires[1], *wires[0]
	default:
		l.apply(l.table.of(op), wires...)
	}
}

func (l *lowering) conditioned(m *transfer.Map, c *circuit.Condition, wires []*wire) {
	if c.And == nil && len(c.Bits) == 1 && c.Value <= 1 && !slices.Contains(wires, l.bit(c.Bits[0])) {
		value := int(c.Value)
		if c.Negate {
			value = 1 - value
		}
		l.apply(l.table.when(m, value), append(wires, l.bit(c.Bits[0]))...)
		return
	}
	holds := l.evaluate(c)
	l.apply(l.table.when(m, 1), append(wires, holds)...)
	l.reset(holds, transfer.Bit)
}

// evaluate returns a new bit that says whether the condition holds. It reads one
// bit at a time, so that no block is as wide as the register.
func (l *lowering) evaluate(c *circuit.Condition) *wire {
	holds := &wire{pending: l.table.one}
	for ; c != nil; c = c.And {
		equal := &wire{pending: l.table.one}
		if c.Value>>len(c.Bits) != 0 {
			equal.pending = l.zero[transfer.Bit]
		}
		for i, b := range c.Bits {
			l.apply(l.table.require[c.Value>>i&1], equal, l.bit(b))
		}
		wanted := 1
		if c.Negate {
			wanted = 0
		}
		l.apply(l.table.require[wanted], holds, equal)
		l.reset(equal, transfer.Bit)
	}
	return holds
}

// finish traces out the wires that are not asked for, and ties the rest to the result.
func (l *lowering) finish(request *backend.Request, state bool) {
	var wanted []*wire
	for _, q := range request.Keep {
		wanted = append(wanted, l.qubit(q))
		delete(l.qubits, q)
	}
	for _, b := range request.Bits {
		wanted = append(wanted, l.bit(b))
		delete(l.bits, b)
	}
	for _, rest := range []map[int]*wire{l.qubits, l.bits} {
		for _, number := range slices.Sorted(maps.Keys(rest)) {
			l.reset(rest[number], transfer.Bit)
		}
	}
	last := l.table.read
	if state {
		l.applyOpaque(Block{Kind: Signs}, wanted)
		last = transfer.Entries()
	}
	end := Block{Kind: result}
	for _, w := range wanted {
		if request.OfQubits {
			l.then(w, last)
		}
		end.In = append(end.In, l.settle(w))
	}
	l.add(end)
}

// dropCertain takes the results that are sure to be 0 or 1 out of the state, and
// returns what Network.Outcome holds.
func (g *graph) dropCertain() (outcome []byte, results []int32) {
	for _, bond := range g.blocks[len(g.blocks)-1].In {
		b := &g.blocks[g.from[bond]]
		if b.Kind == Matrix && len(b.Map.Data) == 2 && slices.Contains(b.Map.Data, 0) {
			outcome = append(outcome, '1'-byte(slices.Index(b.Map.Data, 0)))
			*b = Block{}
		} else {
			outcome, results = append(outcome, Open), append(results, bond)
		}
	}
	return outcome, results
}
