package blocks

import "slices"

// cluster is some steps that stay among a few wires.
type cluster struct {
	steps []step
	// next gives, for each of its wires, the cluster that takes it over, or nil so far.
	next map[int32]*cluster
	// place orders the clusters.
	place int
}

// gather returns the steps in an order with the same effect, in which those that go back
// and forth among a few wires lie together. A scheduler interleaves such runs.
func gather(steps []step) []step {
	var clusters []*cluster
	holder := map[int32]*cluster{}
	for _, s := range steps {
		c := home(&s, holder)
		if c == nil {
			c = &cluster{next: map[int32]*cluster{}, place: len(clusters)}
			clusters = append(clusters, c)
		}
		c.steps = append(c.steps, s)
		for _, l := range s.legs {
			if before := holder[l.wire]; before != nil {
				before.next[l.wire] = c
			}
			c.next[l.wire], holder[l.wire] = nil, c
		}
	}
	gathered := make([]step, 0, len(steps))
	for _, c := range clusters {
		gathered = append(gathered, c.steps...)
	}
	return gathered
}

// home returns a cluster that holds all the wires of a step, or nil. It merges two to make one if it can.
func home(s *step, holder map[int32]*cluster) *cluster {
	var holders []*cluster
	for _, l := range s.legs {
		if c := holder[l.wire]; !slices.Contains(holders, c) {
			holders = append(holders, c)
		}
	}
	if len(holders) == 1 {
		return holders[0]
	}
	if len(holders) > 2 || slices.Contains(holders, nil) {
		return nil
	}
	early, late := holders[0], holders[1]
	if early.place > late.place {
		early, late = late, early
	}
	if !early.leadsOnlyTo(late) {
		return nil
	}
	for w, next := range early.next {
		if next == nil {
			late.next[w], holder[w] = nil, late
		}
	}
	late.steps, early.steps = append(early.steps, late.steps...), nil
	return late
}

// leadsOnlyTo reports whether a later cluster takes over some of c's wires, no other
// takes any, and the two together are as narrow as a block. Then c can wait for it.
func (c *cluster) leadsOnlyTo(later *cluster) bool {
	unused := 0
	for _, next := range c.next {
		if next == nil {
			unused++
		} else if next != later {
			return false
		}
	}
	return unused < len(c.next) && unused+len(later.next) <= widestBlock
}
