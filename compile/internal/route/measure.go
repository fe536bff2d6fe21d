package route

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/partition"
)

// measure plans the final block on the boardEditor's board. The data end it where they
// began it, so that undoing its rotations gives the state on the outputs.
func (w *boardEditor) measure() []action {
	w.stepOn(w.board)
	r := w.job.measure
	if r == nil {
		return nil
	}
	groups, readouts := splitReadout(r, int32(w.job.program.Data))
	arenas := w.gatherAll(groups)
	w.do(action{verb: begin})
	for i, g := range groups {
		start := len(w.trail)
		w.perform(g.gates, arenas[i])
		for _, a := range slices.Backward(w.trail[start:]) {
			if a.verb == hop || a.crossed {
				w.do(hopOn(a.qubits[0], a.qubits[1]))
			}
		}
	}
	w.perform(readouts, nil)
	w.do(action{verb: end})
	return w.trail
}

// gatherAll makes each group a connected set, all at once, and returns those sets.
// A way for one group can cut through another, so it goes round until none is apart.
// On a chip that has no such partition, the groups that stay apart have a nil arena.
func (w *boardEditor) gatherAll(groups []group) []arena {
	const rounds = 256
	best, fewest, rng := w.mark(), len(groups)+1, rand.New(rand.NewPCG(w.job.Seed, 0))
	for round := range rounds {
		arenas, locked := w.arenasOf(groups), arena{}
		var apart []group
		for i, g := range groups {
			if maps.Copy(locked, arenas[i]); arenas[i] == nil && !g.scratch {
				apart = append(apart, g)
			}
		}
		if len(apart) < fewest {
			best, fewest = w.mark(), len(apart)
		}
		if fewest == 0 {
			break
		}
		for _, g := range apart {
			maps.Copy(locked, w.regroup(g.data, locked, min(round, 3), rng))
		}
	}
	w.undo(best)
	return w.arenasOf(groups)
}

// regroup gathers some tokens, around the locked qubits if that can be done. If not,
// it first loosens the crowd with one of the nearest few holes, or else a random hop:
// two groups that need the same junction would take it from each other for ever.
func (w *boardEditor) regroup(tokens []int32, locked arena, holes int, rng *rand.Rand) arena {
	start, centre := w.mark(), rng.IntN(len(tokens))
	if inside := w.gather(tokens, centre, 0, locked); inside != nil {
		return inside
	}
	w.undo(start)
	w.start(w.at[tokens[centre]])
	hole := int32(-1)
	for range rng.IntN(holes + 1) {
		if q := w.find(nil, func(q int32) bool { return w.cells[q].content < 0 }); q >= 0 {
			hole = q
		}
	}
	if hole >= 0 {
		w.carry(w.pathFrom(hole, nil))
	} else if links := w.chip.links[w.at[tokens[centre]]]; holes > 0 {
		w.do(hopOn(w.at[tokens[centre]], links[rng.IntN(len(links))].to))
	}
	return w.gather(tokens, centre, 0, nil)
}

// arenasOf returns the qubits of each group that is connected and needs no hole.
// A lone datum is in nobody's way, so its arena is left empty.
func (w *boardEditor) arenasOf(groups []group) []arena {
	arenas := make([]arena, len(groups))
	for i, g := range groups {
		if g.scratch {
			continue
		}
		if arenas[i] = (arena{}); len(g.data) == 1 {
			continue
		}
		for _, token := range g.data {
			arenas[i][w.at[token]] = true
		}
		w.start(w.at[g.data[0]])
		reached := 1
		for w.find(arenas[i].open, arenas[i].open) >= 0 {
			reached++
		}
		if reached < len(g.data) {
			arenas[i] = nil
		}
	}
	return arenas
}

// A group is a set of tokens that the final rotations join, with those gates.
type group struct {
	data    []int32
	gates   []gate
	scratch bool
}

// splitReadout sorts the final block into independent groups and the measurements of the data.
func splitReadout(r *routine, data int32) (groups []group, readouts []gate) {
	linked := partition.New(int(data) + r.scratch)
	root := func(token int32) int32 { return int32(linked.Find(int(token))) }
	for _, g := range r.gates {
		if g.tokens[1] != noToken {
			linked.Join(int(g.tokens[0]), int(g.tokens[1]))
		}
	}
	number := map[int32]int{}
	groupOf := func(token int32) *group {
		if _, ok := number[root(token)]; !ok {
			number[root(token)] = len(groups)
			groups = append(groups, group{})
		}
		return &groups[number[root(token)]]
	}
	for _, token := range r.data {
		of := groupOf(token)
		of.data = append(of.data, token)
	}
	for _, g := range r.gates {
		if g.op.Gate == circuit.Measure && g.tokens[0] < data {
			readouts = append(readouts, g)
			continue
		}
		of := groupOf(g.tokens[0])
		of.gates, of.scratch = append(of.gates, g), of.scratch || max(g.tokens[0], g.tokens[1]) >= data
	}
	return groups, readouts
}
