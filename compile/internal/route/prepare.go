package route

import "slices"

// prepare plans the preparation backwards from the layout on the boardEditor's board, so
// that it ends exactly there. Run that way, a wire vanishes at its first gate and
// leaves room for the others. The boardEditor is left on the board after the preparation.
func (w *boardEditor) prepare() []action {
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
