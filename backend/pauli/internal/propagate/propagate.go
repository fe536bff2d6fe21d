// Package propagate takes Pauli strings backwards through a network, and drops the small ones.
//
// A string's expectation value lies within its size, so what is dropped bounds the
// error. Alone follows one observable, with signs. Together serves many with one set
// of strings, at the price of a bound in which nothing cancels.
package propagate

import (
	"context"
	"errors"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// The reasons for which a pass gives up.
var (
	ErrWork   = errors.New("the pass needs more work than it is allowed")
	ErrMemory = errors.New("the pass needs more memory than it is allowed")
	// ErrCancelling says that Together has met terms that cancel, so Alone will do better.
	ErrCancelling = errors.New("the strings' sizes grow without their signs")
)

// Target is an observable and how closely to follow it.
type Target struct {
	// Index is its place in the network's Strings.
	Index int
	// Weight multiplies the observable. Terms below 1 are dropped.
	Weight float64
}

// Propagator runs one pass at a time, and keeps its storage between them.
type Propagator struct {
	// Work counts the terms that passes have handled, with an allowance for long rows and strings.
	Work int

	net *blocks.Network
	// checkedBytes is what the passes held when the machine was last asked for more.
	maxBytes, checkedBytes int
	queues                 queues
	grouping               grouping
	// in and out hold a group's coefficients on the two sides of its block, and rows the places used in out.
	in, out []float64
	rows    []uint32
	letters []blocks.Letter
	tape    tape
}

// New returns a propagator whose passes each hold at most so many bytes.
func New(net *blocks.Network, maxBytes int) *Propagator {
	const mostStrings = 1 << (2 * blocks.WidestOperation)
	return &Propagator{
		net: net, maxBytes: maxBytes, queues: queues{of: make([][]uint32, len(net.Blocks))},
		in: make([]float64, mostStrings), out: make([]float64, mostStrings),
		tape: tape{momentOf: make([]uint32, mostStrings), inputs: make([]backend.Expectation, mostStrings)},
	}
}

// backwards empties the queues from the last block to the first, and hands each group to the visitor.
func (p *Propagator) backwards(ctx context.Context, maxWork int, visit func(block int, queue []uint32, g *group) error) (err error) {
	maxWork += p.Work
	for block := len(p.net.Blocks) - 1; block >= 0; block-- {
		queue := p.queues.of[block]
		if len(queue) == 0 {
			continue
		}
		if err == nil {
			p.grouping.sort(queue, p.net.Blocks[block].FirstOut)
			p.Work += max(len(p.grouping.members), len(queue)/wordsPerWork)
		}
		for i := 0; err == nil && i < len(p.grouping.groups); i++ {
			if err = visit(block, queue, &p.grouping.groups[i]); err == nil && i%256 == 0 {
				err = p.checkLimits(ctx, maxWork)
			}
		}
		p.queues.empty(block)
	}
	return err
}

func (p *Propagator) checkLimits(ctx context.Context, maxWork int) error {
	// Spare queues and the grouping take about as much again as the queues in use.
	const bytesPerWord = 2 * 4
	const stretch, headroom = 8 << 20, 96 << 20
	switch bytes := bytesPerWord*p.queues.words + p.tape.bytes(); {
	case p.Work > maxWork:
		return ErrWork
	case bytes > p.maxBytes:
		return ErrMemory
	case bytes > p.checkedBytes+stretch:
		// A small machine refuses the job, since a coarser result would depend on the machine.
		p.checkedBytes = bytes
		return memory.Require(headroom, "keeping more Pauli strings", "ask for less with --accuracy")
	}
	return ctx.Err()
}

// So many of a row's entries, or of a long string's words, take as long as one short term.
const entriesPerWork, wordsPerWork = 32, 10

// sizeOf bounds the expectation value of a string, and of any that extends it.
func (p *Propagator) sizeOf(letters []blocks.Letter) float64 {
	size := 1.0
	for _, l := range letters {
		if own := p.net.Size[l]; own < size {
			size = own
		}
	}
	return size
}

// join merges a string on a block's inputs with the rest. The result lasts until the next call.
func (p *Propagator) join(b *blocks.Block, column int, rest []blocks.Letter) []blocks.Letter {
	letters := p.letters[:0]
	for i := len(b.In) - 1; i >= 0; i-- {
		digit := blocks.Letter(column >> (2 * i) & 3)
		if digit == 0 {
			continue
		}
		letter := 4*b.In[i] + digit
		for ; len(rest) > 0 && rest[0] > letter; rest = rest[1:] {
			letters = append(letters, rest[0])
		}
		letters = append(letters, letter)
	}
	letters = append(letters, rest...)
	p.letters = letters
	return letters
}

func (p *Propagator) push(letters []blocks.Letter, coefficient float64, link uint32) {
	p.queues.push(p.net.Source[letters[0]/4], letters, coefficient, link)
}

// finish allows for the rounding of the bound itself, and uses that every value lies in [−1, 1].
func finish(e backend.Expectation) backend.Expectation {
	if e.Bound *= 1 + 1e-6; !(e.Bound < 1) {
		return backend.Expectation{Bound: 1}
	}
	return backend.Expectation{Value: math.Max(-1, math.Min(1, e.Value)), Bound: e.Bound}
}
