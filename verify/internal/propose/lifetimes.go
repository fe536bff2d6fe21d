package propose

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

const (
	// maxMerged bounds the steps that one block may stand for.
	maxMerged = 64
	// maxBystanders bounds the qubits in a block beyond those that the widest step needs.
	maxBystanders = 2
)

var errEntangled = errors.New("the ancillas' lifetimes do not cut the circuit into small blocks")

// finder cuts a circuit into blocks while a ledger follows.
type finder struct {
	*ledger.Ledger
	groupOf []*group
	// waiting lists, for each wire, its operations that are in no block yet.
	waiting [][]int
	taken   []bool
	// closing marks the measurements of the data at the end.
	closing []bool
	// maxData and maxQubits bound a block.
	maxData, maxQubits int
	// habits are the parts of their tails that recent blocks took, and misses counts the searches in vain.
	habits []extent
	misses int
}

// Lifetimes finds a block for each lifetime of an ancilla, adds them to the ledger, and closes it.
func Lifetimes(ctx context.Context, l *ledger.Ledger, progress func(done, total int)) error {
	f, ops := newFinder(l)
	var groups []*group
	groups, f.groupOf = findGroups(l.Claim, slices.DeleteFunc(slices.Clone(ops), func(position int) bool { return f.closing[position] }))
	if err := f.relabel(ctx, ledger.Span(0, l.Protocol.Network.Nodes)); err != nil {
		return err
	}
	for i, g := range groups {
		report(progress, i+1, len(groups))
		if err := f.settle(ctx, g); err != nil {
			return err
		}
	}
	rest := slices.DeleteFunc(ops, func(position int) bool { return f.taken[position] })
	if l.Results != nil {
		for _, b := range readout(l, rest) {
			if err := l.Add(ctx, b); err != nil {
				return err
			}
		}
		return l.Close(ctx)
	}
	for _, position := range rest {
		if err := f.place(ctx, f.take(position)); err != nil {
			return err
		}
	}
	return l.Close(ctx)
}

// newFinder also returns the operations that are to be cut up.
func newFinder(l *ledger.Ledger) (*finder, []int) {
	c := l.Circuit
	f := &finder{Ledger: l, waiting: make([][]int, l.Wires()), taken: make([]bool, len(c.Ops)), closing: make([]bool, len(c.Ops))}
	for _, position := range l.Start.Ops {
		f.taken[position] = true
	}
	var ops, wires []int
	for position := range c.Ops {
		if wires = l.WiresOf(wires[:0], position); !f.taken[position] && len(wires) > 0 {
			ops = append(ops, position)
			for _, w := range wires {
				f.waiting[w] = append(f.waiting[w], position)
			}
		}
	}
	for _, position := range c.FinalMeasurements() {
		f.closing[position] = slices.Contains(l.Results, c.Qubits+c.Ops[position].Bit)
	}
	for _, step := range l.Steps {
		// A coin that picks a move takes some ancillas, and as many again to purify it or to decode it.
		data, ancillas := len(step.Nodes)*l.Width(), 2*bits.Len(uint(len(step.Moves)))
		f.maxData, f.maxQubits = max(f.maxData, data), max(f.maxQubits, data+ancillas)
	}
	f.maxData, f.maxQubits = f.maxData+maxBystanders, f.maxQubits+maxBystanders
	return f, ops
}

// settle places a group, after any other that stands before it on a wire.
func (f *finder) settle(ctx context.Context, g *group) error {
	if g.begun {
		return nil
	}
	g.begun = true
	var wires []int
	for _, position := range g.ops {
		wires = f.WiresOf(wires[:0], position)
		for _, w := range wires {
			i, _ := slices.BinarySearch(f.waiting[w], position)
			for i > 0 && f.groupOf[f.waiting[w][i-1]] == nil {
				i--
			}
			if i == 0 {
				continue
			}
			if err := f.settle(ctx, f.groupOf[f.waiting[w][i-1]]); err != nil {
				return err
			}
		}
	}
	return f.place(ctx, f.take(g.ops...))
}

// take removes the operations, all that must come before them, and the rest of the
// groups of those. It returns them in order.
func (f *finder) take(seeds ...int) []int {
	var ops, wires []int
	opened := map[*group]bool{nil: true}
	for stack := slices.Clone(seeds); len(stack) > 0; {
		position := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; f.taken[position] {
			continue
		}
		f.taken[position], ops = true, append(ops, position)
		if g := f.groupOf[position]; !opened[g] {
			opened[g], stack = true, append(stack, g.ops...)
		}
		wires = f.WiresOf(wires[:0], position)
		for _, w := range wires {
			for len(f.waiting[w]) > 0 && f.waiting[w][0] <= position {
				stack, f.waiting[w] = append(stack, f.waiting[w][0]), f.waiting[w][1:]
			}
		}
	}
	slices.Sort(ops)
	return ops
}

