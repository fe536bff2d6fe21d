package propagate

import (
	"context"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
)

// mostGrowth is how many times the targets' whole weight one string may carry.
// With signs, no Pauli string would carry more than all of it.
const mostGrowth = 64

// Together goes backwards once with the sizes of the coefficients, summed over the
// targets, to choose the strings that matter. Then it goes forwards, and finds the
// expectation value of each of those, with its bound, from the ones before it.
func (p *Propagator) Together(ctx context.Context, targets []Target, maxWork int) ([]backend.Expectation, error) {
	p.tape.reset()
	var total float64
	for _, t := range targets {
		p.record(p.net.Strings[t.Index], t.Weight, 0)
		total += t.Weight
	}
	err := p.backwards(ctx, maxWork, func(block int, queue []uint32, g *group) error {
		if p.choose(block, queue, g) > mostGrowth*total {
			return ErrCancelling
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	p.tape.forwards(p.net)
	results := make([]backend.Expectation, len(targets))
	for i := range results {
		results[i] = finish(p.tape.valueOf(uint32(i)))
	}
	return results, nil
}

// record queues a string, with a link that will lead to its value.
func (p *Propagator) record(letters []blocks.Letter, weight float64, column int) {
	at := p.tape.links.add(link{moment: identity, column: uint16(column)})
	if len(letters) > 0 {
		p.push(letters, weight, at)
	}
}

// choose takes a group's weights through its block, and returns the most that a string then counts for.
func (p *Propagator) choose(block int, queue []uint32, g *group) (heaviest float64) {
	b, rest, t := &p.net.Blocks[block], queue[g.from:g.to], &p.tape
	p.rows = p.rows[:0]
	for next := g.first; next != 0; {
		m := &p.grouping.members[next-1]
		if p.out[m.row] == 0 {
			p.rows, t.momentOf[m.row] = append(p.rows, m.row), t.rows.add(uint16(m.row))
		}
		p.out[m.row] += coefficientAt(queue, m.at)
		t.links.at(queue[m.at+linkWord]).moment, next = t.momentOf[m.row], m.next
	}
	entries := len(b.Size) / 2
	for _, row := range p.rows {
		weight := p.out[row]
		p.out[row] = 0
		for _, e := range b.Row(int(row)) {
			p.in[e.Column] += weight * math.Abs(e.Value)
		}
		entries += 2 * len(b.Row(int(row)))
	}
	p.Work += entries / entriesPerWork
	noted := product{block: int32(block), rows: uint16(len(p.rows)), restSize: p.sizeOf(rest)}
	for column, weight := range p.in[:len(b.Size)] {
		if weight == 0 {
			continue
		}
		p.in[column] = 0
		if size := weight * min(noted.restSize, b.Size[column]); size >= 1 || column+len(rest) == 0 {
			p.record(p.join(b, column, rest), weight, column)
			noted.links++
			heaviest = max(heaviest, size)
		}
	}
	t.products.add(noted)
	return heaviest
}
