package plan

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

// A block stays within these limits, so that fusing costs little beside running.
const (
	maxLegs    = 9
	maxBits    = 8
	maxEntries = 1 << 14
	// fewTerms is how many terms keep the basis that the circuit gave them.
	fewTerms = 8
)

const (
	// roundoff is the largest amplitude that counts as 0 when a qubit is found in a known state.
	roundoff = 1e-13
	// noWeight is the squared norm below which an operator is rounding error.
	noWeight = 1e-28
)

// leg is one bit of the index of a term: a line as it entered the block, or as it is now.
type leg struct {
	line  *line
	input bool
}

// term is a Kraus operator as a vector over the legs, with the values of the block's bits.
type term struct {
	entries []complex128
	values  uint64
}

// release records that a qubit left the block in a known state, after so many nodes.
type release struct {
	line  *line
	state [2]complex128
	after int
}

// block is the instrument that some nodes make together. Its methods never write
// to what its slices already hold, so a copy is a snapshot to return to.
type block struct {
	nodes    []*node
	legs     []leg
	terms    []term
	bits     []*line
	released []release
	// traced says that a qubit has been traced out, or reset by feedback.
	traced bool
}

func newBlock() block { return block{terms: []term{{entries: []complex128{1}}}} }

// position returns the leg on which a qubit now is, or -1.
func (b *block) position(l *line) int { return slices.Index(b.legs, leg{line: l}) }

func (b *block) cell(l *line) int { return slices.Index(b.bits, l) }

func (b *block) lines(input bool) []*line {
	var lines []*line
	for _, g := range b.legs {
		if g.input == input {
			lines = append(lines, g.line)
		}
	}
	return lines
}

func (b *block) shape() (inputs, outputs int) {
	for _, g := range b.legs {
		if g.input {
			inputs++
		}
	}
	return inputs, len(b.legs) - inputs
}

// awaited counts the block's bits that a later node needs.
func (b *block) awaited() int {
	count := 0
	for _, l := range b.bits {
		if l != nil && l.pending() {
			count++
		}
	}
	return count
}

// known returns the state of a qubit outside the block, if it is known.
func (b *block) known(l *line) ([2]complex128, bool) {
	for _, r := range slices.Backward(b.released) {
		if r.line == l {
			return r.state, true
		}
	}
	return l.known, !l.stored()
}

// fits reports whether the block can take the node.
func (b *block) fits(n *node) bool {
	legs, bits, terms := len(b.legs), len(b.bits), len(b.terms)
	for _, l := range n.lines {
		switch _, known := b.known(l); {
		case l.isBit && l.stored():
			return false
		case l.isBit && b.cell(l) < 0:
			bits++
		case l.isBit || b.position(l) >= 0:
		case known:
			legs++
		default:
			legs += 2
		}
	}
	if n.op.Operators != nil {
		terms *= len(n.op.Operators.Matrices)
	} else if !n.op.Gate.IsUnitary() {
		terms *= 2
	}
	return legs <= maxLegs && bits <= maxBits && terms<<legs <= maxEntries
}

// take applies a node that fits and has been marked as scheduled. A literal
// block lets go of no qubit that the node itself brought in.
func (b *block) take(n *node, literal bool) {
	b.nodes = append(b.nodes, n)
	present := len(b.legs)
	for _, l := range n.lines {
		if l.isBit && b.cell(l) < 0 {
			b.bits = append(slices.Clip(b.bits), l)
		} else if !l.isBit && b.position(l) < 0 {
			b.open(l)
		}
	}
	earlier := b.legs[:present]
	b.apply(n)
	for _, l := range n.lines {
		entered := !slices.Contains(earlier, leg{line: l})
		switch {
		case l.isBit && l.finished():
			b.forget(l)
		case l.isBit:
		case l.finished():
			b.trace(l)
		case entered && literal, !entered && n.plain() && len(n.lines) == 1:
		case b.release(l):
			b.traced = b.traced || n.op.If != nil && !entered
		}
	}
	if !n.plain() || len(b.terms) > fewTerms {
		b.compress(fewTerms)
	}
}

// open brings a qubit in: in its state if that is known, and else as an input.
func (b *block) open(l *line) {
	factor := []complex128{1, 0, 0, 1}
	b.legs = append(slices.Clip(b.legs), leg{line: l})
	if state, known := b.known(l); known {
		factor = state[:]
	} else {
		b.legs = append(b.legs, leg{line: l, input: true})
	}
	b.rewrite(func(t term, out []term) []term {
		entries := make([]complex128, 0, len(factor)*len(t.entries))
		for _, f := range factor {
			for _, z := range t.entries {
				entries = append(entries, f*z)
			}
		}
		return append(out, term{entries, t.values})
	})
}

