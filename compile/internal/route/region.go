package route

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/qgossip/qgossip/internal/diag"
)

const (
	// On a large chip the plan keeps to a region with roomPerDatum qubits for each
	// datum, and at least leastRegion, beside those that ancillas take.
	roomPerDatum, leastRegion = 8, 512
	// maxRegion keeps distances within 16 bits.
	maxRegion = 1 << 16
	// denseDegree is the mean number of links from which a chip is so well
	// connected that spare room is of no use.
	denseDegree = 16
)

// restrict returns the chip made of the given qubits, in the order of their labels.
func (c *chip) restrict(keep []int32) *chip {
	out := &chip{qubits: c.qubits, links: c.links, rows: make([]atomic.Pointer[[]uint16], len(keep))}
	if len(keep) == c.size() {
		return out
	}
	keep = slices.Sorted(slices.Values(keep))
	number := slices.Repeat([]int32{-1}, c.size())
	for i, q := range keep {
		number[q] = int32(i)
	}
	out.qubits, out.links = make([]qubit, len(keep)), make([][]link, len(keep))
	for i, q := range keep {
		out.qubits[i] = c.qubits[q]
		for _, l := range c.links[q] {
			if l.to = number[l.to]; l.to >= 0 {
				out.links[i] = append(out.links[i], l)
			}
		}
	}
	return out
}

// spread lists the unseen qubits that root reaches, nearest first, and marks them.
func (c *chip) spread(root int32, seen []bool) []int32 {
	seen[root] = true
	queue := []int32{root}
	for i := 0; i < len(queue) && len(queue) < c.size(); i++ {
		for _, l := range c.links[queue[i]] {
			if !seen[l.to] {
				seen[l.to] = true
				queue = append(queue, l.to)
			}
		}
	}
	return queue
}

func (c *chip) nearestFirst(root int32) []int32 { return c.spread(root, make([]bool, c.size())) }

// largestComponent lists the largest connected set of live qubits, up to maxRegion.
func (c *chip) largestComponent() []int32 {
	var largest []int32
	seen := make([]bool, c.size())
	for q := range int32(c.size()) {
		if !seen[q] && c.qubits[q].label >= 0 {
			if component := c.spread(q, seen); len(component) > len(largest) {
				largest = component
			}
		}
	}
	return largest[:min(len(largest), maxRegion)]
}

// regionAround lists the qubits that the inputs can reach, which must include each other.
func (c *chip) regionAround(inputs []int) ([]int32, error) {
	region := c.nearestFirst(int32(inputs[0]))
	region = region[:min(len(region), maxRegion)]
	within := make([]bool, c.size())
	for _, q := range region {
		within[q] = true
	}
	for _, q := range inputs {
		if !within[q] {
			return nil, diag.Hinted("choose inputs within one connected part of the chip, or avoid fewer qubits",
				"no live links within the region lead from the input %d to the input %d", inputs[0], q)
		}
	}
	return region, nil
}

// layoutOf finds the qubits of some labels, which are in the chip.
func (c *chip) layoutOf(labels []int) layout {
	found := make(layout, len(labels))
	for i, label := range labels {
		q, _ := slices.BinarySearchFunc(c.qubits, label, func(q qubit, label int) int { return cmp.Compare(q.label, label) })
		found[i] = int32(q)
	}
	return found
}

func (c *chip) linkCount() int {
	ends := 0
	for _, links := range c.links {
		ends += len(links)
	}
	return ends / 2
}

func (c *chip) complete() bool { return 2*c.linkCount() == c.size()*(c.size()-1) }

// crop cuts a chip that is far larger than the job down to a connected region, so
// that the cost of the search follows the job.
func (c *chip) crop(data, ancillas int) *chip {
	if c.complete() || 2*c.linkCount() >= denseDegree*c.size() {
		best := c.bestFirst()
		distance := c.distances(best[0])
		slices.SortStableFunc(best, func(a, b int32) int { return cmp.Compare(distance[a], distance[b]) })
		return c.restrict(best[:min(len(best), data+ancillas+data/2+1)])
	}
	if size := max(leastRegion, roomPerDatum*data) + ancillas; size < c.size() {
		return c.restrict(c.nearestFirst(c.centre())[:size])
	}
	return c
}

// centre returns a qubit that is about as near to the far corners as any.
func (c *chip) centre() int32 {
	const corners = 4
	nearest, total := slices.Repeat([]uint16{maxRegion - 1}, c.size()), make([]int, c.size())
	corner := c.nearestFirst(0)[c.size()-1]
	for range corners {
		for q, d := range c.distances(corner) {
			nearest[q] = min(nearest[q], d)
			total[q] += int(d) * int(d)
		}
		// Of the qubits farthest from any corner so far, the most outlying.
		for q := range int32(c.size()) {
			if cmp.Or(cmp.Compare(nearest[q], nearest[corner]), cmp.Compare(total[q], total[corner])) > 0 {
				corner = q
			}
		}
	}
	return int32(slices.Index(total, slices.Min(total)))
}

// meanLink returns the mean cost of a qubit's links.
func (c *chip) meanLink(q int32) float32 {
	var total float32
	for _, l := range c.links[q] {
		total += l.cost - 1
	}
	return 1 + total/float32(max(len(c.links[q]), 1))
}

// bestFirst lists the qubits by their calibration.
func (c *chip) bestFirst() []int32 {
	const gates = 50 // that a qubit is taken to see for each measurement
	order, cost := make([]int32, c.size()), make([]float32, c.size())
	for q := range int32(c.size()) {
		order[q], cost[q] = q, gates*(c.meanLink(q)+c.qubits[q].idle)+c.qubits[q].readout
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(cost[a], cost[b]) })
	return order
}
