// Package forest holds a pure state as a product of clusters, and each cluster as a
// tree of small tensors. A qubit that is entangled with nothing takes two numbers.
//
// Joining two clusters adds one bond, and a bond is cut when its rank falls to 1.
// The ranks are exact, so the size of a tree follows the entanglement that it holds:
// GHZ and W states have bonds of 2 at any size, and in any one-qubit bases.
package forest

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend/internal/ket"
)

// Qubit belongs to a forest until it is handed to Apply or Measure, or Run is called again.
type Qubit struct {
	// owed is a gate that the tree has yet to see. If the qubit is in no tree, its first column is the state.
	owed ket.Turn
	leg  leg
}

func (q *Qubit) home() *tensor { return q.leg.ends[0] }

func (q *Qubit) become(state [2]complex128) {
	q.owed[0], q.owed[2], q.leg.ends[0] = state[0], state[1], nil
}

// Turn applies a unitary gate.
func (q *Qubit) Turn(t *ket.Turn) {
	o := &q.owed
	o[0], o[2] = t[0]*o[0]+t[1]*o[2], t[2]*o[0]+t[3]*o[2]
	if q.home() != nil {
		o[1], o[3] = t[0]*o[1]+t[1]*o[3], t[2]*o[1]+t[3]*o[3]
	}
}

// Forest is one state. It serves one goroutine.
type Forest struct {
	store
	// gathered is the centre that Gather made, and legs is how many qubits lead its legs.
	gathered *tensor
	legs     int
	// product is the gathered data under the operator that was weighed last.
	product []complex128
	path    []*tensor
}

// New returns a qubit in the given state of length 1.
func (f *Forest) New(state [2]complex128) *Qubit {
	q := f.qubits.take()
	q.leg.dim, q.leg.qubit = 2, q
	q.become(state)
	return q
}

// Alone returns the state of a qubit, if it is entangled with nothing.
func (f *Forest) Alone(q *Qubit) (state [2]complex128, alone bool) {
	if t := q.home(); t != nil {
		f.centre(t)
		f.tidy(t)
	}
	return [2]complex128{q.owed[0], q.owed[2]}, q.home() == nil
}

// Gather makes the qubits ready for Weigh. Apply or Scatter must follow.
func (f *Forest) Gather(qubits []*Qubit) {
	var t *tensor
	legs := make([]*leg, 0, fewLegs)
	for _, q := range qubits {
		switch {
		case q.home() == nil:
			t = f.beside(t, f.plant(q))
		case t != nil && f.trace(q.home()) == t:
			t = f.carry(t, legs, &q.leg)
		default:
			own := q.home()
			if f.centre(own); len(qubits) > 1 && len(own.legs) > 2 {
				f.shedAllBut(own, own.setOf(&q.leg))
			}
			t = f.beside(t, own)
		}
		legs = append(legs, &q.leg)
	}
	if t == nil {
		t = f.newTensor(append(f.amplitudes(1)[:0], 1))
	}
	f.lead(t, legs...)
	for i, q := range qubits {
		q.owed.Apply(t.data, i)
		q.owed = ket.NoTurn
	}
	f.gathered, f.legs = t, len(legs)
}

// Weigh returns the probability of an operator on the gathered qubits. Its entries
// run row by row, and the first qubit is the lowest bit of a column's number.
func (f *Forest) Weigh(operator []complex128) float64 {
	data, columns := f.gathered.data, 1<<f.legs
	rows := len(operator) >> f.legs
	f.spend(stepWork + len(data)*rows)
	f.product = f.amplitudes(len(data) >> f.legs * rows)
	for group := range len(data) >> f.legs {
		before := data[group*columns:][:columns]
		for r := range rows {
			var sum complex128
			for c, z := range operator[r*columns:][:columns] {
				sum += z * before[c]
			}
			f.product[group*rows+r] = sum
		}
	}
	return weight(f.product)
}

// Apply carries out the operator that was weighed last, which had a weight above 0.
// It fills outputs with a new qubit for each bit of a row's number, the lowest first.
func (f *Forest) Apply(outputs []*Qubit) {
	t, legs := f.gathered, make([]*leg, 0, fewLegs)
	for i := range outputs {
		q := f.New([2]complex128{})
		q.owed, q.leg.ends[0] = ket.NoTurn, t
		outputs[i], legs = q, append(legs, &q.leg)
	}
	f.hold(len(f.product) - len(t.data))
	scale(f.product, 1/math.Sqrt(weight(f.product)))
	t.legs, t.data = slices.Replace(t.legs, 0, f.legs, legs...), f.product
	f.tidy(t)
}

// Scatter undoes Gather.
func (f *Forest) Scatter() { f.tidy(f.gathered) }

var readsZero, readsOne = []complex128{1, 0}, []complex128{0, 1}

// Measure reads a qubit in the z basis, given a uniform number below 1.
func (f *Forest) Measure(q *Qubit, uniform float64) (bit byte) {
	if q.home() == nil {
		if uniform < ket.Abs2(q.owed[2]) {
			bit = 1
		}
		return bit
	}
	f.Gather([]*Qubit{q})
	if uniform < f.Weigh(readsOne) || f.Weigh(readsZero) == 0 {
		bit = 1
		f.Weigh(readsOne)
	}
	f.Apply(nil)
	return bit
}
