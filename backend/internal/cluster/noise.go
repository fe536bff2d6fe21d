package cluster

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// noWeight is the probability below which something is rounding error.
const noWeight = 1e-24

// roundoff is the error of a probability that was found by subtraction.
const roundoff = 1e-15

// mixture is a channel as a choice among actions, whose chances do not depend on the
// state. The first choice is to do nothing. Each of the others is a fault.
type mixture struct {
	chances []float64
	actions []*action
}

// paulis lists the products of Pauli matrices on one and on two qubits. Two bits of an
// index belong to each qubit, the lower for X and the higher for Z.
var paulis = func() (table [3][]*action) {
	for _, gate := range []circuit.Gate{circuit.ID, circuit.X, circuit.Z, circuit.Y} {
		table[1] = append(table[1], &action{matrices: []linalg.Matrix{gate.On(0).Matrix()}})
	}
	for _, first := range table[1] {
		for _, second := range table[1] {
			table[2] = append(table[2], &action{matrices: []linalg.Matrix{linalg.Kron(first.matrices[0], second.matrices[0])}})
		}
	}
	return table
}()

// mixtureOf makes a choice of each operator that is a multiple of a Pauli product, and one of all the rest.
func mixtureOf(matrices []linalg.Matrix, qubits int) mixture {
	m := mixture{actions: []*action{nil}}
	if qubits < len(paulis) {
		m.actions = slices.Clip(paulis[qubits])
	}
	m.chances = make([]float64, len(m.actions))
	var rest []linalg.Matrix
	restChance := 0.0
	for _, k := range matrices {
		chance := ket.Weight(k.Data) / float64(k.Dim)
		if i := slices.IndexFunc(m.actions, func(a *action) bool { return a != nil && parallel(a.matrices[0], k) }); i >= 0 {
			m.chances[i] += chance
		} else {
			rest, restChance = append(rest, k), restChance+chance
		}
	}
	if restChance > 0 {
		for i, k := range rest {
			rest[i] = linalg.Scale(complex(1/math.Sqrt(restChance), 0), k)
		}
		m.chances, m.actions = append(m.chances, restChance), append(m.actions, &action{matrices: rest})
	}
	floats.Scale(1/floats.Sum(m.chances), m.chances)
	return m
}

// parallel reports whether k is a multiple of the unitary u.
func parallel(u, k linalg.Matrix) bool {
	factor := ket.Dot(u.Data, k.Data) / complex(float64(u.Dim), 0)
	for i, z := range k.Data {
		if ket.Abs2(z-factor*u.Data[i]) > noWeight {
			return false
		}
	}
	return true
}

// lendDephasing takes out of a mixture of Pauli products on two qubits nearly as much dephasing of one
// as leaves it a mixture, and returns the factor by which that would multiply the coherence.
func (m *mixture) lendDephasing(qubit int) float64 {
	if len(m.chances) != len(paulis[2]) {
		return 1
	}
	const most = 0.25 // keeps the division below well conditioned
	z, flip := 2<<(2*(1-qubit)), most
	for i, p := range m.chances {
		if both := p + m.chances[i^z]; both > 0 {
			flip = min(flip, p/both)
		}
	}
	flip *= 0.95 // a chance of 0 would leave the other qubit nothing to take
	left := make([]float64, len(m.chances))
	for i, p := range m.chances {
		left[i] = max(0, ((1-flip)*p-flip*m.chances[i^z])/(1-2*flip))
	}
	m.chances = left
	return 1 - 2*flip
}

// misreading is an error in a recorded bit, as two independent faults: one flips a 0 and one a 1.
func misreading(flip []float64) mixture {
	up, down := flip[0], flip[1]
	return mixture{[]float64{(1 - up) * (1 - down), up * (1 - down), (1 - up) * down, up * down}, bitFaults}
}

var bitFaults = []*action{nil, {rewrite: &[2]byte{1, 1}}, {rewrite: &[2]byte{0, 0}}, {rewrite: &[2]byte{1, 0}}}