// place works out what the operations do, and adds them. If they do nothing that
// fits, they are added as the step that is due, to fail there.
func (f *finder) place(ctx context.Context, ops []int) error {
	if len(ops) == 0 {
		return nil
	}
	data, at, qubits := f.follow(ops)
	if len(data) > f.maxData || qubits > f.maxQubits {
		return errEntangled
	}
	var nodes []int
	for _, datum := range data {
		nodes = append(nodes, datum/f.Width())
	}
	choice, err := f.firstFit(ctx, f.guesses(slices.Compact(nodes), data, at), ops, f.tail(at))
	if err != nil {
		return err
	}
	f.take(choice.Ops[len(ops):]...)
	if err := f.Add(ctx, choice); err != nil {
		return err
	}
	for _, s := range choice.Steps {
		nodes = append(nodes, f.Steps[s].Nodes...)
	}
	return f.relabel(ctx, nodes)
}

// follow lists the data that the operations act on, and where their swaps leave
// each. It also counts their qubits.
func (f *finder) follow(ops []int) (data []int, at []hint.Position, qubits int) {
	holds := map[int]int{}
	for _, position := range ops {
		op := &f.Circuit.Ops[position]
		for _, q := range op.Qubits {
			if _, known := holds[q]; !known {
				holds[q] = f.Datum(q)
			}
		}
		if isSwap(op) {
			holds[op.Qubits[0]], holds[op.Qubits[1]] = holds[op.Qubits[1]], holds[op.Qubits[0]]
		}
	}
	for q, datum := range holds {
		if datum >= 0 {
			data, at = append(data, datum), append(at, hint.Position{Datum: datum, Qubit: q})
		}
	}
	slices.Sort(data)
	slices.SortFunc(at, func(a, b hint.Position) int { return a.Datum - b.Datum })
	return data, at, len(holds)
}

// guesses lists what a block on these nodes may be doing, the likeliest first.
func (f *finder) guesses(nodes, data []int, at []hint.Position) []ledger.Block {
	var single, merged []ledger.Block
	for _, node := range nodes {
		pending := f.Pending(node)
		if len(pending) == 0 || !f.Due(pending[0]) {
			continue
		}
		own := f.Steps[pending[0]].Nodes
		if own[0] != node || slices.ContainsFunc(own, func(n int) bool { return !slices.Contains(nodes, n) }) {
			continue
		}
		single = append(single, ledger.Block{Steps: pending[:1:1], At: at})
		for count := 2; count <= min(len(pending), maxMerged) && f.together(own, count); count++ {
			merged = append(merged, ledger.Block{Steps: pending[:count:count], At: at})
		}
	}
	guesses := slices.Concat(single, []ledger.Block{{At: at}})
	if len(data) == 2*f.Width() {
		// A SWAP that is certain, however it is written, only changes where the two nodes are.
		crossed := slices.Clone(at)
		for i := range crossed {
			crossed[i].Qubit = at[(i+f.Width())%len(at)].Qubit
		}
		guesses = append(guesses, ledger.Block{At: crossed})
	}
	return append(guesses, merged...)
}

// together reports whether the nodes' count-th pending step is one and the same, and on them alone.
func (f *finder) together(nodes []int, count int) bool {
	step := f.Pending(nodes[0])[count-1]
	return len(f.Steps[step].Nodes) == len(nodes) && !slices.ContainsFunc(nodes, func(node int) bool {
		return len(f.Pending(node)) < count || f.Pending(node)[count-1] != step
	})
}

// relabel adds an empty block for each step that leaves nothing to chance, as it
// falls due on the nodes. Any gates that do such a step then count as moves.
func (f *finder) relabel(ctx context.Context, nodes []int) error {
	for len(nodes) > 0 {
		pending := f.Pending(nodes[0])
		if nodes = nodes[1:]; len(pending) == 0 || !f.Due(pending[0]) {
			continue
		}
		step, b := f.Steps[pending[0]], ledger.Block{Steps: pending[:1:1]}
		for _, move := range step.Moves {
			for i := 0; move.P == 1 && i < len(move.From)*f.Width(); i++ {
				node, k := i/f.Width(), i%f.Width()
				b.At = append(b.At, hint.Position{Datum: move.To[node]*f.Width() + k, Qubit: f.Place(move.From[node]*f.Width() + k)})
			}
		}
		if b.At == nil && step.Alpha() > 0 {
			continue
		}
		if err := f.Add(ctx, b); err != nil {
			return err
		}
		nodes = append(nodes, step.Nodes...)
	}
	return nil
}
