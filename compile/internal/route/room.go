package route

import (
	"cmp"
	"fmt"
	"slices"
)

// NoRoom says that a program needs more qubits than the device has.
type NoRoom struct {
	Device string
	// Qubits counts the device's largest connected set of live qubits.
	Qubits         int
	Data, Ancillas int
	// Steps is how many of the scheduled steps fit, or -1 if there is no room even
	// for the initial state.
	Steps int
	// Fresh says that no ancilla can be used twice.
	Fresh bool
}

func (e *NoRoom) Error() string {
	text := fmt.Sprintf("the circuit needs %d qubits (%d for the nodes and %d for ancillas), but %s has %d that are live and connected",
		e.Data+e.Ancillas, e.Data, e.Ancillas, e.Device, e.Qubits)
	if !e.Fresh || e.Steps < 0 {
		return text
	}
	fit := fmt.Sprintf("%d steps fit", e.Steps)
	if e.Steps == 1 {
		fit = "1 step fits"
	}
	return text + "; without reset each step takes a fresh ancilla, so only " + fit
}

// checkRoom returns how many qubits the job needs beside its data. The count is
// exact, because on a connected chip any hole can be brought anywhere.
func (j *job) checkRoom(qubits int) (ancillas int, err error) {
	add := func(holes int) {
		if j.Fresh {
			ancillas += holes
		}
		ancillas = max(ancillas, holes)
	}
	add(j.prepare.holes(j.Fresh))
	add(j.measure.holes(j.Fresh))
	room, steps := qubits-j.program.Data, -1
	// Steps that commute may have been put in another order than scheduled.
	tasks := slices.Clone(j.tasks)
	slices.SortStableFunc(tasks, func(a, b task) int { return cmp.Compare(j.firstStep(&a), j.firstStep(&b)) })
	for i := range tasks {
		if ancillas <= room {
			steps = j.firstStep(&tasks[i])
		}
		if r := tasks[i].routine; r != nil {
			add(r.holes(j.Fresh))
		} else {
			add(j.kit.holes)
		}
	}
	if ancillas > room {
		return 0, &NoRoom{Device: j.Device.Name, Qubits: qubits, Data: j.program.Data, Ancillas: ancillas, Steps: steps, Fresh: j.Fresh}
	}
	return ancillas, nil
}

func (j *job) firstStep(t *task) int {
	if steps := j.program.Blocks[t.block].Steps; len(steps) > 0 {
		return steps[0]
	}
	return 0
}
