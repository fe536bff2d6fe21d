package statevector

import (
	"math/bits"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/internal/linalg"
)

// support returns the mask of all the positions that a gate involves.
func support(g ket.Gate) int { return g.Controls | ket.Mask(g.Targets) }

// merge multiplies together the runs of gates that stay within two positions.
func merge(gates []ket.Gate) []ket.Gate {
	merged := make([]ket.Gate, 0, len(gates))
	// latest holds, for each position, one more than the index of the last gate on it.
	var latest [bits.UintSize]int
	for _, g := range gates {
		if own := support(g); bits.OnesCount(uint(own)) <= 2 {
			for _, p := range ket.Positions(own) {
				i := latest[p] - 1
				if i < 0 || merged[i].Matrix.Dim == 0 {
					continue
				}
				earlier := support(merged[i])
				switch last := !slices.ContainsFunc(ket.Positions(earlier), func(p int) bool { return latest[p] != i+1 }); {
				case earlier&^own == 0 && last:
					g, merged[i] = product(g, merged[i]), ket.Gate{}
				case own&^earlier == 0 && own != earlier && bits.OnesCount(uint(earlier)) == 2 && merged[i].Controls == 0:
					g, merged[i] = ket.Gate{}, product(g, merged[i])
				}
			}
		}
		if g.Matrix.Dim > 0 {
			merged = append(merged, withControls(g))
			for _, p := range ket.Positions(support(g)) {
				latest[p] = len(merged)
			}
		}
	}
	return slices.DeleteFunc(merged, func(g ket.Gate) bool { return g.Matrix.Dim == 0 })
}

// product returns one gate that does the earlier and then the later.
func product(later, earlier ket.Gate) ket.Gate {
	both := support(later) | support(earlier)
	g := ket.Gate{Targets: ket.Positions(both)}
	g.Matrix = linalg.Identity(1 << len(g.Targets))
	// Read as a vector, the matrix has its row in the upper half of the index.
	columns := 1<<len(g.Targets) - 1
	for _, factor := range []ket.Gate{earlier, later} {
		onRows := within(factor, both)
		onRows.Controls *= columns + 1
		for i := range onRows.Targets {
			onRows.Targets[i] += len(g.Targets)
		}
		onRows.Apply(g.Matrix.Data)
	}
	return g
}

// within renumbers a gate's positions by their rank in the mask, and drops the controls outside it.
func within(g ket.Gate, mask int) ket.Gate {
	rank := func(p int) int { return bits.OnesCount(uint(mask & (1<<p - 1))) }
	inside := ket.Gate{Targets: make([]int, len(g.Targets)), Matrix: g.Matrix}
	for i, p := range g.Targets {
		inside.Targets[i] = rank(p)
	}
	for _, p := range ket.Positions(g.Controls & mask) {
		inside.Controls |= 1 << rank(p)
	}
	return inside
}

// withControls makes a control, which halves the work, of each target at whose 0 the gate does nothing.
func withControls(g ket.Gate) ket.Gate {
	for i := len(g.Targets) - 1; i >= 0 && len(g.Targets) > 1; i-- {
		if m, ok := whereSet(g.Matrix, 1<<(len(g.Targets)-1-i)); ok {
			g = ket.Gate{Controls: g.Controls | 1<<g.Targets[i], Targets: slices.Delete(slices.Clone(g.Targets), i, i+1), Matrix: m}
		}
	}
	return g
}

// whereSet returns the part of m in which a bit of the index is 1, if the rest is the identity.
func whereSet(m linalg.Matrix, bit int) (linalg.Matrix, bool) {
	const roundoff = 1e-31 // squared
	var part []complex128
	for i, z := range m.Data {
		row, col := i/m.Dim, i%m.Dim
		if row&col&bit != 0 {
			part = append(part, z)
		} else if row == col && ket.Abs2(z-1) > roundoff || row != col && ket.Abs2(z) > roundoff {
			return m, false
		}
	}
	return linalg.Of(part...), true
}
