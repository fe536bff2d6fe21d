package unroute

import (
	"context"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/local"
)

const (
	// maxJoints is the number of two-qubit gates that a swap may take.
	maxJoints = 3
	// near is how close a run must be to a swap to be worth checking.
	near = 1e-6
	// noHole stands for the hole of a run that swaps whatever its qubits hold.
	noHole = -1
)

// run is operations that follow each other on two qubits, which it numbers 0 and 1.
type run struct {
	qubits    [2]int
	positions []int
	// lengths gives the number of positions up to each two-qubit gate.
	lengths []int
}

// runOn returns the run that begins with the next operation on both qubits.
func (r *rewriter) runOn(p, q int) run {
	found := run{qubits: [2]int{p, q}}
	ops, ahead := r.Circuit.Ops, [2][]int{r.ahead[p], r.ahead[q]}
	for len(found.lengths) < maxJoints {
		for i := range ahead {
			for len(ahead[i]) > 0 && isPlain(&ops[ahead[i][0]], 1) {
				found.positions, ahead[i] = append(found.positions, ahead[i][0]), ahead[i][1:]
			}
		}
		if len(ahead[0]) == 0 || len(ahead[1]) == 0 || ahead[0][0] != ahead[1][0] || !isPlain(&ops[ahead[0][0]], 2) {
			break
		}
		found.positions = append(found.positions, ahead[0][0])
		found.lengths, ahead = append(found.lengths, len(found.positions)), [2][]int{ahead[0][1:], ahead[1][1:]}
	}
	return found
}

// replaceRun replaces a swap or a move that begins with the next gate on both qubits, if there is one.
func (r *rewriter) replaceRun(ctx context.Context, p, q int) bool {
	found := r.runOn(p, q)
	// Swaps come first, because the first two gates of one can be a move.
	for _, hole := range []int{noHole, 0, 1} {
		if hole != noHole && !r.empty[r.name[found.qubits[hole]]] {
			continue
		}
		for _, length := range found.lengths {
			if r.replace(ctx, found.qubits, found.positions[:length], hole) {
				return true
			}
		}
	}
	return false
}

// replace tries the operations as a swap, or as a move onto the hole.
func (r *rewriter) replace(ctx context.Context, qubits [2]int, positions []int, hole int) bool {
	first := &r.Circuit.Ops[positions[0]]
	if len(positions) == 1 && (first.Gate == circuit.CZ || first.Gate == circuit.CX || first.Gate == circuit.ECR) {
		return false // a shortcut for most gates
	}
	var ops []circuit.Op
	if hole != noHole {
		for _, op := range r.held[r.name[qubits[hole]]] {
			ops = append(ops, op.Renumbered(func(int) int { return hole }, nil))
		}
	}
	for _, position := range positions {
		ops = append(ops, r.Circuit.Ops[position].Renumbered(func(q int) int { return slices.Index(qubits[:], q) }, nil))
	}
	turns, isSwap := factor(ops, hole)
	if !isSwap {
		return false
	}
	distance, err := check(ctx, ops, turns, hole)
	if err != nil || !(distance <= near) {
		return false
	}
	r.rounding += distance
	for _, position := range positions {
		r.replaced[position] = true
	}
	for i, old := range qubits {
		q := r.name[old]
		if i == hole {
			r.held[q] = r.held[q][:0]
		}
		for _, op := range ledger.Pay(nil, q, turns[i], false) {
			op.Line = first.Line
			r.write(op)
		}
	}
	r.name[qubits[0]], r.name[qubits[1]] = r.name[qubits[1]], r.name[qubits[0]]
	return true
}

// check bounds the distance between the operations and the turns followed by a swap.
// The hole starts at 0, and any other qubit in any state.
func check(ctx context.Context, ops []circuit.Op, turns [2][3]float64, hole int) (float64, error) {
	ops = ledger.Pay(ledger.Pay(ops, 1, turns[0], true), 0, turns[1], true)
	inputs, outputs, identity := []int{0, 1}, []int{1, 0}, []complex128{0: 1, 5: 1, 10: 1, 15: 1}
	if hole != noHole {
		inputs, outputs, identity = []int{1 - hole}, []int{1 - hole, hole}, []complex128{0: 1, 3: 1, 7: 0}
	}
	dilation, err := local.Dilate(ctx, ops, inputs)
	if err != nil {
		return 0, err
	}
	return dilation.Distance(ctx, outputs, local.Channel{Inputs: len(inputs), Kraus: [][]complex128{identity}})
}

// factor guesses the gate on each qubit that, with a swap after them, would make the operations.
func factor(ops []circuit.Op, hole int) (turns [2][3]float64, isSwap bool) {
	m := product(ops, hole)
	m[1], m[2] = m[2], m[1]
	top, left := 0, 0
	for i := range 16 {
		if size(m[i/4][i%4]) > size(m[top][left]) {
			top, left = i/4, i%4
		}
	}
	// part returns an entry of the factor on the qubit with the given bit of the index.
	part := func(bit, row, col int) complex128 { return m[top&^bit|row&bit][left&^bit|col&bit] }
	for i := range 16 {
		if row, col := i/4, i%4; !(size(part(2, row, col)*part(1, row, col)-m[row][col]*m[top][left]) <= near*near) {
			return turns, false
		}
	}
	for i, bit := range []int{2, 1} {
		scale := complex128(1)
		if i != hole {
			scale = cmplx.Sqrt(part(bit, 0, 0)*part(bit, bit, bit) - part(bit, 0, bit)*part(bit, bit, 0))
		}
		turns[i] = ledger.Angles(part(bit, 0, 0)/scale, part(bit, bit, 0)/scale)
	}
	return turns, true
}

// product multiplies the operations out. The columns in which the hole is 1 are zero.
func product(ops []circuit.Op, hole int) (m [4][4]complex128) {
	for i := range m {
		if hole == noHole || i&(2>>hole) == 0 {
			m[i][i] = 1
		}
	}
	for _, op := range ops {
		offsets := []int{0, 2 >> op.Qubits[0]}
		if len(op.Qubits) == 2 {
			offsets = []int{0, 2 >> op.Qubits[1], offsets[1], 3}
		}
		var next [4][4]complex128
		for i, v := range op.Matrix().Data {
			for base := 0; base < 4 && v != 0; base++ {
				if base&offsets[len(offsets)-1] == 0 {
					for col, entry := range m[base|offsets[i%len(offsets)]] {
						next[base|offsets[i/len(offsets)]][col] += v * entry
					}
				}
			}
		}
		m = next
	}
	return m
}

func size(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
