package route

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/qgossip/qgossip/device"
)

const (
	// errorWeight is what the error of the chip's median gate costs, beside the 1
	// that the gate itself costs.
	errorWeight = 0.04
	// leastError keeps the unit of error above 0 on a device that states none.
	leastError = 1e-5
	// A datum that waits for the time of one gate takes between these multiples of
	// that gate's error. The floor keeps circuits shallow where nothing decays.
	leastIdleError, mostIdleError = 0.05, 5
	// A readout error beyond poorReadout falls on one node alone, so it is charged this many times again.
	poorReadout, shunning = 0.02, 3
	// Above this many qubits, distances are worked out only if routing needs them.
	maxTabledChip = 4096
)

// A chip is the part of a device that a plan may use, with its qubits numbered
// from 0. Times are in units of the median gate with its one-qubit pulses.
type chip struct {
	qubits []qubit
	// links holds each qubit's links, sorted by the qubit at the other end.
	links [][]link
	rows  []atomic.Pointer[[]uint16]
}

type qubit struct {
	label int
	// The costs of waiting for one unit of time, of a reset and of a measurement.
	idle, reset, readout   float32
	resetTime, readoutTime float32
	// shunned is what reading a node here costs beyond readout, if that is poor.
	shunned float32
}

type link struct {
	to         int32
	cost, time float32
	// loss is the price of a gate's error alone.
	loss float32
}

func (c *chip) size() int { return len(c.qubits) }

// newChip reads a device's calibration. A dead or avoided qubit is left without links.
func newChip(d *device.Device, avoid []int) *chip {
	unusable := make([]bool, len(d.Qubits))
	for q := range d.Qubits {
		unusable[q] = d.Qubits[q].Dead
	}
	for _, q := range avoid {
		unusable[q] = true
	}
	c := &chip{qubits: make([]qubit, len(d.Qubits)), links: liveLinks(d, unusable)}
	unitError, unitTime := medianLink(c.links)
	price := func(err float64) float32 { return float32(errorWeight * loss(err) / unitError) }
	span := func(seconds float64) float32 {
		if seconds == 0 || unitTime == 0 {
			return 1
		}
		return float32(seconds / unitTime)
	}
	for q, links := range c.links {
		for i, l := range links {
			loss := price(float64(l.cost))
			links[i] = link{l.to, linkCost(loss), span(float64(l.time)), loss}
		}
		spec := &d.Qubits[q]
		population, coherence := spec.Decay(unitTime)
		idle := price((3-population-2*coherence)/6) / errorWeight
		misread, reset := (spec.Misread[0]+spec.Misread[1])/2, spec.Reset
		if d.Reset == device.FeedbackReset {
			reset = device.Cost{Error: max(reset.Error, misread), Duration: max(reset.Duration, spec.ReadoutTime)}
		}
		c.qubits[q] = qubit{
			label: q, idle: errorWeight * min(max(idle, leastIdleError), mostIdleError),
			reset: price(reset.Error), resetTime: span(reset.Duration),
			readout: price(misread), readoutTime: span(spec.ReadoutTime),
			shunned: shunning * max(0, price(misread)-price(poorReadout)),
		}
		if unusable[q] {
			c.qubits[q].label = -1
		}
	}
	return c
}

// linkCost returns the cost of a gate from the price of its error. Error beyond
// twice the median weighs more, since a poor link is worth a detour.
func linkCost(price float32) float32 { return 1 + price + 4*max(0, price-2*errorWeight) }

// loss turns a probability of error into a quantity that adds up.
func loss(err float64) float64 { return -math.Log1p(-min(max(err, 0), 0.99)) }

// liveLinks lists each link at both ends, with its error as the cost and its time
// in seconds. Of two directions the better is kept: one-qubit gates turn it round.
func liveLinks(d *device.Device, unusable []bool) [][]link {
	degrees := make([]int, len(d.Qubits))
	for i := range d.Links {
		degrees[d.Links[i].From]++
		degrees[d.Links[i].To]++
	}
	links := make([][]link, len(d.Qubits))
	for q, degree := range degrees {
		links[q] = make([]link, 0, degree)
	}
	for i := range d.Links {
		l := &d.Links[i]
		from, to := &d.Qubits[l.From], &d.Qubits[l.To]
		if l.Dead || unusable[l.From] || unusable[l.To] {
			continue
		}
		err := float32(l.Error + from.Pulse.Error + to.Pulse.Error)
		time := float32(l.Duration + max(from.Pulse.Duration, to.Pulse.Duration))
		links[l.From] = append(links[l.From], link{to: int32(l.To), cost: err, time: time})
		links[l.To] = append(links[l.To], link{to: int32(l.From), cost: err, time: time})
	}
	kept := make([]link, len(links))
	for q := range links {
		links[q] = bestOfEach(links[q], kept)
	}
	return links
}

// bestOfEach keeps the cheapest link to each qubit, and sorts them. The scratch
// slice has an entry for every qubit.
func bestOfEach(links, scratch []link) []link {
	for _, l := range links {
		scratch[l.to].to = -1
	}
	unique := links[:0]
	for _, l := range links {
		first := scratch[l.to].to < 0
		if first {
			unique = append(unique, l)
		}
		if first || l.cost < scratch[l.to].cost {
			scratch[l.to] = l
		}
	}
	for i, l := range unique {
		unique[i] = scratch[l.to]
	}
	slices.SortFunc(unique, byEnd)
	return unique
}

func byEnd(a, b link) int { return cmp.Compare(a.to, b.to) }

func medianLink(links [][]link) (err, time float64) {
	const sample = 8 // links of each qubit, so that a dense chip is quick
	var errs, times []float32
	for _, of := range links {
		for _, l := range of[:min(len(of), sample)] {
			errs, times = append(errs, l.cost), append(times, l.time)
		}
	}
	if len(errs) == 0 {
		return leastError, 0
	}
	slices.Sort(errs)
	slices.Sort(times)
	return max(loss(float64(errs[len(errs)/2])), leastError), float64(times[len(times)/2])
}

// link returns the link between two qubits, or nil.
func (c *chip) link(a, b int32) *link {
	links := c.links[a]
	low, high := 0, len(links)
	for high-low > 4 {
		if middle := (low + high) / 2; links[middle].to <= b {
			low = middle
		} else {
			high = middle
		}
	}
	for i := low; i < high; i++ {
		if links[i].to == b {
			return &links[i]
		}
	}
	return nil
}

// distances returns the number of links from q to every qubit. Rows are worked
// out when first asked for, since a network that embeds needs few.
func (c *chip) distances(q int32) []uint16 {
	if row := c.rows[q].Load(); row != nil {
		return *row
	}
	return c.measureFrom(q)
}

func (c *chip) measureFrom(q int32) []uint16 {
	row := make([]uint16, c.size())
	queue := append(make([]int32, 0, c.size()), q)
	for i := 0; i < len(queue) && len(queue) < c.size(); i++ {
		for _, l := range c.links[queue[i]] {
			if row[l.to] == 0 && l.to != q {
				row[l.to] = row[queue[i]] + 1
				queue = append(queue, l.to)
			}
		}
	}
	c.rows[q].Store(&row)
	return row
}
