// Package propose cuts a circuit into blocks, from its hints or from the lifetimes
// of its ancillas. Nothing here is trusted: the ledger checks every block.
package propose

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/hint"
	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// Hints is what a circuit's comments say.
type Hints struct {
	// Inputs and Outputs are nil if they are not given.
	Inputs, Outputs []int
	// Prepares and Measures say that there are such blocks.
	Prepares, Measures bool
	// Sections are the blocks, in order. They cover the circuit unless there are none.
	Sections []Section
	// Err is the first hint that could not be read.
	Err error
}

// Section is a hint with the operations from its own place up to the next hint's.
type Section struct {
	hint.Hint
	From, To int
}

// Read collects the hints.
func Read(c *circuit.Circuit) *Hints {
	h := &Hints{}
	for _, comment := range c.Comments {
		parsed, isHint, err := hint.Parse(comment.Text)
		if err == nil && parsed.Kind == hint.Format && !slices.Equal(parsed.Numbers, []int{hint.Version}) {
			err = fmt.Errorf("only format %d is known", hint.Version)
		}
		switch {
		case err != nil:
			if h.Err == nil {
				h.Err = fmt.Errorf("the hint on line %d: %w", comment.Line, err)
			}
		case !isHint || parsed.Kind == hint.Format || parsed.Kind == hint.Origin:
		case parsed.Kind == hint.Inputs:
			h.Inputs = parsed.Numbers
		case parsed.Kind == hint.Outputs:
			h.Outputs = parsed.Numbers
		default:
			h.open(parsed, comment.Before, len(c.Ops))
		}
	}
	return h
}

// open starts a section. The first also takes whatever stands before it.
func (h *Hints) open(parsed hint.Hint, from, end int) {
	h.Prepares = h.Prepares || parsed.Kind == hint.Prepare && len(h.Sections) == 0
	h.Measures = h.Measures || parsed.Kind == hint.Measure
	if len(h.Sections) == 0 {
		from = 0
	} else {
		last := &h.Sections[len(h.Sections)-1]
		from = min(max(from, last.From), end)
		last.To = from
	}
	h.Sections = append(h.Sections, Section{parsed, from, end})
}

// Consistent reports whether the moves that the hints announce take the inputs to the outputs.
func (h *Hints) Consistent(inputs, outputs []int) bool {
	place := slices.Clone(inputs)
	for _, s := range h.Sections {
		for _, p := range s.At {
			if p.Datum < len(place) && s.Kind != hint.Measure {
				place[p.Datum] = p.Qubit
			}
		}
	}
	return h.Err == nil && (len(h.Sections) == 0 || slices.Equal(place, outputs))
}

// Span returns the positions from one up to another.
func Span(from, to int) []int {
	positions := make([]int, to-from)
	for i := range positions {
		positions[i] = from + i
	}
	return positions
}

// Follow adds the sections to the ledger, and closes it.
func Follow(ctx context.Context, l *ledger.Ledger, sections []Section) error {
	l.Entries = slices.Grow(l.Entries, len(sections))
	for _, s := range sections {
		blocks := []ledger.Block{{Ops: Span(s.From, s.To), At: s.At, Owes: s.Owes}}
		if s.Kind == hint.Measure && l.Results != nil {
			blocks = readout(l, blocks[0].Ops)
		} else if s.Kind == hint.Step {
			blocks[0].Steps = slices.DeleteFunc(slices.Clone(s.Numbers), func(step int) bool { return step >= len(l.Steps) })
		}
		for _, b := range blocks {
			if err := l.Add(ctx, b); err != nil {
				return fmt.Errorf("%s: %w", s.name(), err)
			}
		}
	}
	return l.Close(ctx)
}

func (s Section) name() string {
	if s.Kind == hint.Step && len(s.Numbers) > 0 {
		return fmt.Sprintf("the block of step %d", s.Numbers[0])
	}
	return fmt.Sprintf("a %s block", s.Kind)
}

// readout splits the last operations into blocks that share no wire, each of which
// should measure the nodes on its wires.
func readout(l *ledger.Ledger, ops []int) []ledger.Block {
	var sets ledger.Sets
	numbers := map[int]int{}
	set := func(wire int) int {
		if _, known := numbers[wire]; !known {
			numbers[wire] = sets.New()
		}
		return numbers[wire]
	}
	join := func(wires ...int) {
		for _, w := range wires {
			first, other := set(wires[0]), set(w)
			sets.Join(first, other)
		}
	}
	for datum, result := range l.Results {
		join(l.Place(datum-datum%l.Width()), l.Place(datum), result)
	}
	for _, position := range ops {
		join(l.WiresOf(nil, position)...)
	}
	blocks := make([]ledger.Block, len(sets))
	for node := range l.Protocol.Network.Nodes {
		b := &blocks[sets.Find(set(l.Place(node*l.Width())))]
		b.Measures = append(b.Measures, node)
	}
	for _, position := range ops {
		if wires := l.WiresOf(nil, position); len(wires) > 0 {
			b := &blocks[sets.Find(set(wires[0]))]
			b.Ops = append(b.Ops, position)
		}
	}
	return slices.DeleteFunc(blocks, func(b ledger.Block) bool { return len(b.Ops)+len(b.Measures) == 0 })
}
