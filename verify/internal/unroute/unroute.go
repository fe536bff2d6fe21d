// Package unroute takes the routing out of a circuit. A run of gates that only
// exchanges two qubits, moves one onto an empty neighbour, or reaches across a
// bystander gives way to smaller gates and a change of names. A proof trusts this package: each replacement is
// checked in package local, and its error is added to the circuit's rounding.
package unroute

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// rewriter writes the new circuit, whose qubit i is the one that starts as the old qubit i. Any further ones start at 0.
type rewriter struct {
	*ledger.Claim
	// ahead lists, for each old qubit, the positions of the operations still to come.
	ahead [][]int
	// replaced marks the operations that give way, and due gives the replacement to write at a position.
	replaced []bool
	due      map[int]*replacement
	// bridged says that a run on three qubits was replaced, which can bring others to light.
	bridged bool
	// matrices holds those of the old gates that are still ahead, once they have been needed.
	matrices [][]complex128
	// tested marks the old bits that some condition reads.
	tested []bool
	// name and bitName give the new number of each old qubit and bit.
	name, bitName []int
	bits          int
	// empty says that a new qubit was at 0 before the gates that are held back on it.
	empty []bool
	held  [][]circuit.Op
	// joined marks the new qubits that have shared a gate with another.
	joined []bool
	// mayResetData says that the protocol has local operations.
	mayResetData bool
	// firstJoined gives the new name of an old qubit at the first gate that joined it to another and was kept.
	firstJoined map[int]int
	// lastOn gives the position of the last operation on each old wire.
	lastOn   []int
	ops      []circuit.Op
	rounding float64
}

// Rewrite returns the same claim about a circuit without routing or barriers, in
// which no bit is overwritten. It also returns the old qubit on which each new one ends, or -1.
//
// With late, the inputs are taken to be where a routed preparation leaves the data. That is
// only for a circuit that prepares, in which every qubit starts at 0.
func Rewrite(ctx context.Context, claim *ledger.Claim, late bool) (*ledger.Claim, []int, error) {
	const maxPasses = 6
	origins := ledger.Span(0, claim.Circuit.Qubits)
	for pass := range maxPasses {
		r := newRewriter(claim, late && pass == 0)
		var ends []int
		if claim, ends = r.rewrite(ctx); late && pass == 0 {
			claim.Inputs = r.arrivals()
		}
		for q, old := range ends {
			if old >= 0 {
				ends[q] = origins[old]
			}
		}
		if origins = ends; !r.bridged {
			break
		}
	}
	return claim, origins, ctx.Err()
}

// rewrite is one pass of Rewrite.
func (r *rewriter) rewrite(ctx context.Context) (*ledger.Claim, []int) {
	claim, c := r.Claim, r.Circuit
	measured := map[[2]int]int{} // the new name of an old qubit when it was last measured into a bit's wire
	for position := range c.Ops {
		op := &c.Ops[position]
		if op.Gate == circuit.Barrier {
			continue
		}
		if !r.replaced[position] && isPlain(op, 2) && ctx.Err() == nil {
			r.search(ctx, op.Qubits[0], op.Qubits[1])
		}
		if !r.replaced[position] {
			r.copy(position)
		} else if due := r.due[position]; due != nil {
			r.substitute(due, op.Line)
			delete(r.due, position)
		}
		if op.Gate == circuit.Measure {
			measured[[2]int{op.Qubits[0], c.Qubits + op.Bit}] = r.name[op.Qubits[0]]
		}
		r.pass(position)
	}
	ends := slices.Repeat([]int{-1}, len(r.empty))
	for old, q := range r.name {
		r.release(q)
		ends[q] = old
	}
	changed := *claim
	changed.Circuit = &circuit.Circuit{
		Qubits: len(ends), Physical: c.Physical, Registers: []circuit.Register{{Name: "c", Size: r.bits}},
		Ops: r.ops, Rounding: c.Rounding + r.rounding,
	}
	changed.Outputs, changed.Results = slices.Clone(claim.Outputs), slices.Clone(claim.Results)
	for datum, old := range claim.Outputs {
		changed.Outputs[datum] = r.name[old]
	}
	for datum, w := range claim.Results {
		if q, isMeasured := measured[[2]int{claim.Outputs[datum], w}]; isMeasured {
			changed.Outputs[datum] = q
		}
		changed.Results[datum] = len(ends) + r.bitName[w-c.Qubits]
	}
	return &changed, ends
}

// arrivals returns the new qubit that each input was at its first gate with another, if those all differ.
func (r *rewriter) arrivals() []int {
	inputs := slices.Clone(r.Inputs)
	for datum, old := range inputs {
		if q, wasJoined := r.firstJoined[old]; wasJoined {
			inputs[datum] = q
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(inputs)))) < len(inputs) {
		return r.Inputs
	}
	return inputs
}

