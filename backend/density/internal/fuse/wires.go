package fuse

import "github.com/qgossip/qgossip/backend/density/internal/transfer"

// wire is a qubit or a bit as the operations so far have left it.
type wire struct {
	// bond is its loose end in the graph, or nil while it has met no other wire.
	bond []int32
	// pending acts on the bond or, without one, prepares the wire. It may be nil.
	pending *transfer.Map
}

// builder adds blocks to a graph wire by wire.
type builder struct {
	*graph
	zero, trace [transfer.Qubit + 1]*transfer.Map
}

func newBuilder(g *graph) builder {
	b := builder{graph: g}
	for _, w := range []transfer.Width{transfer.Bit, transfer.Qubit} {
		b.zero[w], b.trace[w] = transfer.Zero(w), transfer.Trace(w)
	}
	return b
}

// then applies a map from one wire to one wire.
func (b *builder) then(w *wire, m *transfer.Map) {
	if w.pending != nil {
		m = b.cache.Join(w.pending, m, []int{0})
	}
	w.pending = m
}

// apply adds a map whose legs are the wires. Those beyond its inputs must be unused.
func (b *builder) apply(m *transfer.Map, wires ...*wire) {
	if len(wires) == 1 {
		b.then(wires[0], m)
		return
	}
	// A one-wire map could spoil the sparsity of a large one, so fuse decides.
	large := len(m.Data) > 1<<smallBits
	bonds := make([]int32, len(m.In)+len(m.Out))
	block := matrix(m, bonds[:len(m.In)], bonds[len(m.In):])
	for leg := range m.Out {
		block.Out[leg] = b.newBond(m.Out[leg])
	}
	var space [4]Block
	before := space[:0]
	for leg, w := range wires[:len(m.In)] {
		if w.pending == nil || large && w.bond != nil {
			block.In[leg] = b.settle(w)
			continue
		}
		block.In[leg] = b.newBond(m.In[leg])
		before = append(before, matrix(w.pending, w.bond, block.In[leg:leg+1]))
	}
	for leg, w := range wires {
		*w = wire{bond: block.Out[leg : leg+1]}
	}
	for _, first := range before {
		block = b.join(first, block)
	}
	b.add(block)
}

// applyOpaque adds a block that is not a matrix, and that keeps the widths of the wires.
func (b *builder) applyOpaque(block Block, wires []*wire) {
	for _, w := range wires {
		in := b.settle(w)
		w.bond = []int32{b.newBond(b.widths[in])}
		block.In, block.Out = append(block.In, in), append(block.Out, w.bond[0])
	}
	b.add(block)
}

// settle makes a block of what is pending on a wire, and returns the wire's bond.
func (b *builder) settle(w *wire) int32 {
	if w.pending != nil {
		out := []int32{b.newBond(w.pending.Out[0])}
		b.add(matrix(w.pending, w.bond, out))
		*w = wire{bond: out}
	}
	return w.bond[0]
}

// reset traces a wire out where it last met another, and starts it again from 0.
func (b *builder) reset(w *wire, width transfer.Width) {
	if w.bond != nil {
		trace := matrix(b.trace[b.widths[w.bond[0]]], w.bond, nil)
		if from := b.from[w.bond[0]]; b.blocks[from].Kind == Matrix {
			b.put(from, b.join(b.blocks[from], trace))
		} else {
			b.add(trace)
		}
	}
	*w = wire{pending: b.zero[width]}
}
