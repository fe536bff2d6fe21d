package route

import (
	"cmp"
	"slices"

	"github.com/qgossip/qgossip/fault"
)

// countAncillas returns how many qubits the job needs beside its data. The count is
// exact, because on a connected chip any hole can be brought anywhere.
func (j *job) countAncillas(qubits int) (ancillas int, err error) {
	add := func(holes int) {
		if j.Fresh {
			ancillas += holes
		}
		ancillas = max(ancillas, holes)
	}
	add(j.prepare.holes(j.Fresh))
	add(j.measure.holes(j.Fresh))
	spare, steps := qubits-j.program.Data, -1
	// Steps that commute may have been put in another order than scheduled.
	tasks := slices.Clone(j.tasks)
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Compare(j.firstStep(&a), j.firstStep(&b)) })
	for i := range tasks {
		if ancillas <= spare {
			steps = j.firstStep(&tasks[i])
		}
		if r := tasks[i].routine; r != nil {
			add(r.holes(j.Fresh))
		} else {
			add(j.shapeSet.holes)
		}
	}
	if ancillas > spare {
		return 0, &fault.RoomError{Device: j.Device.Name, Qubits: qubits, Data: j.program.Data, Ancillas: ancillas, Steps: steps, Fresh: j.Fresh}
	}
	return ancillas, nil
}

func (j *job) firstStep(t *task) int {
	if steps := j.program.Blocks[t.block].Steps; len(steps) > 0 {
		return steps[0]
	}
	return 0
}