func newRewriter(claim *ledger.Claim, allEmpty bool) *rewriter {
	c := claim.Circuit
	r := &rewriter{
		Claim: claim, ahead: make([][]int, c.Qubits),
		replaced: make([]bool, len(c.Ops)), due: map[int]*replacement{}, firstJoined: map[int]int{}, joined: make([]bool, c.Qubits),
		mayResetData: slices.ContainsFunc(claim.Steps, func(s schedule.Step) bool { return s.Kind == schedule.OneNode }), matrices: make([][]complex128, len(c.Ops)),
		name: ledger.Span(0, c.Qubits), bitName: ledger.Span(0, c.Bits()), bits: c.Bits(),
		empty: slices.Repeat([]bool{true}, c.Qubits), held: make([][]circuit.Op, c.Qubits),
		lastOn: slices.Repeat([]int{-1}, claim.Wires()), ops: make([]circuit.Op, 0, len(c.Ops)), tested: make([]bool, c.Bits()),
	}
	for _, q := range claim.Inputs {
		r.empty[q] = allEmpty
	}
	for position := range c.Ops {
		if op := &c.Ops[position]; op.Gate != circuit.Barrier {
			for _, q := range op.Qubits {
				r.ahead[q] = append(r.ahead[q], position)
			}
			for _, bit := range op.If.Reads() {
				r.tested[bit] = true
			}
		}
	}
	return r
}

// isPlain reports whether the operation is a gate on so many qubits, under no condition.
func isPlain(op *circuit.Op, qubits int) bool {
	return op.If == nil && op.Gate.IsUnitary() && len(op.Qubits) == qubits
}

// pass moves beyond an old operation.
func (r *rewriter) pass(position int) {
	var space [4]int
	r.matrices[position] = nil
	for _, w := range r.WiresOf(space[:0], position) {
		if r.lastOn[w] = position; w < r.Circuit.Qubits {
			r.ahead[w] = r.ahead[w][1:]
		}
	}
}

// copy writes an old operation under the new names.
func (r *rewriter) copy(position int) {
	op := r.Circuit.Ops[position]
	isFlip := r.completesReset(&op)
	if isFlip {
		op = circuit.Op{Gate: circuit.Reset, Qubits: op.Qubits, Line: op.Line}
		r.rounding += local.FlipError
	}
	if op.Gate == circuit.Reset && op.If == nil && r.isSpentAncilla(op.Qubits[0], isFlip) {
		// With a new qubit in its place, the steps that share an ancilla need not wait for each other.
		r.release(r.name[op.Qubits[0]])
		r.name[op.Qubits[0]] = len(r.empty)
		r.empty, r.joined, r.held = append(r.empty, true), append(r.joined, false), append(r.held, nil)
		return
	}
	for i := 0; i < len(op.Qubits) && len(op.Qubits) > 1; i++ {
		if _, wasJoined := r.firstJoined[op.Qubits[i]]; !wasJoined {
			r.firstJoined[op.Qubits[i]] = r.name[op.Qubits[i]]
		}
	}
	if op.Gate == circuit.Measure && op.If == nil {
		r.bitName[op.Bit] = r.bits
		r.bits++
	}
	r.write(op.Renumbered(func(q int) int { return r.name[q] }, func(bit int) int { return r.bitName[bit] }))
}

// isSpentAncilla guesses whether an old qubit that is about to be reset holds no datum. Either answer is sound.
func (r *rewriter) isSpentAncilla(q int, isFlip bool) bool {
	if r.lastOn[q] < 0 {
		return false
	}
	last := &r.Circuit.Ops[r.lastOn[q]]
	isCoin := last.Gate == circuit.Measure && r.tested[last.Bit] && !isFlip
	return isCoin || r.joined[r.name[q]] && !r.mayResetData
}

// completesReset reports whether the operation flips a qubit that has just been measured as 1.
func (r *rewriter) completesReset(op *circuit.Op) bool {
	if op.If == nil || len(op.Qubits) != 1 {
		return false
	}
	before := r.lastOn[op.Qubits[0]]
	return before >= 0 && local.IsFlip(&r.Circuit.Ops[before], op) && r.lastOn[r.Circuit.Qubits+op.If.Bits[0]] == before
}

// substitute writes a replacement, and renames its qubits.
func (r *rewriter) substitute(s *replacement, line int32) {
	var names []int
	for _, old := range s.qubits {
		names = append(names, r.name[old])
	}
	if s.hole != noHole {
		r.held[names[s.hole]] = nil
	}
	for _, op := range s.gates(false) {
		op.Line = line
		r.write(op.Renumbered(func(i int) int { return names[i] }, nil))
	}
	for i, to := range s.to {
		r.name[s.qubits[to]] = names[i]
	}
}

// write adds a new operation. Gates on an empty qubit wait, since a move may take their place.
func (r *rewriter) write(op circuit.Op) {
	if isPlain(&op, 1) && r.empty[op.Qubits[0]] {
		r.held[op.Qubits[0]] = append(r.held[op.Qubits[0]], op)
		return
	}
	for _, q := range op.Qubits {
		r.release(q)
		r.empty[q], r.joined[q] = op.Gate == circuit.Reset && op.If == nil, r.joined[q] || len(op.Qubits) > 1
	}
	r.ops = append(r.ops, op)
}

func (r *rewriter) release(q int) {
	r.ops, r.held[q] = append(r.ops, r.held[q]...), r.held[q][:0]
}
