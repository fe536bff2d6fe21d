package infer

import (
	"math"

	"github.com/qgossip/qgossip/verify/internal/ledger"
)

// vector is a Bloch vector, and matrix a linear map of those.
type (
	vector [3]float64
	matrix [3][3]float64
)

var (
	identity = matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	up       = vector{0, 0, 1}
)

func (v vector) length() float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }

// plus returns v + scale·w.
func (v vector) plus(scale float64, w vector) vector {
	return vector{v[0] + scale*w[0], v[1] + scale*w[1], v[2] + scale*w[2]}
}

// outer returns v wᵀ.
func outer(v, w vector) (m matrix) {
	for i := range m {
		m[i] = vector{}.plus(v[i], w)
	}
	return m
}

// plus returns m + scale·n.
func (m matrix) plus(scale float64, n matrix) matrix {
	for i := range m {
		m[i][0], m[i][1], m[i][2] = m[i][0]+scale*n[i][0], m[i][1]+scale*n[i][1], m[i][2]+scale*n[i][2]
	}
	return m
}

func (m matrix) times(n matrix) (product matrix) {
	for i := range m {
		for j := range n {
			product[i][j] = m[i][0]*n[0][j] + m[i][1]*n[1][j] + m[i][2]*n[2][j]
		}
	}
	return product
}

func (m matrix) apply(v vector) (image vector) {
	for i, row := range m {
		image[i] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return image
}

func (m matrix) transposed() matrix {
	return matrix{{m[0][0], m[1][0], m[2][0]}, {m[0][1], m[1][1], m[2][1]}, {m[0][2], m[1][2], m[2][2]}}
}

// size is the Frobenius norm, scaled so that a rotation has 1.
func (m matrix) size() float64 {
	sum := 0.0
	for i := range m {
		sum += m[i][0]*m[i][0] + m[i][1]*m[i][1] + m[i][2]*m[i][2]
	}
	return math.Sqrt(sum / 3)
}

// onlyShrinks reports whether m scales each axis by a positive number, and so turns nothing.
func (m matrix) onlyShrinks() bool {
	isDiagonal := m[0][1] == 0 && m[0][2] == 0 && m[1][0] == 0 && m[1][2] == 0 && m[2][0] == 0 && m[2][1] == 0
	return isDiagonal && min(m[0][0], m[1][1], m[2][2]) > 0
}

// affine is what a channel on one qubit does to Bloch vectors.
type affine struct {
	linear matrix
	shift  vector
}

func (a affine) apply(v vector) vector { return a.linear.apply(v).plus(1, a.shift) }

func (a affine) then(b affine) affine { return affine{b.linear.times(a.linear), b.apply(a.shift)} }

// unlike compares two maps in ways that no turn before or after them changes.
func (a affine) unlike(b affine) float64 {
	return math.Abs(a.linear.size()-b.linear.size()) + math.Abs(a.shift.length()-b.shift.length())
}

// quaternion is the gate w - i(xX + yY + zZ), as w, x, y and z.
type quaternion [4]float64

func turnAbout(axis vector, angle float64) matrix {
	sin, cos := math.Sincos(angle / 2)
	axis = vector{}.plus(sin/axis.length(), axis)
	return quaternion{cos, axis[0], axis[1], axis[2]}.rotation()
}

func (q quaternion) rotation() matrix {
	w, x, y, z := q[0], q[1], q[2], q[3]
	return matrix{}.plus(1/(w*w+x*x+y*y+z*z), matrix{
		{w*w + x*x - y*y - z*z, 2 * (x*y - w*z), 2 * (x*z + w*y)},
		{2 * (x*y + w*z), w*w - x*x + y*y - z*z, 2 * (y*z - w*x)},
		{2 * (x*z - w*y), 2 * (y*z + w*x), w*w - x*x - y*y + z*z},
	})
}

// nearest returns a rotation that is closest to m. It is the leading eigenvector of
// a quadratic form on quaternions, which repeated squaring brings out.
func (m matrix) nearest() quaternion {
	const maxSquarings = 48
	size := m.size()
	if !(size > 1e-12) || m.onlyShrinks() {
		return quaternion{1}
	}
	m = matrix{}.plus(1/size, m)
	k := [4]quaternion{
		{3 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
		{m[2][1] - m[1][2], 3 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
		{m[0][2] - m[2][0], m[0][1] + m[1][0], 3 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
		{m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 3 - m[0][0] - m[1][1] + m[2][2]},
	}
	for range maxSquarings {
		trace := k[0][0] + k[1][1] + k[2][2] + k[3][3]
		var square [4]quaternion
		for i := range 16 {
			a, b := &k[i/4], &k[i%4]
			square[i/4][i%4] = (a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3]) / (trace * trace)
		}
		if k = square; k[0][0]+k[1][1]+k[2][2]+k[3][3] > 1-1e-9 {
			break
		}
	}
	best := 0
	for i := range k {
		if k[i][i] > k[best][best] {
			best = i
		}
	}
	return k[best]
}

// rounded returns the rotation that is closest to m.
func (m matrix) rounded() matrix { return m.nearest().rotation() }

// undoing returns the debt that turns a qubit back from the frame.
func undoing(frame matrix) [3]float64 {
	q := frame.nearest()
	return ledger.Angles(complex(q[0], q[3]), complex(-q[2], q[1]))
}
