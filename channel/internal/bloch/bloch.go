// Package bloch writes what a local operation does to a qubit as a real matrix on
// (1, x, y, z), the expectations of the identity and the Pauli matrices, and in
// other coordinates that are linear in those.
package bloch

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/schedule"
)

// Vector is a state's (1, x, y, z), or an observable's coefficients of those four.
type Vector [4]float64

// Change is a map less the identity, or a rate of change: it adds Change·v to v.
// With fewer than four coordinates it fills the top left corner.
type Change [4]Vector

// Of returns the change that an operation makes.
func Of(o schedule.Operation) *Change {
	if o.Action != schedule.Rotate {
		return change(o, 0, o.P)
	}
	half := math.Sin(o.Angle / 2)
	return change(o, math.Sin(o.Angle), 2*half*half)
}

// RateOf returns the rate of change that an operation makes in continuous time.
func RateOf(l schedule.LocalOperation) *Change {
	if l.Action == schedule.Rotate {
		return change(l.Operation, l.Rate, 0)
	}
	return change(l.Operation, 0, l.Rate)
}

// change turns the vector about the operation's axis, and pulls it onto that axis
// or, for a reset, to the new state.
func change(o schedule.Operation, turn, pull float64) *Change {
	var c Change
	n := o.Bloch
	for i := range 3 {
		c[1+i][1+i] = -pull
		if o.Action == schedule.Reset {
			c[1+i][0] = pull * n[i]
			continue
		}
		for j := range 3 {
			c[1+i][1+j] += pull * n[i] * n[j]
		}
		next, last := (i+1)%3, (i+2)%3
		c[1+i][1+last] += turn * n[next]
		c[1+i][1+next] -= turn * n[last]
	}
	return &c
}

// Add adds the change of the entries in[0], in[stride], … to the same entries of
// out, which may be in. There are count of them.
func (c *Change) Add(out, in []float64, count, stride int) {
	var v Vector
	for i := range count {
		v[i] = in[i*stride]
	}
	for i := range count {
		out[i*stride] += c[i].Dot(v)
	}
}

// Scaled returns the change times a factor.
func (c *Change) Scaled(factor float64) *Change {
	scaled := *c
	for i := range scaled {
		floats.Scale(factor, scaled[i][:])
	}
	return &scaled
}

// Size bounds the change's norm.
func (c *Change) Size() float64 {
	return math.Sqrt(c[0].Dot(c[0]) + c[1].Dot(c[1]) + c[2].Dot(c[2]) + c[3].Dot(c[3]))
}

// dual returns the change in an observable, if it is measured after the operation.
func (c *Change) dual(observable Vector) (changed Vector) {
	for i := range c {
		floats.AddScaled(changed[:], observable[i], c[i][:])
	}
	return changed
}

// rounding is the share of a change below which it is taken for none.
const rounding = 1e-14

// Conserves reports whether the observable's expectation stays as it is, in every state.
func (c *Change) Conserves(observable Vector) bool {
	return c.dual(observable).norm() <= rounding*c.Size()*floats.Norm(observable[1:], 2)
}

// Dot returns the scalar product.
func (v Vector) Dot(w Vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] + v[3]*w[3] }

func (v Vector) norm() float64 { return floats.Norm(v[:], 2) }

// Coefficients returns those of a Hermitian matrix on one qubit.
func Coefficients(m circuit.Matrix) Vector {
	up, down, below := real(m.Data[0]), real(m.Data[3]), m.Data[2]
	return Vector{(up + down) / 2, real(below), imag(below), (up - down) / 2}
}

// Matrix undoes Coefficients.
func (v Vector) Matrix() circuit.Matrix {
	return linalg.Of(complex(v[0]+v[3], 0), complex(v[1], -v[2]), complex(v[1], v[2]), complex(v[0]-v[3], 0))
}
