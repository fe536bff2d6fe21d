package bloch

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/schedule"
)

// Basis is a few orthonormal observables. Their expectations, times any one
// factor, are a node's coordinates.
type Basis []Vector

const half = math.Sqrt2 / 2

var (
	// Pauli has the coordinates (1, x, y, z) themselves.
	Pauli = Basis{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}
	// Packed has the entries of one node's state.Density.
	Packed = Basis{{half, 0, 0, half}, {0, half, -half, 0}, {0, half, half, 0}, {half, 0, 0, -half}}
)

// Outcomes has the probabilities of finding the node along a unit axis and against it.
func Outcomes(axis Vector) Basis {
	x, y, z := half*axis[1], half*axis[2], half*axis[3]
	return Basis{{half, x, y, z}, {half, -x, -y, -z}}
}

// Closure returns the smallest basis that has the identity, which comes first, and
// the given observables, and whose expectations follow from one another under the changes.
func Closure(changes []*Change, observables ...Vector) Basis {
	b := Basis{Pauli[0]}
	for _, v := range observables {
		b = b.with(v, v.norm())
	}
	for i := 1; i < len(b); i++ {
		for _, c := range changes {
			b = b.with(c.dual(b[i]), c.Size())
		}
	}
	return b
}

// with adds the part of v that the basis lacks, unless it is a rounding error of the scale.
func (b Basis) with(v Vector, scale float64) Basis {
	for range 2 { // once leaves the rounding errors of a short remainder
		for _, row := range b {
			floats.AddScaled(v[:], -row.Dot(v), row[:])
		}
	}
	length := v.norm()
	if len(b) == len(v) || length <= rounding*scale {
		return b
	}
	return append(b, Vector{v[0] / length, v[1] / length, v[2] / length, v[3] / length})
}

// Express returns a change in the basis, which must be closed under it.
func (b Basis) Express(c *Change) *Change {
	var expressed Change
	for i, row := range b {
		for j, column := range b {
			expressed[i][j] = c.dual(row).Dot(column)
		}
	}
	return &expressed
}

// Table gives the change that each operation makes to some coordinates of its node.
type Table func(*schedule.Operation) *Change

// Table returns the basis's table, which remembers its answers. It is for one goroutine.
func (b Basis) Table() Table {
	known := map[schedule.Operation]*Change{}
	var last *schedule.Operation // the nodes of one local operation share it
	var change *Change
	return func(o *schedule.Operation) *Change {
		if o == last {
			return change
		}
		if last, change = o, known[*o]; change == nil {
			change = b.Express(Of(*o))
			known[*o] = change
		}
		return change
	}
}
