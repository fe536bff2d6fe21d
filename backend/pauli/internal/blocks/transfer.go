package blocks

import (
	"math"
	"math/bits"
	"math/cmplx"

	"github.com/qgossip/qgossip/internal/linalg"
)

// transfer is a channel's matrix Tr(P Λ(Q))/dim. An index has two bits for each
// wire, for I, X, Y and Z, with the last wire lowest.
type transfer struct {
	elements []element
	// slack bounds the norm of the error that the matrix adds to an operator whose
	// coefficients' sizes sum to 1, by its own rounding and by that of the product.
	slack float64
}

type element struct {
	out, in int
	value   float64
}

// transferOf returns the matrix of the channel with these Kraus operators.
func transferOf(operators []linalg.Matrix) *transfer {
	dim := operators[0].Dim
	wires, size := bits.Len(uint(dim))-1, dim*dim
	entries := superoperator(operators)
	for digit := range 2 * wires {
		toPaulis(entries, 1<<(2*digit), digit < wires)
	}
	// An entry comes from sums whose terms' sizes add up to at most dim before scaling.
	entryError := Unit * float64(len(operators)+4*wires+16)
	t := &transfer{elements: []element{{0, 0, 1}}}
	for out := range size {
		var lost float64
		for in, entry := range entries[out*size:][:size] {
			switch value := real(entry) / float64(dim); {
			case out == 0 && in == 0:
				lost += math.Abs(value - 1)
			case out == 0 || math.Abs(value) < 4*Unit:
				lost += math.Abs(value)
			default:
				t.elements = append(t.elements, element{out, in, value})
			}
		}
		t.slack = max(t.slack, lost)
	}
	t.slack += float64(size) * (entryError + Unit*float64(dim))
	return t
}

// superoperator returns Σ K ⊗ conj(K), with each wire's row and column bits side by side.
func superoperator(operators []linalg.Matrix) []complex128 {
	dim := operators[0].Dim
	spread := make([]int, dim)
	for i := 1; i < dim; i++ {
		spread[i] = spread[i/2]<<2 | i&1
	}
	entries := make([]complex128, dim*dim*dim*dim)
	var places []int
	var values []complex128
	for _, k := range operators {
		places, values = places[:0], values[:0]
		for i, v := range k.Data {
			if v != 0 {
				places, values = append(places, spread[i/dim]*dim*dim+spread[i%dim]), append(values, v)
			}
		}
		for i, left := range values {
			for j, right := range values {
				entries[2*places[i]+places[j]] += left * cmplx.Conj(right)
			}
		}
	}
	return entries
}

// toPaulis changes one digit of the index from the entries of a 2×2 matrix to I, X, Y and Z.
func toPaulis(v []complex128, stride int, input bool) {
	y := 1i
	if input {
		y = -1i
	}
	for start := 0; start < len(v); start += 4 * stride {
		for at := start; at < start+stride; at++ {
			a, b, c, d := v[at], v[at+stride], v[at+2*stride], v[at+3*stride]
			v[at], v[at+stride], v[at+2*stride], v[at+3*stride] = a+d, b+c, y*(b-c), a-d
		}
	}
}

// single is the product of the transfer matrices of some operations on one wire.
type single struct {
	matrix [4][4]float64
	slack  float64
}

// then returns s, which may be nil and is overwritten, followed by t.
func (s *single) then(t *transfer) *single {
	if s == nil {
		s = &single{matrix: [4][4]float64{{0: 1}, {1: 1}, {2: 1}, {3: 1}}}
	}
	var product [4][4]float64
	for _, e := range t.elements {
		for i, v := range &s.matrix[e.in] {
			product[e.out][i] += e.value * v
		}
	}
	// The sizes in a row of a one-qubit channel sum to at most 2.
	s.matrix, s.slack = product, s.slack+2*t.slack
	return s
}

// transfer lists the matrix's elements in the given space.
func (s *single) transfer(space []element) transfer {
	for out := range s.matrix {
		for in, v := range &s.matrix[out] {
			if v != 0 {
				space = append(space, element{out, in, v})
			}
		}
	}
	return transfer{space, s.slack}
}
