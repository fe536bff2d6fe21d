package density

import (
	"gonum.org/v1/gonum/cmplxs"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/state"
)

// naive evolves the whole complex matrix, one operation at a time. It reaches more
// qubits than the conformance suite's reference, but takes no conditions, and it
// treats a measurement as one whose outcome is forgotten.
func naive(c *circuit.Circuit, keep []int) *state.Density {
	rho := linalg.Zero(1 << c.Qubits)
	rho.Data[0] = 1
	for _, op := range c.Ops {
		sum := linalg.Zero(rho.Dim)
		for _, k := range operatorsOf(op) {
			half := linalg.Dagger(timesRows(k, places(c.Qubits, op.Qubits), rho))
			sum = linalg.Add(sum, timesRows(k, places(c.Qubits, op.Qubits), half))
		}
		rho = sum
	}
	kept := places(c.Qubits, keep)
	return state.FromEntries(len(keep), 2, func(row, col int) (sum complex128) {
		for rest := range rho.Dim {
			if rest&kept[len(kept)-1] == 0 {
				sum += rho.At(rest|kept[row], rest|kept[col])
			}
		}
		return sum
	})
}

func operatorsOf(op circuit.Op) []circuit.Matrix {
	switch op.Gate {
	case circuit.Kraus:
		return op.Operators.Matrices
	case circuit.Measure:
		return []circuit.Matrix{linalg.Diagonal(1, 0), linalg.Diagonal(0, 1)}
	case circuit.Reset:
		return []circuit.Matrix{linalg.Diagonal(1, 0), linalg.Of(0, 1, 0, 0)}
	}
	return []circuit.Matrix{op.Matrix()}
}

// places spreads each index of some qubits over an index of all of them.
func places(all int, some []int) []int {
	spread := make([]int, 1<<len(some))
	for index := range spread {
		for i, q := range some {
			spread[index] |= index >> (len(some) - 1 - i) & 1 << (all - 1 - q)
		}
	}
	return spread
}

func timesRows(k circuit.Matrix, spread []int, rho circuit.Matrix) circuit.Matrix {
	out := linalg.Zero(rho.Dim)
	for rest := range rho.Dim {
		if rest&spread[len(spread)-1] != 0 {
			continue
		}
		for i, v := range k.Data {
			if v != 0 {
				row, from := rest|spread[i/k.Dim], rest|spread[i%k.Dim]
				cmplxs.AddScaled(out.Data[row*rho.Dim:][:rho.Dim], v, rho.Data[from*rho.Dim:][:rho.Dim])
			}
		}
	}
	return out
}
