package gadget

import "github.com/qgossip/qgossip/circuit"

// Mixture is how a Coin loses its coherence.
type Mixture string

// The mixtures. The nodes see the same channel under each.
const (
	Measure Mixture = "measure" // the ancilla is measured
	Purify  Mixture = "purify"  // it is copied to a spare wire, which is discarded
	None    Mixture = "none"    // it stays pure
)

// Coin takes the ancilla from 0 to the populations (1-α, α). Measure writes the
// classical bit. Purify takes the spare wire, which must be in 0 and linked to a.
func Coin(alpha float64, mixture Mixture, a, spare, bit int) []circuit.Op {
	ops := []circuit.Op{circuit.RY.On(a).With(2 * angle(alpha, false))}
	switch mixture {
	case Measure:
		ops = append(ops, circuit.Measure.On(a).Into(bit))
	case Purify:
		ops = append(ops, circuit.CX.On(a, spare))
	}
	return ops
}

// CSwap is the Fredkin gate as one operation.
func CSwap(a, j, k int) []circuit.Op { return []circuit.Op{circuit.CSwap.On(a, j, k)} }

// CSwapTriangle is the Fredkin gate in seven CX gates on wires that are all linked.
func CSwapTriangle(a, j, k int) []circuit.Op { return cswapTriangleForm.on(0, a, j, k) }

// CSwapLine is the Fredkin gate in nine CX gates on the links a-j and j-k.
func CSwapLine(a, j, k int) []circuit.Op { return cswapLineForm.on(0, a, j, k) }

// SwapIf swaps two wires if the bit is 1, as one operation.
func SwapIf(bit, j, k int) []circuit.Op { return when(bit, []circuit.Op{circuit.Swap.On(j, k)}) }

// SwapIfLinked swaps two linked wires if the bit is 1, in three CX gates.
func SwapIfLinked(bit, j, k int) []circuit.Op { return when(bit, Swap(j, k)) }

func when(bit int, ops []circuit.Op) []circuit.Op {
	condition := &circuit.Condition{Bits: []int{bit}, Value: 1}
	for i := range ops {
		ops[i].If = condition
	}
	return ops
}

// A swap is a sign on the singlet, so a Fredkin gate is a CCZ between two changes
// to the Bell basis. The CCZ is a t or tdg on each parity of the three wires, and
// its first CX merges with the first change of basis.
var (
	cswapTriangleForm = form{
		s(r), sdg(q), cx(r, q),
		s(q), h(r), tdg(r), cx(p, r),
		t(r), cx(q, r),
		tdg(r), cx(p, r),
		t(q), t(r), h(r), cx(p, q),
		t(p), tdg(q), cx(p, q),
		cx(r, q),
	}
	cswapLineForm = form{
		s(r), sdg(q), cx(r, q),
		s(q), h(r), tdg(r), t(q), t(p), cx(p, q),
		tdg(q), cx(q, r),
		tdg(r), cx(p, q),
		cx(q, r),
		t(r), cx(p, q),
		cx(q, r),
		t(r), h(r), cx(p, q),
		cx(r, q),
	}
)
