// Package propose cuts a circuit into blocks, from its hints, and leads the ledger
// through them. Nothing here is trusted: the ledger checks every block.
package propose

import (
	"context"
	"errors"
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
	// Lead counts the operations before the first block's hint.
	Lead int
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
	h := &Hints{Sections: make([]Section, 0, len(c.Comments))}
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
		h.Lead, from = min(max(from, 0), end), 0
	} else {
		last := &h.Sections[len(h.Sections)-1]
		from = min(max(from, last.From), end)
		last.To = from
	}
	h.Sections = append(h.Sections, Section{parsed, from, end})
}

// Consistent reports whether the moves that the hints announce take their inputs to their outputs.
func (h *Hints) Consistent() bool {
	place := slices.Clone(h.Inputs)
	for _, s := range h.Sections {
		for _, p := range s.At {
			if p.Datum < len(place) && s.Kind != hint.Measure {
				place[p.Datum] = p.Qubit
			}
		}
	}
	return len(h.Sections) == 0 || slices.Equal(place, h.Outputs)
}

// FirstQubits lists the qubits of the first section that names the datum or its node.
func (h *Hints) FirstQubits(claim *ledger.Claim, datum int) []int {
	var qubits []int
	i := slices.IndexFunc(h.Sections, func(s Section) bool {
		step := s.Step(claim)
		return step >= 0 && slices.Contains(claim.Steps[step].Nodes, datum/claim.Width()) ||
			slices.ContainsFunc(s.At, func(p hint.Position) bool { return p.Datum == datum })
	})
	if i < 0 {
		return nil
	}
	for _, op := range claim.Circuit.Ops[h.Sections[i].From:h.Sections[i].To] {
		qubits = append(qubits, op.Qubits...)
	}
	for _, p := range h.Sections[i].At {
		qubits = append(qubits, min(p.Qubit, claim.Circuit.Qubits-1))
	}
	slices.Sort(qubits)
	return slices.Compact(qubits)
}

// Follow adds the sections to the ledger, and closes it. An error comes with the section at fault, if any.
func Follow(ctx context.Context, l *ledger.Ledger, sections []Section, progress func(done, total int)) (*Section, error) {
	l.Entries = slices.Grow(l.Entries, len(sections))
	for i := range sections {
		if err := sections[i].AddTo(ctx, l); err != nil {
			return &sections[i], err
		}
		report(progress, i+1, len(sections))
	}
	return nil, l.Close(ctx)
}

// FollowBlocks is Follow for blocks that were found without hints. The other
// operations come last, and make the measurements if there are any. It stops once the bound is past the limit.
func FollowBlocks(ctx context.Context, l *ledger.Ledger, blocks []ledger.Block, rest []int, limit float64, progress func(done, total int)) error {
	l.Entries = slices.Grow(l.Entries, len(blocks))
	for i, b := range blocks {
		if err := l.Add(ctx, b); err != nil {
			return err
		}
		if report(progress, i+1, len(blocks)); l.Bound > limit {
			return errors.New("a block fails its own check")
		}
	}
	for _, b := range readout(l, rest) {
		if err := l.Add(ctx, b); err != nil {
			return err
		}
	}
	return l.Close(ctx)
}

// AddTo adds the section to the ledger, as one block or, if it measures, as one for each node.
func (s *Section) AddTo(ctx context.Context, l *ledger.Ledger) error {
	blocks := []ledger.Block{{Ops: ledger.Span(s.From, s.To), At: s.At, Owes: s.Owes}}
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
	return nil
}

// report passes on progress now and then.
func report(progress func(done, total int), done, total int) {
	const every = 1 << 10
	if progress != nil && (done%every == 0 || done == total) {
		progress(done, total)
	}
}

// Step returns the section's first step, or -1.
func (s *Section) Step(claim *ledger.Claim) int {
	if s.Kind != hint.Step || len(s.Numbers) == 0 || s.Numbers[0] >= len(claim.Steps) {
		return -1
	}
	return s.Numbers[0]
}

func (s *Section) name() string {
	if s.Kind == hint.Step && len(s.Numbers) > 0 {
		return fmt.Sprintf("the block of step %d", s.Numbers[0])
	}
	return fmt.Sprintf("a %s block", s.Kind)
}