// relaxation is a one-qubit channel that commutes with turns about z and leans towards 0.
type relaxation struct {
	// up and down are the chances of going from 0 to 1, and from 1 to 0.
	up, down float64
	// coherence multiplies the entries off the diagonal.
	coherence float64
}

// relaxationOf reports whether the operators have that form.
func relaxationOf(matrices []linalg.Matrix) (r relaxation, ok bool) {
	for _, k := range matrices {
		switch z := k.Data; {
		case k.Dim != 2:
			return r, false
		case z[1] == 0 && z[2] == 0 && imag(z[0]) == 0 && imag(z[3]) == 0:
			r.coherence += real(z[0]) * real(z[3])
		case z[0] == 0 && z[3] == 0 && z[1]*z[2] == 0:
			r.down, r.up = r.down+ket.Abs2(z[1]), r.up+ket.Abs2(z[2])
		default:
			return r, false
		}
	}
	return r, r.up <= r.down+roundoff && r.coherence >= 0
}

func (r relaxation) then(next relaxation) relaxation {
	return relaxation{
		up:        r.up*(1-next.down) + (1-r.up)*next.up,
		down:      r.down*(1-next.up) + (1-r.down)*next.down,
		coherence: r.coherence * next.coherence,
	}
}

// lean is how much likelier the qubit is to fall than to rise.
func (r relaxation) lean() float64 {
	if r.down-r.up <= roundoff {
		return 0
	}
	return r.down - r.up
}

// spare is the loss of coherence beyond that which flips of chance up cause.
func (r relaxation) spare() float64 { return 1 - r.up - r.coherence }

// decays holds amplitude damping of the strengths 1, 1/2, 1/4 and so on. With so few, blocks can share their instruments.
var decays = func() (table [24]*action) {
	table[0] = reset
	for i := 1; i < len(table); i++ {
		table[i] = &action{matrices: relaxation{down: math.Ldexp(1, -i), coherence: math.Sqrt(1 - math.Ldexp(1, -i))}.kraus()}
	}
	return table
}()

// mixture writes the channel as Pauli matrices and a decay that is as strong, and so as rare,
// as it can be. A full decay, which is a reset, needs a spare loss of coherence as large as the
// lean. With less the decay is partial, and with half as much it always happens.
func (r relaxation) mixture() mixture {
	for i, decay := range decays {
		chance := math.Ldexp(r.lean(), i)
		inPlace, coherent := 1-r.up-chance, r.coherence-chance*math.Sqrt(1-math.Ldexp(1, -i))
		if inPlace+roundoff >= math.Abs(coherent) {
			return mixture{
				[]float64{max(0, inPlace+coherent) / 2, r.up / 2, max(0, inPlace-coherent) / 2, r.up / 2, chance},
				append(slices.Clip(paulis[1]), decay),
			}
		}
	}
	return mixture{[]float64{0, 1}, []*action{nil, {matrices: r.kraus()}}}
}

// certain returns the action that is the whole channel, if there is one.
func (m mixture) certain() *action {
	if last := len(m.chances) - 1; m.chances[0] == 0 && m.chances[last] == 1 {
		return m.actions[last]
	}
	return nil
}

// kraus has an operator for each jump, and the Cholesky factors of what stays in place.
func (r relaxation) kraus() []linalg.Matrix {
	root := func(x float64) complex128 { return complex(math.Sqrt(max(0, x)), 0) }
	follows := 0.0
	if r.up < 1 {
		follows = r.coherence * r.coherence / (1 - r.up)
	}
	return slices.DeleteFunc([]linalg.Matrix{
		linalg.Diagonal(root(1-r.up), root(follows)), linalg.Diagonal(0, root(1-r.down-follows)),
		linalg.Of(0, root(r.down), 0, 0), linalg.Of(0, 0, root(r.up), 0),
	}, func(k linalg.Matrix) bool { return ket.Weight(k.Data) <= roundoff })
}
