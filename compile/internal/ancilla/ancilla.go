// Package ancilla places a program where there is no device: datum d stays on
// qubit d, and scratch wires go to the qubits after the data.
package ancilla

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/internal/text/number"
)

// pool is the ancillas and outcome bits that one group of blocks shares.
type pool struct{ qubits, bits []int }

type placer struct {
	data         int
	fresh        bool
	qubits, bits int // how many are in use, the data's included
	// These two are indexed by scratch wire, and hold for one block.
	qubitOf, lastUse []int
}

// Place gives every scratch wire a qubit, and every outcome a bit of m. Each
// block must have its Ops. With fresh, no qubit is used twice and none is reset.
func Place(ctx context.Context, p *program.Program, fresh bool) (*program.Program, error) {
	out := &program.Program{Data: p.Data, Blocks: slices.Clone(p.Blocks), Inputs: number.UpTo(p.Data)}
	groupOf, groups := share(p)
	pools := make([]pool, groups)
	pl := placer{data: p.Data, fresh: fresh, qubits: p.Data, bits: p.Data}
	for i := range out.Blocks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		out.Blocks[i].Ops = pl.place(p.Blocks[i].Ops, &pools[groupOf[i]])
	}
	out.Outcomes = pl.bits - p.Data
	return out, nil
}

func (pl *placer) place(ops []circuit.Op, from *pool) []circuit.Op {
	operands := pl.lifetimes(ops)
	placed := make([]circuit.Op, 0, len(ops)+len(pl.lastUse))
	storage := make([]int, 0, operands+len(pl.lastUse))
	for i, op := range ops {
		for _, wire := range op.Qubits {
			if s := wire - pl.data; s >= 0 && pl.qubitOf[s] < 0 {
				var dirty bool
				if pl.qubitOf[s], dirty = pl.take(from); dirty {
					storage = append(storage, pl.qubitOf[s])
					placed = append(placed, circuit.Reset.On(tail(storage, 1)...))
				}
			}
		}
		for _, wire := range op.Qubits {
			if s := wire - pl.data; s >= 0 {
				wire = pl.qubitOf[s]
				if pl.lastUse[s] == i && !pl.fresh {
					from.qubits = append(from.qubits, wire)
				}
			}
			storage = append(storage, wire)
		}
		op.Qubits = tail(storage, len(op.Qubits))
		placed = append(placed, op.Renumbered(nil, func(bit int) int { return pl.bit(bit, from) }))
	}
	return placed
}

func tail(list []int, count int) []int { return slices.Clip(list[len(list)-count:]) }

// lifetimes finds the last use of each scratch wire, and counts all the operands.
func (pl *placer) lifetimes(ops []circuit.Op) (operands int) {
	pl.qubitOf, pl.lastUse = pl.qubitOf[:0], pl.lastUse[:0]
	for i := range ops {
		operands += len(ops[i].Qubits)
		for _, wire := range ops[i].Qubits {
			for wire-pl.data >= len(pl.lastUse) {
				pl.qubitOf, pl.lastUse = append(pl.qubitOf, -1), append(pl.lastUse, -1)
			}
			if wire >= pl.data {
				pl.lastUse[wire-pl.data] = i
			}
		}
	}
	return operands
}

// take returns the pool's lowest idle qubit, which is dirty, or else a new one.
func (pl *placer) take(from *pool) (qubit int, dirty bool) {
	if len(from.qubits) == 0 {
		pl.qubits++
		return pl.qubits - 1, false
	}
	qubit = slices.Min(from.qubits)
	from.qubits = slices.DeleteFunc(from.qubits, func(q int) bool { return q == qubit })
	return qubit, true
}

func (pl *placer) bit(bit int, from *pool) int {
	if bit < pl.data {
		return bit
	}
	for bit-pl.data >= len(from.bits) {
		from.bits = append(from.bits, pl.bits)
		pl.bits++
	}
	return from.bits[bit-pl.data]
}
