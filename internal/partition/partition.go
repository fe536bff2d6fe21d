// Package partition joins numbers into sets, as a union-find forest.
package partition

import "github.com/qgossip/qgossip/internal/text/number"

// Partition divides the numbers below its length into sets that can be joined.
// Each entry points towards the lowest member of its set.
type Partition []int

// New puts each number in a set of its own.
func New(size int) Partition { return number.UpTo(size) }

// Find returns the lowest member of i's set.
func (p Partition) Find(i int) int {
	for p[i] != i {
		p[i] = p[p[i]]
		i = p[i]
	}
	return i
}

// Join merges the sets of a and b, and reports whether they were apart.
func (p Partition) Join(a, b int) bool {
	a, b = p.Find(a), p.Find(b)
	p[max(a, b)] = min(a, b)
	return a != b
}

// Sets lists the sets by their lowest member, each in order.
func (p Partition) Sets() [][]int {
	var sets [][]int
	place := make([]int, len(p))
	for i := range p {
		lowest := p.Find(i)
		if lowest == i {
			place[i], sets = len(sets), append(sets, nil)
		}
		sets[place[lowest]] = append(sets[place[lowest]], i)
	}
	return sets
}

// New adds the next number, in a set of its own, and returns it.
func (p *Partition) New() int {
	*p = append(*p, len(*p))
	return len(*p) - 1
}
