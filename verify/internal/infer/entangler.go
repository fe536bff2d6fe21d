package infer

import "slices"

// A preparation that entangles the data has no ancilla to mark its end. It is given all
// the first gates on the data alone, and lends the last ones to a step that needs them.

// setAsideEntangler takes all that comes first on the inputs alone for the preparation.
func (t *cutter) setAsideEntangler() {
	for position, role := range t.roles {
		wires := t.wiresOf(position)
		isNext := role == joining && !slices.ContainsFunc(wires, func(w int) bool {
			return !t.holds[w] || t.on[w][t.skip(w, t.taken[w], turning)] != position
		})
		if isNext {
			t.reclaim([]int{position})
		}
	}
}

// lendable returns the last gate of an entangling preparation if it joins only wires of the cone, or else -1.
// A step may begin with such gates.
func (t *cutter) lendable(c *cone) int {
	last := func(w int) int {
		if _, unbegun := t.unbegun[w]; !unbegun || t.taken[w] == 0 || !slices.Contains(c.wires, w) {
			return -1
		}
		return t.on[w][t.taken[w]-1]
	}
	for _, w := range c.wires {
		position := last(w)
		if position >= 0 && t.entangler[position] && !slices.ContainsFunc(t.wiresOf(position), func(other int) bool { return last(other) != position }) {
			return position
		}
	}
	return -1
}

// lend gives a gate of the preparation back, with the one-qubit gates before it.
func (t *cutter) lend(position int) {
	for _, w := range t.wiresOf(position) {
		for _, last := range slices.Backward(t.on[w][:t.taken[w]]) {
			if last != position && (!t.entangler[last] || t.roles[last] != turning) {
				break
			}
			t.entangler[last] = false
			t.taken[w]--
		}
	}
}

// reclaim undoes lend.
func (t *cutter) reclaim(lent []int) {
	for _, position := range slices.Backward(lent) {
		c := &cone{}
		t.extend(c, position, len(t.on))
		t.take(c)
		for _, taken := range c.ops {
			t.entangler[taken] = true
		}
	}
}
