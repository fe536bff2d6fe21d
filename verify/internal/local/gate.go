package local

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// GateError bounds, in the operator norm, how far the matrix that the gate table
// computes is from the gate's true unitary.
func GateError(op *circuit.Op) float64 {
	if op.Gate == circuit.Unitary {
		return Defect(op.Operators.Matrices[0])
	}
	return float64(op.Gate.Roundoff()) * Unit
}

// Defect bounds the distance from m to the nearest unitary.
func Defect(m linalg.Matrix) float64 {
	total := 0.0
	for i, v := range linalg.Mul(linalg.Dagger(m), m).Data {
		if i%(m.Dim+1) == 0 {
			v--
		}
		total += square(v)
	}
	return math.Sqrt(total) + 4*float64(m.Dim*m.Dim)*Unit
}

// entry is a matrix element that is not zero.
type entry struct {
	row, col int
	value    complex128
}

// gate is a unitary operation, ready for any branch.
type gate struct {
	controls, targets []int
	entries           []entry
	// exact says that the entries are 1, -1, i or -i, so that products need no rounding.
	exact bool
	plain bool
}

func newGate(op *circuit.Op, plain bool) gate {
	controls, targets, m := op.Split()
	g := gate{controls: controls, targets: targets, entries: make([]entry, 0, len(m.Data)), exact: true, plain: plain}
	for i, v := range m.Data {
		if v != 0 {
			g.entries = append(g.entries, entry{i / m.Dim, i % m.Dim, v})
			g.exact = g.exact && (v == 1 || v == -1 || v == 1i || v == -1i)
		}
	}
	g.exact = g.exact && len(g.entries) == m.Dim
	return g
}

// apply multiplies the branch by the gate.
func (b *branch) apply(g *gate) {
	for _, w := range g.controls {
		if !slices.Contains(b.live, w) && !b.bit(w) {
			return
		}
	}
	var offsetSpace [8]int
	offsets := append(offsetSpace[:0], 0)
	for _, w := range slices.Backward(g.targets) {
		b.wake(w)
		for _, offset := range offsets {
			offsets = append(offsets, offset|b.mask(w))
		}
	}
	controls := 0
	for _, w := range g.controls {
		controls |= b.mask(w)
	}
	fixed := controls | offsets[len(offsets)-1]
	if g.plain && len(g.targets) == 1 {
		b.applyPlain(g, controls, offsets[1])
		return
	}
	var oldSpace [8]wide
	old := append(oldSpace[:0], make([]wide, len(offsets))...)
	for free := 0; free < len(b.amps); free = ((free | fixed) + 1) &^ fixed {
		amps, empty := b.amps[free|controls:], true
		for i, offset := range offsets {
			old[i], amps[offset] = amps[offset], wide{}
			empty = empty && old[i] == wide{}
		}
		if empty {
			continue
		}
		for _, e := range g.entries {
			switch to, from := &amps[offsets[e.row]], &old[e.col]; {
			case g.plain:
				to.hi += e.value * from.hi
			case g.exact:
				*to = wide{e.value * from.hi, e.value * from.lo}
			default:
				*to = to.plus(e.value, *from)
			}
		}
	}
}

// applyPlain is apply for one target in ordinary arithmetic, where most of the time goes.
func (b *branch) applyPlain(g *gate, controls, target int) {
	var m [2][2]complex128
	for _, e := range g.entries {
		m[e.row][e.col] = e.value
	}
	fixed := controls | target
	run := fixed & -fixed
	for free := 0; free < len(b.amps); free = ((free | fixed | (run - 1)) + 1) &^ fixed {
		zeros := b.amps[free|controls:][:run]
		ones := b.amps[free|fixed:][:len(zeros)]
		for i := range zeros {
			p, q := zeros[i].hi, ones[i].hi
			zeros[i].hi, ones[i].hi = m[0][0]*p+m[0][1]*q, m[1][0]*p+m[1][1]*q
		}
	}
}

// fuse multiplies out each run of gates on one qubit, and bounds the error of that in the operator norm.
func fuse(ops []circuit.Op) (fused []circuit.Op, drift float64) {
	open := map[int]int{} // for each qubit, the place in fused of a run that can go on
	for _, op := range ops {
		single := isSingle(&op)
		if single {
			if at, goesOn := open[op.Qubits[0]]; goesOn {
				drift += GateError(&op) + GateError(&fused[at]) + 8*Unit
				product := linalg.Mul(op.Matrix(), fused[at].Matrix())
				fused[at] = circuit.Op{Gate: circuit.Unitary, Qubits: op.Qubits, Operators: &circuit.Operators{Matrices: []circuit.Matrix{product}}}
				continue
			}
		}
		for _, q := range op.Qubits {
			if delete(open, q); single {
				open[q] = len(fused)
			}
		}
		fused = append(fused, op)
	}
	return fused, drift
}
