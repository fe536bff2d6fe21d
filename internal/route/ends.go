package route

import (
	"slices"

	"github.com/qgossip/qgossip/circuit"
)

// prepare plans the preparation backwards from the layout on the walker's board, so
// that it ends exactly there. Run that way, a wire vanishes at its first gate and
// leaves room for the others. The walker is left on the board after the preparation.
func (w *walker) prepare() []action {
	r := w.job.prepare
	if r == nil {
		return nil
	}
	start := w.at[:w.job.program.Data]
	used := make([]bool, len(start))
	for _, token := range r.data {
		used[token] = true
	}
	for token, q := range start {
		if !used[token] {
			w.do(action{verb: release, qubits: [4]int32{q}, token: int32(token)})
		}
	}
	w.outlook = 0
	w.perform(r.reversed(), nil)
	backwards := slices.Clone(w.trail)
	w.stepOn(newBoard(w.job, w.chip, nil))
	w.do(action{verb: begin})
	for _, a := range slices.Backward(backwards) {
		switch a.verb {
		case claim:
			a.verb = release
		case release:
			a.verb = claim
		}
		if a.crossed {
			a.qubits[0], a.qubits[1] = a.qubits[1], a.qubits[0]
		}
		w.do(a)
	}
	w.do(action{verb: end})
	return slices.Clone(w.trail)
}

// measure plans the final block on the walker's board. The data end it where they
// began it, so that undoing its rotations gives the state on the outputs.
func (w *walker) measure() []action {
	w.stepOn(w.board)
	r := w.job.measure
	if r == nil {
		return nil
	}
	groups, readouts := splitReadout(r, int32(w.job.program.Data))
	arenas, locked := make([]arena, len(groups)), arena{}
	for i, g := range groups {
		if len(g.data) > 1 && !g.scratch {
			start := w.mark()
			if arenas[i] = w.gather(g.data, 0, 0, locked); arenas[i] == nil {
				w.undo(start)
			}
			for q := range arenas[i] {
				locked[q] = true
			}
		}
	}
	w.do(action{verb: begin})
	for i, g := range groups {
		start := len(w.trail)
		w.perform(g.gates, arenas[i])
		for _, a := range slices.Backward(w.trail[start:]) {
			if a.verb == hop || a.crossed {
				w.do(hopOn(a.qubits[0], a.qubits[1]))
			}
		}
	}
	w.perform(readouts, nil)
	w.do(action{verb: end})
	return w.trail
}

// A group is a set of tokens that the final rotations join, with those gates.
type group struct {
	data    []int32
	gates   []gate
	scratch bool
}

// splitReadout sorts the final block into independent groups and the measurements of the data.
func splitReadout(r *routine, data int32) (groups []group, readouts []gate) {
	parent := identity(int(data) + r.scratch)
	root := func(token int32) int32 {
		for parent[token] != token {
			token, parent[token] = parent[token], parent[parent[token]]
		}
		return token
	}
	for _, g := range r.gates {
		if g.tokens[1] != noToken {
			parent[root(g.tokens[1])] = root(g.tokens[0])
		}
	}
	number := map[int32]int{}
	groupOf := func(token int32) *group {
		if _, ok := number[root(token)]; !ok {
			number[root(token)] = len(groups)
			groups = append(groups, group{})
		}
		return &groups[number[root(token)]]
	}
	for _, token := range r.data {
		of := groupOf(token)
		of.data = append(of.data, token)
	}
	for _, g := range r.gates {
		if g.op.Gate == circuit.Measure && g.tokens[0] < data {
			readouts = append(readouts, g)
			continue
		}
		of := groupOf(g.tokens[0])
		of.gates, of.scratch = append(of.gates, g), of.scratch || max(g.tokens[0], g.tokens[1]) >= data
	}
	return groups, readouts
}