// rewrite replaces each term with those that change appends, and drops any that vanish.
func (b *block) rewrite(change func(t term, out []term) []term) {
	var out []term
	for _, t := range b.terms {
		out = change(t, out)
	}
	b.terms = slices.DeleteFunc(out, func(t term) bool { return ket.Weight(t.entries) < noWeight })
}

func (b *block) apply(n *node) {
	cases, controls := n.cases(b.cell)
	positions := make([]int, len(n.op.Qubits))
	for i, l := range n.qubits() {
		positions[i] = b.position(l)
	}
	b.rewrite(func(t term, out []term) []term {
		outcomes := outcomesFor(cases, func(cell int) bool { return t.values>>cell&1 == 1 })
		if outcomes == nil {
			return append(out, t)
		}
		for _, o := range outcomes {
			next := term{slices.Clone(t.entries), t.values}
			ket.Gate{Controls: ket.Mask(positions[:controls]), Targets: positions[controls:], Matrix: o.Matrix}.Apply(next.entries)
			if writes(n.op) {
				cell := b.cell(n.lineOf(n.op.Bit))
				next.values = t.values&^(1<<cell) | o.Values<<cell
			}
			out = append(out, next)
		}
		return out
	})
}

func (b *block) forget(l *line) {
	cell := b.cell(l)
	b.bits = slices.Delete(slices.Clone(b.bits), cell, cell+1)
	b.rewrite(func(t term, out []term) []term {
		return append(out, term{t.entries, t.values>>(cell+1)<<cell | t.values&(1<<cell-1)})
	})
}

func (b *block) trace(l *line) {
	b.contract(l, [2]complex128{1, 0}, [2]complex128{0, 1})
	b.traced = true
}

// contract removes a qubit's leg, leaving a term for its overlap with each of the states.
func (b *block) contract(l *line, states ...[2]complex128) {
	position := b.position(l)
	bit := 1 << position
	b.legs = slices.Delete(slices.Clone(b.legs), position, position+1)
	b.rewrite(func(t term, out []term) []term {
		for _, s := range states {
			entries := make([]complex128, 0, len(t.entries)/2)
			for i := 0; i < len(t.entries); i = ket.Next(i, bit) {
				entries = append(entries, cmplx.Conj(s[0])*t.entries[i]+cmplx.Conj(s[1])*t.entries[i|bit])
			}
			out = append(out, term{entries, t.values})
		}
		return out
	})
}

// release lets a qubit go if it is in one pure state whatever the inputs and the outcome.
func (b *block) release(l *line) bool {
	bit := 1 << b.position(l)
	var state [2]complex128
	heaviest := 0.0
	for _, t := range b.terms {
		for i := 0; i < len(t.entries); i = ket.Next(i, bit) {
			if w := ket.Abs2(t.entries[i]) + ket.Abs2(t.entries[i|bit]); w > heaviest {
				state, heaviest = [2]complex128{t.entries[i], t.entries[i|bit]}, w
			}
		}
	}
	for v, z := range state {
		// Left in, rounding error would grow from one use of a clean qubit to the next.
		if state[v] = z / complex(math.Sqrt(heaviest), 0); ket.Abs2(state[v]) < noWeight {
			state[v] = 0
		}
	}
	for _, t := range b.terms {
		for i := 0; i < len(t.entries); i = ket.Next(i, bit) {
			if ket.Abs2(t.entries[i]*state[1]-t.entries[i|bit]*state[0]) > roundoff*roundoff {
				return false
			}
		}
	}
	b.contract(l, state)
	b.released = append(b.released, release{l, state, len(b.nodes)})
	return true
}

// records returns the terms in groups that record the same values, and so may be remixed.
func (b *block) records() [][]term {
	var groups [][]term
	for _, t := range b.terms {
		i := slices.IndexFunc(groups, func(g []term) bool { return g[0].values == t.values })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], t)
	}
	return groups
}

// compress remixes each record of more than the given number of terms, if that leaves fewer.
func (b *block) compress(above int) {
	if len(b.terms) <= above {
		return
	}
	var terms []term
	for _, group := range b.records() {
		var vectors [][]complex128
		for _, t := range group {
			vectors = append(vectors, slices.Clone(t.entries))
		}
		if len(group) > above {
			vectors, _ = ket.Compress(context.Background(), 1, vectors) // it fails only when its context ends
		}
		if len(vectors) == len(group) {
			terms = append(terms, group...)
			continue
		}
		for _, v := range vectors {
			terms = append(terms, term{v, group[0].values})
		}
	}
	b.terms = terms
}
