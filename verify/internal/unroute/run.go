package unroute

import (
	"context"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

const (
	// maxSwap and maxBridge bound the two-qubit gates of a run on two qubits, and on three.
	maxSwap, maxBridge = 3, 10
	// near is how close a run must be to its replacement. The distance is counted in any case.
	near = 1e-6
	// noHole stands for the hole of a run that is replaced whatever its qubits hold.
	noHole = -1
)

// run is gates on a few qubits, which follow each other without a gap on each of those.
type run struct {
	qubits []int
	// hole is the index of a qubit that starts empty, or noHole.
	hole      int
	positions []int
	// ahead lists the operations after the run on each qubit.
	ahead [][]int
	// matrix is the product of the gates, those held back on the hole included.
	matrix matrix
	// place is the first gate on the last qubit to join.
	place int
}

// search looks for a run to replace, which begins with the next gate on both qubits.
func (r *rewriter) search(ctx context.Context, p, q int) {
	// Swaps come first, because the first two gates of one can be a move.
	pair := r.newRun(noHole, p, q)
	if r.grow(ctx, pair, maxSwap) {
		return
	}
	for hole, old := range pair.qubits {
		if r.empty[r.name[old]] && r.grow(ctx, r.newRun(hole, p, q), maxSwap) {
			return
		}
	}
	for _, ahead := range pair.ahead {
		ahead = ahead[r.singles(ahead):]
		if len(ahead) == 0 || !r.isFree(ahead[0], 2) {
			continue
		}
		for _, third := range r.Circuit.Ops[ahead[0]].Qubits {
			if third == p || third == q {
				continue
			}
			bridge := r.newRun(noHole, p, q, third)
			from, _ := slices.BinarySearch(r.ahead[third], ahead[0])
			if bridge.ahead[2], bridge.place = r.ahead[third][from:], ahead[0]; r.grow(ctx, bridge, maxBridge) {
				r.bridged = true
				return
			}
		}
	}
}

func (r *rewriter) newRun(hole int, qubits ...int) *run {
	n := &run{qubits: qubits, hole: hole, matrix: identity(len(qubits)), place: r.ahead[qubits[0]][0]}
	for _, q := range qubits {
		n.ahead = append(n.ahead, r.ahead[q])
	}
	if hole != noHole {
		n.matrix.apply([]complex128{1, 0, 0, 0}, hole)
		for _, op := range r.held[r.name[qubits[hole]]] {
			n.matrix.apply(op.Matrix().Data, hole)
		}
	}
	return n
}

// isFree reports whether the operation is a plain gate on so many qubits, and in no run yet.
func (r *rewriter) isFree(position, qubits int) bool {
	return !r.replaced[position] && isPlain(&r.Circuit.Ops[position], qubits)
}

// singles counts the free one-qubit gates at the head of a list.
func (r *rewriter) singles(positions []int) (count int) {
	for count < len(positions) && r.isFree(positions[count], 1) {
		count++
	}
	return count
}

// grow adds up to so many two-qubit gates to the run, and reports whether it was replaced on the way.
func (r *rewriter) grow(ctx context.Context, n *run, joints int) bool {
	for range joints {
		if !r.addJoint(n) {
			return false
		}
		if !r.surroundsPlace(n) {
			continue
		}
		if s := n.guess(); s != nil && r.accept(ctx, n, s) {
			return true
		}
	}
	return false
}

// addJoint adds a two-qubit gate that can come next, with the one-qubit gates before it.
func (r *rewriter) addJoint(n *run) bool {
	var next [3]int
	for i, ahead := range n.ahead {
		if next[i] = -1 - i; r.singles(ahead) < len(ahead) {
			next[i] = ahead[r.singles(ahead)]
		}
	}
	for i, position := range next[:len(n.qubits)] {
		if !slices.Contains(next[:i], position) || !r.isFree(position, 2) {
			continue
		}
		qubits := r.Circuit.Ops[position].Qubits
		pair := [2]int{slices.Index(n.qubits, qubits[0]), slices.Index(n.qubits, qubits[1])}
		for _, k := range pair {
			count := r.singles(n.ahead[k])
			turn := identity(1)
			for _, single := range n.ahead[k][:count] {
				turn.apply(r.matrixOf(single), 0)
			}
			n.matrix.apply(turn.entries, k)
			n.positions, n.ahead[k] = append(n.positions, n.ahead[k][:count]...), n.ahead[k][count+1:]
		}
		n.matrix.apply(r.matrixOf(position), pair[:]...)
		n.positions = append(n.positions, position)
		return true
	}
	return false
}

func (r *rewriter) matrixOf(position int) []complex128 {
	if r.matrices[position] == nil {
		r.matrices[position] = r.Circuit.Ops[position].Matrix().Data
	}
	return r.matrices[position]
}

// surroundsPlace reports whether the run has reached its place on every qubit. It has begun
// there on each, so writing it all at that place then keeps the order of the operations.
func (r *rewriter) surroundsPlace(n *run) bool {
	for i, q := range n.qubits {
		if passed := len(r.ahead[q]) - len(n.ahead[i]); passed == 0 || r.ahead[q][passed-1] < n.place {
			return false
		}
	}
	return true
}

// accept checks a replacement, and if it is near enough, lets it take the run's place.
func (r *rewriter) accept(ctx context.Context, n *run, s *replacement) bool {
	var ops []circuit.Op
	if n.hole != noHole {
		for _, op := range r.held[r.name[n.qubits[n.hole]]] {
			ops = append(ops, op.Renumbered(func(int) int { return n.hole }, nil))
		}
	}
	for _, position := range n.positions {
		ops = append(ops, r.Circuit.Ops[position].Renumbered(func(q int) int { return slices.Index(n.qubits, q) }, nil))
	}
	distance, err := s.distance(ctx, ops)
	if err != nil || !(distance <= near) {
		return false
	}
	for _, position := range n.positions {
		r.replaced[position] = true
	}
	r.due[n.place], r.rounding = s, r.rounding+distance
	return true
}

// replacement is gates on a run's qubits, after which qubit i goes by the name of qubit to[i].
type replacement struct {
	qubits, to []int
	hole       int
	// turns has a gate for each qubit, as a debt. The joint gate, if any, is on two others than the bystander.
	turns [][3]float64
	joint *circuit.Op
}

// gates lists the gates, or with undo their inverses. They act on different qubits.
func (s *replacement) gates(undo bool) (ops []circuit.Op) {
	for i, turn := range s.turns {
		ops = ledger.Pay(ops, i, turn, undo)
	}
	switch {
	case s.joint == nil:
		return ops
	case undo:
		return append(ops, ledger.Unitary(linalg.Dagger(s.joint.Matrix()), s.joint.Qubits...))
	}
	return append(ops, *s.joint)
}

// distance bounds that between the operations and the replacement. The hole starts at 0, and any other qubit in any state.
func (s *replacement) distance(ctx context.Context, ops []circuit.Op) (float64, error) {
	for _, op := range s.gates(true) {
		ops = append(ops, op.Renumbered(func(i int) int { return s.to[i] }, nil))
	}
	inputs, outputs, nothing := ledger.Span(0, len(s.to)), s.to, linalg.Identity(1<<len(s.to)).Data
	if s.hole != noHole {
		inputs, outputs, nothing = []int{1 - s.hole}, []int{s.to[s.hole], s.to[1-s.hole]}, []complex128{0: 1, 3: 1, 7: 0}
	}
	dilation, err := local.Dilate(ctx, ops, inputs)
	if err != nil {
		return 0, err
	}
	return dilation.Distance(ctx, outputs, local.Channel{Inputs: len(inputs), Kraus: [][]complex128{nothing}})
}
