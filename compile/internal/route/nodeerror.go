package route

import "slices"

const (
	// worstWeight is how much the worst node's error counts, beside the 1 of the mean's.
	worstWeight = 0.25
	// gateWeight is what a gate costs a measured plan beyond its stated error, which may be none.
	gateWeight = errorWeight / 2
)

// measuredError replays a plan and prices the errors of the values that will be read.
// To first order a node loses what its gates and its waiting lose, an exchange mixes
// two nodes' losses as it mixes their states, and the readout adds its own.
func (w *boardEditor) measuredError(p *plan, how sweep) float64 {
	j := w.job
	data, tasks, preparing := j.program.Data, how.tasks, j.prepare != nil && !how.unprepared
	board := newBoard(j, w.chip, p.start)
	if preparing {
		board = newBoard(j, w.chip, nil)
	}
	losses := make([]float32, j.tokens)
	var involved []int32
	for _, a := range p.actions {
		w.stepOn(board)
		w.gateLoss, involved = 0, involved[:0]
		w.do(a)
		for _, c := range w.changes {
			if token := c.was.content; token >= 0 && !slices.Contains(involved, token) {
				involved = append(involved, token)
				losses[token] += w.chip.qubits[c.qubit].idle * (w.cells[w.at[token]].ready - c.was.ready)
			}
		}
		for _, token := range involved {
			losses[token] += w.gateLoss / float32(len(involved))
		}
		switch {
		case a.verb == end && preparing:
			preparing = false
		case a.verb == end:
			tasks = tasks[1:]
		case a.verb == exchange:
			first, second := &losses[tasks[0].pair[0]], &losses[tasks[0].pair[1]]
			passed := float32(j.program.Blocks[tasks[0].block].Alpha) * (*first - *second)
			ancilla := &w.chip.qubits[a.qubits[a.shape.ancilla]]
			*first, *second, tasks = *first-passed+ancilla.reset/2, *second+passed+ancilla.reset/2, tasks[1:]
		}
	}
	var finish, total, worst float32
	for _, q := range w.at[:data] {
		finish = max(finish, w.cells[q].ready)
	}
	for token, q := range w.at[:data] {
		loss := losses[token] + w.chip.qubits[q].idle*(finish-w.cells[q].ready) + w.chip.qubits[q].readout
		total, worst = total+loss, max(worst, loss)
	}
	for _, ofScratch := range losses[data:] {
		total += ofScratch
	}
	return float64(total + worstWeight*float32(data)*worst)
}
