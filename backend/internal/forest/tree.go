package forest

import (
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

// mostLegs is how many legs a tensor keeps, so that its size is at most the cube of a rank.
const mostLegs = 3

// plant gives a lone qubit a tree of its own.
func (f *Forest) plant(q *Qubit) *tensor {
	t := f.newTensor(append(f.amplitudes(2)[:0], q.owed[0], q.owed[2]))
	t.legs, q.leg.ends[0], q.owed = append(t.legs, &q.leg), t, ket.NoTurn
	return t
}

// beside returns the product of two centres, of which the first may be nil.
func (f *Forest) beside(t, other *tensor) *tensor {
	if t == nil {
		return other
	}
	return f.join(t, other, nil)
}

// trace returns the centre of a tensor's tree, and leaves in f.path the tensors before it on the way there.
func (f *Forest) trace(t *tensor) *tensor {
	for f.path = f.path[:0]; t.inward != nil; t = t.inward.beyond(t) {
		f.path = append(f.path, t)
	}
	return t
}

// centre makes the tensor the centre of its tree.
func (f *Forest) centre(target *tensor) {
	t := f.trace(target)
	for _, next := range slices.Backward(f.path) {
		bond := next.inward
		if len(t.legs) > 2 {
			f.shedAllBut(t, t.setOf(bond))
		}
		t = f.join(next, t, bond)
	}
}

// carry takes some legs of the centre t along f.path, to the tensor that has the leg goal.
func (f *Forest) carry(t *tensor, carried []*leg, goal *leg) *tensor {
	onlyWith := func(l *leg) {
		kept := t.setOf(l)
		for _, c := range carried {
			kept |= t.setOf(c)
		}
		if len(t.legs) > len(carried)+2 {
			f.shedAllBut(t, kept)
		}
	}
	for _, next := range slices.Backward(f.path) {
		bond := next.inward
		onlyWith(bond)
		t = f.join(next, t, bond)
	}
	if len(t.legs) > mostLegs+1 {
		onlyWith(goal)
	}
	return t
}

// tidy cuts a centre wherever it is a product, and then into tensors of few legs.
func (f *Forest) tidy(t *tensor) {
	for i := len(t.legs) - 1; i >= 0 && len(t.legs) > 1; i-- {
		if by := f.factor(t, 1<<i, 1); by.rank == 1 {
			f.settle(f.shed(t, by))
		} else if len(t.legs) == 2 {
			break // the other leg has the same rank
		}
	}
	for len(t.legs) > mostLegs {
		if part := f.shed(t, f.loosestPair(t)); part.inward == nil {
			f.settle(part)
		}
	}
	f.settle(t)
}

// loosestPair factors off the two legs that have the least rank with the rest.
func (f *Forest) loosestPair(t *tensor) factors {
	best := factors{rank: len(t.data)}
	last := len(t.legs) - 1
	if len(t.legs) == 4 {
		last-- // a pair with the fourth leg is the rest of a pair without it
	}
	for i := last; i > 0; i-- {
		for j := 0; j < i && best.rank > 1; j++ {
			if by := f.factor(t, 1<<i|1<<j, best.rank-1); by.rank < best.rank {
				best = by
			}
		}
	}
	return best
}

// settle does away with a centre that has too few legs to be worth a tensor.
func (f *Forest) settle(t *tensor) {
	for len(t.legs) < mostLegs {
		i := slices.IndexFunc(t.legs, func(l *leg) bool { return l.qubit == nil })
		if i < 0 {
			break
		}
		t = f.join(t.legs[i].beyond(t), t, t.legs[i])
	}
	if len(t.legs) == 1 {
		q := t.legs[0].qubit
		q.owed.Apply(t.data, 0)
		q.become([2]complex128(t.data))
	}
	if len(t.legs) <= 1 {
		f.hold(-len(t.data))
	}
}
