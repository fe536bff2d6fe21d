package tensor

import (
	"math/bits"

	"github.com/qgossip/qgossip/schedule"
)

// lookAhead bounds the steps of one pass, and how far ahead they are sought.
const lookAhead = 512

// nodeSet has one bit for each node. A tensor that fits in memory has fewer than 64.
type nodeSet = uint64

// queue cuts steps into passes. Steps that share no node commute, so a pass may
// take a later step ahead of earlier ones that it does not touch.
type queue struct {
	window []schedule.Step
	sets   []nodeSet
	later  []schedule.Step
}

// next removes steps that together involve at most room nodes, and lists those
// nodes. If the first step is too wide, it returns that step and no list.
func (q *queue) next(nodes, room int) (pass []schedule.Step, active []int) {
	for len(q.window) < lookAhead && len(q.later) > 0 {
		var set nodeSet
		for _, node := range q.later[0].Nodes {
			set |= 1 << node
		}
		q.window, q.sets, q.later = append(q.window, q.later[0]), append(q.sets, set), q.later[1:]
	}
	if bits.OnesCount64(q.sets[0]) > room {
		pass, q.window, q.sets = q.window[:1], q.window[1:], q.sets[1:]
		return pass, nil
	}
	chosen := q.improve(q.firstFit(room), nodes)
	open, kept := chosen, 0
	for i, set := range q.sets {
		if set&^open == 0 {
			pass = append(pass, q.window[i])
			continue
		}
		open &^= set
		q.window[kept], q.sets[kept] = q.window[i], set
		kept++
	}
	q.window, q.sets = q.window[:kept], q.sets[:kept]
	active = make([]int, 0, room)
	for node := range nodes {
		if chosen>>node&1 == 1 {
			active = append(active, node)
		}
	}
	return pass, active
}

// firstFit collects the nodes of the earliest steps while there is room.
func (q *queue) firstFit(room int) nodeSet {
	var chosen, blocked nodeSet
	for _, set := range q.sets {
		if set&blocked == 0 && bits.OnesCount64(chosen|set) <= room {
			chosen |= set
		} else {
			blocked |= set
		}
	}
	return chosen
}

// improve trades one node for another for as long as that admits more steps.
func (q *queue) improve(chosen nodeSet, nodes int) nodeSet {
	best, most := chosen, q.admitted(chosen)
	for out := range nodes {
		for in := range nodes {
			if chosen>>out&1 == 0 || chosen>>in&1 == 1 {
				continue
			}
			trial := chosen ^ 1<<out ^ 1<<in
			if count := q.admitted(trial); count > most {
				best, most = trial, count
			}
		}
	}
	if best == chosen {
		return chosen
	}
	return q.improve(best, nodes)
}

// admitted counts the steps that a pass over the open nodes could do.
func (q *queue) admitted(open nodeSet) int {
	count := 0
	for _, set := range q.sets {
		if set&^open == 0 {
			count++
		} else if open &^= set; open == 0 {
			break
		}
	}
	return count
}
