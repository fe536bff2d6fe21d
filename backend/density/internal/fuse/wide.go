package fuse

import (
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// need says how much of a qubit the rest of the circuit looks at.
type need uint8

const (
	nothing need = iota
	populations
	everything
)

// isWide picks the operations for which it pays to know what is needed of their qubits.
func isWide(op *circuit.Op) bool { return len(op.Qubits) >= widestMatrix }

// wideNeeds returns, for each wide operation, what is needed of its qubits after
// it. Narrow operations need no such help: their matrices tell.
func wideNeeds(request *backend.Request, state bool) map[int][]need {
	first := slices.IndexFunc(request.Ops, func(op circuit.Op) bool { return isWide(&op) })
	if first < 0 {
		return nil
	}
	now, after := map[int]need{}, map[int][]need{}
	for _, q := range request.Keep {
		if now[q] = populations; state {
			now[q] = everything
		}
	}
	for i := len(request.Ops) - 1; i >= first; i-- {
		op := &request.Ops[i]
		if isWide(op) {
			for _, q := range op.Qubits {
				after[i] = append(after[i], now[q])
			}
		}
		stepBack(op, now)
	}
	return after
}

// stepBack turns the needs after an operation into those before it.
func stepBack(op *circuit.Op, now map[int]need) {
	switch {
	case op.Gate == circuit.Measure && op.If == nil:
		now[op.Qubits[0]] = populations
	case op.Gate == circuit.Measure:
		now[op.Qubits[0]] = max(now[op.Qubits[0]], populations)
	case op.Gate == circuit.Reset && op.If == nil:
		now[op.Qubits[0]] = nothing
	case op.Gate == circuit.Reset || !slices.ContainsFunc(op.Qubits, func(q int) bool { return now[q] != nothing }):
	default:
		c := channelOf(op)
		least := populations
		// A coherence between the values of a control shows in the targets too.
		if slices.ContainsFunc(op.Qubits, func(q int) bool { return now[q] == everything }) || slices.ContainsFunc(c.Operators, mixes) {
			least = everything
		}
		for i, q := range op.Qubits {
			if i < c.Controls {
				now[q] = max(now[q], populations)
			} else {
				now[q] = least
			}
		}
	}
}

// mixes reports whether some row of m combines two basis states.
func mixes(m linalg.Matrix) bool {
	for row := range slices.Chunk(m.Data, m.Dim) {
		isEntry := func(v complex128) bool { return v != 0 }
		if slices.ContainsFunc(row[slices.IndexFunc(row, isEntry)+1:], isEntry) {
			return true
		}
	}
	return false
}

// wide lowers an operation on many qubits. Controls whose coherences nothing will
// look at are as good as measured, and join the condition.
func (l *lowering) wide(op *circuit.Op, needs []need) {
	if slices.Max(needs) == nothing {
		return
	}
	c := channelOf(op)
	var wires, classical []*wire
	for i, q := range op.Qubits {
		if i < c.Controls && needs[i] != everything {
			classical = append(classical, l.qubit(q))
		} else {
			wires = append(wires, l.qubit(q))
		}
	}
	c.Qubits, c.Controls = len(wires), c.Controls-len(classical)
	if op.If == nil && classical == nil {
		if len(wires) == widestMatrix {
			l.apply(l.table.of(op), wires...)
		} else {
			l.applyOpaque(Block{Kind: Wide, Channel: c}, wires)
		}
		return
	}
	holds := l.evaluate(op.If)
	for _, w := range classical {
		l.then(w, l.table.read)
		l.apply(l.table.require[1], holds, w)
		l.then(w, l.table.write)
	}
	if len(wires) < widestMatrix {
		l.apply(l.table.when(l.table.without(op, len(classical)), 1), append(wires, holds)...)
	} else {
		l.then(holds, l.table.write)
		c.Qubits, c.Controls = c.Qubits+1, c.Controls+1
		l.applyOpaque(Block{Kind: Wide, Channel: c}, append([]*wire{holds}, wires...))
	}
	l.reset(holds, transfer.Bit)
}
