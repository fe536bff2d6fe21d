package forest

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

// lostWeight is how much of a centre's weight, which is 1, counts as rounding error when its rank is found.
const lostWeight = 1e-20

// leg is an index of a tensor: a bond, which has two ends, or a qubit, which has one.
type leg struct {
	dim   int
	ends  [2]*tensor
	qubit *Qubit
}

func (l *leg) beyond(t *tensor) *tensor {
	if l.ends[0] == t {
		return l.ends[1]
	}
	return l.ends[0]
}

// tensor is a node of a tree. The index of its first leg runs fastest. One tensor
// of each tree is its centre, and holds the norm. Any other is an isometry onto
// its leg inward, which leads towards the centre.
type tensor struct {
	legs   []*leg
	data   []complex128
	inward *leg
}

// legSet has a bit for each leg of a tensor.
type legSet uint64

func (t *tensor) setOf(l *leg) legSet { return 1 << slices.Index(t.legs, l) }

func (t *tensor) all() legSet { return 1<<len(t.legs) - 1 }

// pick appends the legs in the set.
func (t *tensor) pick(to []*leg, set legSet) []*leg {
	for i, l := range t.legs {
		if set>>i&1 == 1 {
			to = append(to, l)
		}
	}
	return to
}

func size(legs []*leg) int {
	n := 1
	for _, l := range legs {
		n *= l.dim
	}
	return n
}

// fewLegs is how many legs a list has room for without allocating.
const fewLegs = 8

// arranged returns a copy of the data in which the legs run in the given order.
func (f *Forest) arranged(t *tensor, order []*leg) []complex128 {
	out := f.amplitudes(len(t.data))
	f.work += len(out)
	if slices.Equal(order, t.legs) {
		copy(out, t.data)
		return out
	}
	offsets := f.offsets[:0]
	offsets = append(offsets, 0)
	for _, l := range order {
		stride, known := size(t.legs[:slices.Index(t.legs, l)]), len(offsets)
		for i := 1; i < l.dim; i++ {
			for _, offset := range offsets[:known] {
				offsets = append(offsets, offset+int32(i*stride))
			}
		}
	}
	for i, offset := range offsets {
		out[i] = t.data[offset]
	}
	f.offsets = offsets
	return out
}

// lead makes the given legs the tensor's first.
func (f *Forest) lead(t *tensor, first ...*leg) {
	if slices.Equal(t.legs[:len(first)], first) {
		return
	}
	order := append(make([]*leg, 0, fewLegs), first...)
	for _, l := range t.legs {
		if !slices.Contains(first, l) {
			order = append(order, l)
		}
	}
	t.data = f.arranged(t, order)
	copy(t.legs, order)
}

// join moves b into a, summing over their bond, or as a product if that is nil. The result is a centre.
func (f *Forest) join(a, b *tensor, bond *leg) *tensor {
	k, skip := 1, 0
	if bond != nil {
		f.lead(a, bond)
		f.lead(b, bond)
		k, skip = bond.dim, 1
	}
	rows, columns := len(a.data)/k, len(b.data)/k
	f.hold(rows*columns - len(a.data) - len(b.data))
	data := f.amplitudes(rows * columns)
	for c := range columns {
		f.spend(rows * k)
		right := b.data[c*k:][:k]
		for r := range rows {
			var sum complex128
			for i, z := range a.data[r*k:][:k] {
				sum += z * right[i]
			}
			data[c*rows+r] = sum
		}
	}
	for _, l := range b.legs[skip:] {
		l.reattach(b, a)
	}
	a.legs = append(slices.Delete(a.legs, 0, skip), b.legs[skip:]...)
	a.data, a.inward, b.data = data, nil, nil
	return a
}

func (l *leg) reattach(from, to *tensor) {
	if l.ends[0] == from {
		l.ends[0] = to
	} else {
		l.ends[1] = to
	}
}

// factors is a tensor as Q·R, where Q has some of its legs and orthonormal columns.
type factors struct {
	legs legSet
	rank int
	// q is stored column by column, and r row by row.
	q, r []complex128
}

// factor is Gram-Schmidt with pivoting. It gives up, with a rank above most, when more would be needed.
func (f *Forest) factor(t *tensor, set legSet, most int) factors {
	order := t.pick(make([]*leg, 0, fewLegs), set)
	rows := size(order)
	columns := len(t.data) / rows
	m, full := f.arranged(t, t.pick(order, t.all()&^set)), min(rows, columns)
	q, r := f.amplitudes(rows*min(most, full)), f.amplitudes(columns*min(most, full))
	rank := 0
	for ; rank < full; rank++ {
		f.spend(stepWork + 3*len(m))
		pivot, heaviest, left := 0, 0.0, 0.0
		for c := range columns {
			w := weight(m[c*rows:][:rows])
			if left += w; w > heaviest {
				pivot, heaviest = c, w
			}
		}
		if left <= lostWeight {
			break
		} else if rank == most {
			return factors{rank: most + 1}
		}
		unit := q[rank*rows:][:rows]
		copy(unit, m[pivot*rows:])
		// What is left of a column after much cancelling is no longer orthogonal to the others.
		if heaviest < 1e-4 {
			for i := range rank {
				remove(unit, q[i*rows:][:rows])
			}
			heaviest = weight(unit)
		}
		scale(unit, 1/math.Sqrt(heaviest))
		for c := range columns {
			r[rank*columns+c] = remove(m[c*rows:][:rows], unit)
		}
	}
	return factors{set, rank, q[:rank*rows], r[:rank*columns]}
}

// shed gives the legs of Q to a new tensor, and leaves R in the centre t. With
// a rank of 1 the two are not bound, and the new tensor is the centre of its own tree.
func (f *Forest) shed(t *tensor, by factors) *tensor {
	part := f.newTensor(by.q)
	part.legs = t.pick(part.legs, by.legs)
	for _, l := range part.legs {
		l.reattach(t, part)
	}
	f.hold(len(by.r) - len(t.data))
	t.legs, t.data = t.pick(t.legs[:0], ^by.legs), by.r
	if by.rank > 1 {
		bond := f.bonds.take()
		*bond = leg{dim: by.rank, ends: [2]*tensor{t, part}}
		t.legs, part.legs, part.inward = append(t.legs, bond), append(part.legs, bond), bond
	}
	return part
}

// shedAllBut sheds the other legs, whatever their rank.
func (f *Forest) shedAllBut(t *tensor, kept legSet) {
	f.shed(t, f.factor(t, t.all()&^kept, math.MaxInt))
}

// longVector is the length from which the vector instructions pay.
const longVector = 16

func weight(v []complex128) (sum float64) {
	if len(v) >= longVector {
		return ket.Weight(v)
	}
	for _, z := range v {
		sum += ket.Abs2(z)
	}
	return sum
}

func scale(v []complex128, by float64) {
	for i, z := range v {
		v[i] = complex(real(z)*by, imag(z)*by)
	}
}

// remove takes from v its part along a unit vector, and returns that coefficient.
func remove(v, unit []complex128) (overlap complex128) {
	if len(v) >= longVector {
		overlap = ket.Dot(unit, v)
		ket.AddScaled(v, -overlap, unit)
		return overlap
	}
	for i, u := range unit {
		overlap += complex(real(u), -imag(u)) * v[i]
	}
	for i, u := range unit {
		v[i] -= overlap * u
	}
	return overlap
}
