package propagate

import (
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
)

// tape records how the moments, which are the expectation values of the strings that
// a backward pass kept, depend on one another.
type tape struct {
	products paged[product]
	links    paged[link]
	// rows holds each moment's string on the outputs of its block, and moments its value.
	rows    paged[uint16]
	moments paged[backend.Expectation]

	// momentOf and inputs are scratch space, by row and by column.
	momentOf []uint32
	inputs   []backend.Expectation
}

// identity is the moment of the empty string.
const identity = 0

// product is a block applied to one group. It gives so many moments from so many links.
type product struct {
	restSize    float64
	block       int32
	rows, links uint16
}

// link says which moment a product has at one of its columns.
type link struct {
	moment uint32
	column uint16
}

func (t *tape) reset() {
	t.products.count, t.links.count, t.rows.count = 0, 0, 0
	t.rows.add(0) // the identity's
}

func (t *tape) bytes() int {
	return 16*int(t.products.count) + 8*int(t.links.count) + (2+16)*int(t.rows.count)
}

func (t *tape) valueOf(link uint32) backend.Expectation {
	return *t.moments.at(t.links.at(link).moment)
}

// forwards plays the tape from its end, which is the start of the circuit.
func (t *tape) forwards(net *blocks.Network) {
	t.moments.reserve(t.rows.count)
	*t.moments.at(identity) = backend.Expectation{Value: 1}
	links, moments := t.links.count, t.rows.count
	for i := t.products.count; i > 0; i-- {
		p := t.products.at(i - 1)
		b := &net.Blocks[p.block]
		// A string that was dropped counts as 0, give or take its size.
		inputs := t.inputs[:len(b.Size)]
		for column, size := range b.Size {
			if size > p.restSize {
				size = p.restSize
			}
			inputs[column] = backend.Expectation{Bound: size}
		}
		for range p.links {
			links--
			l := t.links.at(links)
			if known := t.moments.at(l.moment); known.Bound < inputs[l.column].Bound {
				inputs[l.column] = *known
			}
		}
		for range p.rows {
			moments--
			value, bound := 0.0, 2*b.Slack // an input is at most 2
			for _, e := range b.Row(int(*t.rows.at(moments))) {
				value += e.Value * inputs[e.Column].Value
				bound += math.Abs(e.Value) * inputs[e.Column].Bound
			}
			*t.moments.at(moments) = backend.Expectation{Value: value, Bound: bound}
		}
	}
}

// paged is a list that grows without copying, so that it takes no more memory than is counted.
type paged[T any] struct {
	pages []*[pageSize]T
	count uint32
}

const pageSize = 1 << 12

func (p *paged[T]) at(i uint32) *T { return &p.pages[i/pageSize][i%pageSize] }

func (p *paged[T]) reserve(count uint32) {
	for len(p.pages)*pageSize < int(count) {
		p.pages = append(p.pages, new([pageSize]T))
	}
}

// add returns the item's place.
func (p *paged[T]) add(item T) uint32 {
	at := p.count
	if p.count++; at%pageSize == 0 {
		p.reserve(p.count)
	}
	*p.at(at) = item
	return at
}
