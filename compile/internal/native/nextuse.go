package native

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
)

// nextUse is what becomes of a qubit after a block, and so of its debt.
type nextUse uint8

const (
	// busy: a later block takes the debt over.
	busy nextUse = iota
	// discarded: it is next reset, or never used again. The debt lapses.
	discarded
	// finished: it holds an output that nothing more is done to. The debt is paid.
	finished
	// resting: it is clean and will wait. The debt is paid, since 0 does not decay.
	resting
)

type end struct {
	qubit   int
	nextUse nextUse
}

// nextUses lists, for each block, the qubits that it acts on and what becomes of them.
func nextUses(p *program.Program, qubits int) [][]end {
	all := make([][]end, len(p.Blocks))
	next, nextBlock := slices.Repeat([]nextUse{discarded}, qubits), slices.Repeat([]int{-1}, qubits)
	for _, q := range p.Outputs() {
		next[q] = finished
	}
	for i := len(p.Blocks) - 1; i >= 0; i-- {
		ops := p.Blocks[i].Ops
		for k := len(ops) - 1; k >= 0; k-- {
			for _, q := range ops[k].Qubits {
				if nextBlock[q] != i {
					if next[q] == busy && nextBlock[q] > i+1 {
						next[q] = resting
					}
					all[i], nextBlock[q] = append(all[i], end{q, next[q]}), i
				}
				next[q] = busy
				if ops[k].Gate == circuit.Reset {
					next[q] = discarded
				}
			}
		}
		slices.SortFunc(all[i], func(a, b end) int { return a.qubit - b.qubit })
	}
	keepDataBusy(p, all, qubits)
	return all
}

// sharedNextUses is nextUses for a program that may be cut from a deeper one. Its steps
// then look ahead in that one, and inherit no debt from the preparation.
func sharedNextUses(p *program.Program, qubits int) [][]end {
	all := nextUses(p, qubits)
	if p.Uncut == nil {
		return all
	}
	copy(all[1:len(all)-1], nextUses(p.Uncut, qubits)[1:])
	for k, e := range all[0] {
		if e.nextUse != discarded {
			all[0][k].nextUse = finished
		}
	}
	return all
}

// keepDataBusy follows the data, which gain nothing from paying before they wait.
// Nor does their debt lapse before a reset, as each block must be right on its own.
func keepDataBusy(p *program.Program, all [][]end, qubits int) {
	at, held := slices.Clone(p.Inputs), make([]bool, qubits)
	for _, q := range at {
		held[q] = true
	}
	for i, ends := range all {
		for _, to := range p.Blocks[i].Moved {
			held[at[to.Datum]] = false
		}
		for _, to := range p.Blocks[i].Moved {
			at[to.Datum], held[to.Qubit] = to.Qubit, true
		}
		for k, e := range ends {
			if (e.nextUse == resting || e.nextUse == discarded) && held[e.qubit] {
				ends[k].nextUse = busy
			}
		}
	}
}
