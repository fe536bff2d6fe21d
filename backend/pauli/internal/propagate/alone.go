package propagate

import (
	"context"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
)

// Alone takes one observable back to the start. Its error is at most the sum of what it dropped.
func (p *Propagator) Alone(ctx context.Context, target Target, maxWork int) (backend.Expectation, error) {
	p.tape.reset()
	var result backend.Expectation
	keep := func(letters []blocks.Letter, coefficient float64) {
		if len(letters) > 0 {
			p.push(letters, coefficient, 0)
			return
		}
		result.Value += coefficient
		result.Bound += blocks.Unit * math.Abs(result.Value)
	}
	keep(p.net.Strings[target.Index], 1)
	floor := 1 / target.Weight
	err := p.backwards(ctx, maxWork, func(block int, queue []uint32, g *group) error {
		b, rest := &p.net.Blocks[block], queue[g.from:g.to]
		result.Bound += p.multiply(b, queue, g)
		restSize := p.sizeOf(rest)
		for column, c := range p.in[:len(b.Size)] {
			if c == 0 {
				continue
			}
			p.in[column] = 0
			if size := math.Abs(c) * min(restSize, b.Size[column]); size >= floor || column+len(rest) == 0 {
				keep(p.join(b, column, rest), c)
			} else {
				result.Bound += size
			}
		}
		return nil
	})
	return finish(result), err
}

// multiply takes a group back through its block into p.in, and returns a bound on the rounding.
func (p *Propagator) multiply(b *blocks.Block, queue []uint32, g *group) (rounding float64) {
	members := p.grouping.members
	for m := g.first; m != 0; m = members[m-1].next {
		sum := &p.out[members[m-1].row]
		*sum += coefficientAt(queue, members[m-1].at)
		rounding += blocks.Unit * math.Abs(*sum)
	}
	entries := len(b.Size) / 2
	for m := g.first; m != 0; m = members[m-1].next {
		row := members[m-1].row
		c := p.out[row]
		if c == 0 {
			continue
		}
		p.out[row] = 0
		rounding += math.Abs(c) * b.Slack
		for _, e := range b.Row(int(row)) {
			p.in[e.Column] += c * e.Value
		}
		entries += len(b.Row(int(row)))
	}
	p.Work += entries / entriesPerWork
	return rounding
}
