package route

import (
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/compile/internal/gadget"
	"github.com/qgossip/qgossip/compile/internal/program"
	"github.com/qgossip/qgossip/internal/text/number"
)

// A job is a logical program as the search sees it. Token d starts as datum d. An
// exchange with α = 1 only trades which data two tokens stand for, so it is no task.
type job struct {
	Options
	program  *program.Program
	shapeSet *shapeSet
	// tasks has an entry for each step that needs two qubits to meet.
	tasks            []task
	prepare, measure *routine // nil if the program has no such block
	// tokens counts the data, then the scratch tokens of the largest routine.
	tokens int
}

// A task is an exchange of a pair of tokens, or else a routine.
type task struct {
	block   int
	pair    [2]int32
	routine *routine
}

// pairs lists the data that the task brings together.
func (t *task) pairs() [][2]int32 {
	if t.routine != nil {
		return t.routine.pairs
	}
	return [][2]int32{t.pair}
}

func newJob(p *program.Program, o Options) (*job, error) {
	j := &job{Options: o, program: p, tokens: p.Data + 2}
	var err error
	if j.shapeSet, err = newShapeSet(o.Gadget, o.Mixture); err != nil {
		return nil, err
	}
	tokenOf := number.UpTo(int32(p.Data))
	for i := range p.Blocks {
		b := &p.Blocks[i]
		if b.Kind == program.Exchange {
			j.addExchange(i, tokenOf)
			continue
		}
		r, err := newRoutine(b, tokenOf)
		if err != nil {
			return nil, fmt.Errorf("block %d: %w", i, err)
		}
		j.tokens = max(j.tokens, p.Data+r.scratch)
		switch {
		case b.Kind == program.Prepare:
			j.prepare = r
		case b.Kind == program.Measure:
			j.measure = r
		case r.scratch > 0 || len(r.data) > 1: // any other is done wherever its datum is
			j.tasks = append(j.tasks, task{block: i, routine: r})
		}
	}
	return j, nil
}

func (j *job) addExchange(block int, tokenOf []int32) {
	b := &j.program.Blocks[block]
	first, second := &tokenOf[b.Pair[0]], &tokenOf[b.Pair[1]]
	switch b.Alpha {
	case 0:
	case 1:
		*first, *second = *second, *first
	default:
		j.tasks = append(j.tasks, task{block: block, pair: [2]int32{*first, *second}})
	}
}

// mayEmbed reports whether some layout could spare the job every hop. A routine on
// one datum can use the hole that its exchanges have.
func (j *job) mayEmbed() bool {
	gathers := func(t task) bool { return t.routine != nil && len(t.routine.data) > 1 }
	return len(j.tasks) > 0 && !slices.ContainsFunc(j.tasks, gathers)
}

// spelledOut returns an exchange as a routine, for when its gadget fits nowhere.
// Only the purified Fredkin step can need this, as it takes a fourth qubit.
func (j *job) spelledOut(t *task) *routine {
	const ancilla, spare = 2, 3
	ops := gadget.Coin(j.program.Blocks[t.block].Alpha, j.Mixture, ancilla, spare, 0)
	ops = append(ops, gadget.CSwapLine(ancilla, 0, 1)...)
	return routineOf(ops, t.pair[:], int32(j.program.Data), false)
}
