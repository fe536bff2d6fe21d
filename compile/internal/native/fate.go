package native

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/program"
)

// fate is what becomes of a qubit after a block, and so of its debt.
type fate uint8

const (
	// busy: a later block takes the debt over.
	busy fate = iota
	// discarded: it is next reset, or never used again. The debt lapses.
	discarded
	// finished: it holds an output that nothing more is done to. The debt is paid.
	finished
	// resting: it is clean and will wait. The debt is paid, since 0 does not decay.
	resting
)

type end struct {
	qubit int
	fate  fate
}

// fates lists, for each block, the qubits that it acts on and what becomes of them.
func fates(p *program.Program, qubits int) [][]end {
	all := make([][]end, len(p.Blocks))
	next, nextBlock := slices.Repeat([]fate{discarded}, qubits), slices.Repeat([]int{-1}, qubits)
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

// sharedFates is fates for a program that may be cut from a deeper one. Its steps
// then look ahead in that one, and inherit no debt from the preparation.
func sharedFates(p *program.Program, qubits int) [][]end {
	all := fates(p, qubits)
	if p.Uncut == nil {
		return all
	}
	copy(all[1:len(all)-1], fates(p.Uncut, qubits)[1:])
	for k, e := range all[0] {
		if e.fate != discarded {
			all[0][k].fate = finished
		}
	}
	return all
}

// keepDataBusy follows the data, which gain nothing from paying before they wait.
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
			if e.fate == resting && held[e.qubit] {
				ends[k].fate = busy
			}
		}
	}
}
