package ledger

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
)

// wire is what is known of a wire between blocks, once its debt is paid.
type wire struct {
	datum int // or -1
	// dirty says that a wire with no datum may hold anything. Otherwise it is 0.
	dirty bool
	debt  [3]float64
	// next is one more than the position of its last operation.
	next int
	// local is one more than its number in the block being tried, or 0.
	local int
}

// Ledger follows a circuit block by block.
type Ledger struct {
	*Claim
	Start   Start
	Entries []Entry
	// Bound is the sum of the entries' bounds.
	Bound float64

	wires []wire
	place []int // the wire of each datum
	// queues lists, for each node, the steps that are still to be done.
	queues  [][]int
	done    []bool // for each step
	covered []bool // for each operation
	checker
}

// Entry is a block that has been checked.
type Entry struct {
	Block
	*Shape
	// Wires gives the wire for each of the shape's, and Data the datum that starts on each of its In.
	Wires, Data []int
	// Misplaced says that its steps or measurements were not the next ones due.
	Misplaced bool
}

// New returns a ledger that stands at the beginning of the steps.
func New(claim *Claim, start Start) (*Ledger, error) {
	l := &Ledger{
		Claim: claim, Start: start,
		wires:   make([]wire, claim.Wires()),
		place:   slices.Clone(claim.Inputs),
		queues:  make([][]int, claim.Protocol.Network.Nodes),
		done:    make([]bool, len(claim.Steps)),
		covered: make([]bool, len(claim.Circuit.Ops)),
		checker: checker{shapes: map[string]*Shape{}, ends: map[int]int{}},
	}
	for w := range l.wires {
		// A bit is never relied on: a block must work for both its values.
		l.wires[w] = wire{datum: -1, dirty: w >= claim.Circuit.Qubits}
	}
	for datum, w := range l.place {
		l.wires[w].datum = datum
	}
	for _, w := range start.Dirty {
		l.wires[w].dirty = true
	}
	for _, debt := range start.Owes {
		l.wires[debt.Qubit].debt = debt.Angles
	}
	for s, step := range claim.Steps {
		for _, node := range step.Nodes {
			l.queues[node] = append(l.queues[node], s)
		}
	}
	return l, l.cover(start.Ops)
}

// Place returns the wire that holds the datum.
func (l *Ledger) Place(datum int) int { return l.place[datum] }

// Datum returns the datum that the wire holds, or -1.
func (l *Ledger) Datum(wire int) int { return l.wires[wire].datum }

// Pending lists the node's steps that are still to be done. Do not change it.
func (l *Ledger) Pending(node int) []int { return l.queues[node] }

// Done reports whether some block has claimed the step.
func (l *Ledger) Done(step int) bool { return l.done[step] }

// Due reports whether the step is the next one on all its nodes.
func (l *Ledger) Due(step int) bool {
	for _, node := range l.Steps[step].Nodes {
		if queue := l.queues[node]; len(queue) == 0 || queue[0] != step {
			return false
		}
	}
	return !l.done[step]
}

// Add checks a block and moves past it, whether it is right or not. After an
// error, which says that the block makes no sense here, the ledger is of no use.
func (l *Ledger) Add(ctx context.Context, b Block) error {
	e, err := l.Try(ctx, b)
	if err != nil {
		return err
	}
	if err := l.cover(b.Ops); err != nil {
		return err
	}
	for _, s := range b.Steps {
		e.Misplaced = e.Misplaced || !l.Due(s)
		l.done[s] = true
		for _, node := range l.Steps[s].Nodes {
			for len(l.queues[node]) > 0 && l.done[l.queues[node][0]] {
				l.queues[node] = l.queues[node][1:]
			}
		}
	}
	for _, node := range b.Measures {
		data := node * l.Width()
		e.Misplaced = e.Misplaced || len(l.queues[node]) > 0 || !slices.Equal(l.place[data:][:l.Width()], l.Outputs[data:][:l.Width()])
	}
	for i, w := range e.Wires {
		state := &l.wires[w]
		if state.datum, state.dirty = -1, e.Clean>>i&1 == 0; l.acted>>i&1 == 1 {
			state.debt = [3]float64{}
		}
	}
	for i, datum := range e.Data {
		l.place[datum] = e.Wires[e.Out[i]]
		l.wires[l.place[datum]].datum = datum
	}
	for _, debt := range b.Owes {
		l.wires[debt.Qubit].debt = debt.Angles
	}
	l.Entries, l.Bound = append(l.Entries, e), l.Bound+e.Bound
	return nil
}

