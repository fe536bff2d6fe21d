package route

import "slices"

// horizon is how many of a token's coming meetings pull on it.
const horizon = 6

// A lookahead prices the distance between the tokens that are soon to meet. A
// meeting's weight falls with the number of others that its tokens have first.
// It also rewards tokens for keeping next to holes that they can use.
type lookahead struct {
	chip  *chip
	reach uint16
	// agenda holds each token's meetings in order, and done counts those that are over.
	agenda [][]meeting
	done   []int32
	// weights is the cost of a link of distance, by the meeting's rank.
	weights [horizon]float32
	// holeWorth is that of a link between a token and a usable hole.
	holeWorth float64
	// pulls caches each token's weighted meetings, for as long as its stamp is now.
	pulls  [][]pull
	stamps []int
	now    int
	shifts []shift
}

type meeting struct {
	partner int32
	// index is the meeting's place in the partner's agenda.
	index int32
}

type pull struct {
	partner int32
	weight  float32
}

// A shift is a change in the weight between two tokens.
type shift struct {
	token int32
	pull
}

func newLookahead(j *job, c *chip, tasks []task, t lookaheadWeights) *lookahead {
	data := j.program.Data
	l := &lookahead{
		chip: c, reach: j.shapeSet.reach, now: 1,
		agenda: make([][]meeting, data), done: make([]int32, data), pulls: make([][]pull, data), stamps: make([]int, data),
	}
	for i := range tasks {
		for _, pair := range tasks[i].pairs() {
			a, b := &l.agenda[pair[0]], &l.agenda[pair[1]]
			*a, *b = append(*a, meeting{pair[1], int32(len(*b))}), append(*b, meeting{pair[0], int32(len(*a))})
		}
	}
	// A qubit with many links is never short of holes, and they are slow to count.
	if !slices.ContainsFunc(c.links, func(links []link) bool { return len(links) > denseDegree }) {
		l.holeWorth = float64(t.holeWorth)
	}
	if j.Fresh {
		l.holeWorth *= 2 // holes get used up, so the data must keep to those that are left
	}
	weight := t.weight
	for rank := range l.weights {
		l.weights[rank] = weight
		weight *= t.decay
	}
	return l
}

// lookaheadWeights say how much the future counts: weight for a link of distance in the
// next meeting, and decay times as much in each one after it; and holeWorth for each
// hole that is at hand.
type lookaheadWeights struct{ weight, decay, holeWorth float32 }

func (l *lookahead) pullsOn(token int32) []pull {
	if l.stamps[token] == l.now {
		return l.pulls[token]
	}
	pulls, coming := l.pulls[token][:0], l.agenda[token][l.done[token]:]
	for own, m := range coming[:min(len(coming), horizon)] {
		if rank := max(int32(own), m.index-l.done[m.partner]); rank < horizon {
			pulls = addPull(pulls, pull{m.partner, l.weights[rank]})
		}
	}
	l.pulls[token], l.stamps[token] = pulls, l.now
	return pulls
}

func addPull(pulls []pull, p pull) []pull {
	for i := range pulls {
		if pulls[i].partner == p.partner {
			pulls[i].weight += p.weight
			return pulls
		}
	}
	return append(pulls, p)
}

// change returns how the tension grows if the token goes to qubit q.
func (l *lookahead) change(token, q int32, at []int32) float64 {
	before, after := l.chip.distances(at[token]), l.chip.distances(q)
	var total float32
	for _, p := range l.pullsOn(token) {
		there := at[p.partner]
		total += p.weight * float32(int(max(after[there], l.reach))-int(max(before[there], l.reach)))
	}
	return float64(total)
}

// pass strikes a task off the agenda, and updates the boards' tension to match.
func (l *lookahead) pass(t *task, boards []*board) {
	l.shifts = l.shifts[:0]
	for _, pair := range t.pairs() {
		l.note(pair, -1)
		l.done[pair[0]]++
		l.done[pair[1]]++
		l.now++
		l.note(pair, +1)
	}
	for _, b := range boards {
		for _, s := range l.shifts {
			distance := l.chip.distances(b.at[s.token])[b.at[s.partner]]
			b.tension += float64(s.weight * float32(max(distance, l.reach)-l.reach))
		}
	}
}

func (l *lookahead) note(pair [2]int32, sign float32) {
	for _, token := range pair {
		for _, p := range l.pullsOn(token) {
			if p.partner != pair[0] { // the pair's own meetings count once
				l.shifts = append(l.shifts, shift{token, pull{p.partner, sign * p.weight}})
			}
		}
	}
}
