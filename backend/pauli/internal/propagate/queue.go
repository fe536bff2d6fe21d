package propagate

import (
	"math"
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/backend/pauli/internal/blocks"
)

// A term lies in its block's queue as these words, followed by its letters in descending order.
const (
	lengthWord = iota
	linkWord
	lowWord
	highWord
	headerWords
)

// queues holds each term with the latest block that made one of its bonds, which is
// the next to change it. So a block never looks at a term that it leaves alone.
type queues struct {
	of [][]uint32
	// spare holds emptied queues, by the logarithm of their capacity.
	spare [bits.UintSize][][]uint32
	// words counts the capacity of those in use.
	words int
}

func (q *queues) push(block int32, letters []blocks.Letter, coefficient float64, link uint32) {
	queue := q.of[block]
	at, end := len(queue), len(queue)+headerWords+len(letters)
	if end > cap(queue) {
		queue = q.grow(queue, end)
	}
	queue = queue[:end]
	term, number := queue[at:], math.Float64bits(coefficient)
	term[lengthWord], term[linkWord], term[lowWord], term[highWord] = uint32(len(letters)), link, uint32(number), uint32(number>>32)
	for i, l := range letters {
		term[headerWords+i] = l
	}
	q.of[block] = queue
}

func (q *queues) grow(queue []uint32, size int) []uint32 {
	const smallest = 6
	class := max(smallest, bits.Len(uint(size-1)))
	var larger []uint32
	if spare := q.spare[class]; len(spare) > 0 {
		larger, q.spare[class] = spare[len(spare)-1], spare[:len(spare)-1]
	} else {
		larger = make([]uint32, 0, 1<<class)
	}
	q.words += cap(larger)
	larger = append(larger, queue...)
	q.release(queue)
	return larger
}

func (q *queues) release(queue []uint32) {
	if cap(queue) > 0 {
		class := bits.Len(uint(cap(queue) - 1))
		q.spare[class], q.words = append(q.spare[class], queue[:0]), q.words-cap(queue)
	}
}

func (q *queues) empty(block int) {
	q.release(q.of[block])
	q.of[block] = nil
}

// member is a term of a queue, split into its string on the block's outputs and the rest.
type member struct {
	at, row uint32
	// next is the group's next member, counted from 1.
	next uint32
}

// group is the terms of a queue that are equal outside the block.
type group struct {
	// from and to delimit the rest of the string in the queue.
	from, to uint32
	hash     uint32
	first    uint32
}

// grouping sorts a queue's terms into groups, in the order in which those first appear.
type grouping struct {
	members []member
	groups  []group
	table   []uint32
}

func (g *grouping) sort(queue []uint32, firstOut uint32) {
	size := 1 << bits.Len(uint(len(queue)/(headerWords+1)))
	g.members, g.groups, g.table = g.members[:0], g.groups[:0], slices.Grow(g.table[:0], size)[:size]
	clear(g.table)
	for at := uint32(0); int(at) < len(queue); {
		from, row := at+headerWords, uint32(0)
		to := from + queue[at+lengthWord]
		for ; from < to && queue[from]/4 >= firstOut; from++ {
			row |= queue[from] & 3 << (2 * (queue[from]/4 - firstOut))
		}
		found := g.find(queue, from, to)
		g.members = append(g.members, member{at, row, found.first})
		found.first, at = uint32(len(g.members)), to
	}
}

func (g *grouping) find(queue []uint32, from, to uint32) *group {
	rest := queue[from:to]
	var mixed uint64
	for _, l := range rest {
		mixed = (mixed ^ mixed>>29 + uint64(l)) * 0x9e3779b97f4a7c15
	}
	hash := uint32(mixed >> 32)
	for place := hash; ; place++ {
		slot := &g.table[place&uint32(len(g.table)-1)]
		if *slot == 0 {
			g.groups = append(g.groups, group{from: from, to: to, hash: hash})
			*slot = uint32(len(g.groups))
		}
		if found := &g.groups[*slot-1]; found.hash == hash && slices.Equal(queue[found.from:found.to], rest) {
			return found
		}
	}
}

func coefficientAt(queue []uint32, at uint32) float64 {
	return math.Float64frombits(uint64(queue[at+lowWord]) | uint64(queue[at+highWord])<<32)
}