// cover takes operations off the circuit. Those that share a wire must keep their order.
func (l *Ledger) cover(ops []int) error {
	var wires []int
	for _, position := range ops {
		if l.covered[position] {
			return errors.New("an operation is in two blocks")
		}
		l.covered[position] = true
		wires = l.WiresOf(wires[:0], position)
		for _, w := range wires {
			if l.wires[w].next > position+1 {
				return errors.New("the blocks change the order of the operations")
			}
			l.wires[w].next = position + 1
		}
	}
	return nil
}

// Close ends the circuit, at which the outputs owe nothing.
func (l *Ledger) Close(ctx context.Context) error {
	for position, covered := range l.covered {
		if !covered && l.Circuit.Ops[position].Gate != circuit.Barrier {
			return errors.New("an operation is in no block")
		}
	}
	for _, w := range l.Outputs {
		if l.Results == nil && l.wires[w].debt != [3]float64{} {
			if err := l.Add(ctx, Block{Owes: []hint.Debt{{Qubit: w}}}); err != nil {
				return err
			}
		}
	}
	return nil
}

// Fault is the reason why a closed ledger is no proof.
type Fault struct {
	// Entry is the first that is wrong, or nil if the fault is in none.
	Entry *Entry
	// Step is the first step that the fault concerns, or -1.
	Step   int
	Reason string
}

// Fault returns nil if the blocks of a closed ledger are the claimed channel, within Bound.
func (l *Ledger) Fault() *Fault {
	missing := slices.Index(l.done, false)
	for i := range l.Entries {
		e := &l.Entries[i]
		switch {
		case e.Misplaced && missing >= 0:
			return &Fault{Step: missing, Reason: fmt.Sprintf("no block does step %d", missing)}
		case e.Err != nil:
			return &Fault{e, l.stepOf(i), fmt.Sprintf("%s: %v", e.name(), e.Err)}
		case !l.Holds(e.Shape):
			return &Fault{e, l.stepOf(i), e.name() + " fails its own check"}
		case e.Misplaced:
			return &Fault{e, l.stepOf(i), e.name() + " is out of place"}
		}
	}
	if missing >= 0 {
		return &Fault{Step: missing, Reason: fmt.Sprintf("no block does step %d", missing)}
	}
	ends := l.Outputs
	if l.Results != nil {
		ends = l.Results
	}
	for datum, w := range ends {
		if l.place[datum] != w {
			return &Fault{Step: -1, Reason: fmt.Sprintf("node %d does not end where it should", datum/l.Width())}
		}
	}
	return nil
}

// stepOf returns the entry's first step. For a move, it is the next step on a node that it moves.
func (l *Ledger) stepOf(entry int) int {
	data := l.Entries[entry].Data
	for i, e := range l.Entries[entry:] {
		if len(e.Steps) > 0 && (i == 0 || slices.ContainsFunc(e.Data, func(d int) bool { return slices.Contains(data, d) })) {
			return e.Steps[0]
		}
	}
	return -1
}

func (e *Entry) name() string {
	switch {
	case len(e.Steps) > 0:
		return fmt.Sprintf("the block of step %d", e.Steps[0])
	case len(e.Measures) > 0:
		return fmt.Sprintf("the measurement of node %d", e.Measures[0])
	}
	return "a block between steps"
}
