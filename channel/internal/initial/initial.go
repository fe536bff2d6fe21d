// Package initial answers questions about a state of the network, in closed form
// for product, GHZ and W states, so that their size does not matter.
package initial

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/qgossip/qgossip/internal/linalg"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Factor is a Hermitian operator on one node.
type Factor struct {
	Node   int
	Matrix linalg.Matrix
}

// OnEvery returns the factors of m⊗…⊗m.
func OnEvery(nodes int, m linalg.Matrix) []Factor {
	factors := make([]Factor, nodes)
	for node := range factors {
		factors[node] = Factor{node, m}
	}
	return factors
}

// State is a state of the network. The caller checks that what it asks for fits in memory.
type State interface {
	// Expect returns the expectation of a product of factors on different nodes.
	Expect(factors ...Factor) float64
	// Local returns one node's reduced state.
	Local(node int) *state.Density
	// Density returns a new copy of the whole density matrix.
	Density(ctx context.Context, threads int) (*state.Density, error)
	// Distribution returns the probability of each string of outcomes when every
	// node is measured in the basis.
	Distribution(basis [][]complex128) []float64
	// Symmetric reports whether the state is known to be unchanged by every
	// permutation, and if so its purity.
	Symmetric() (purity float64, known bool)
}

// Of returns the protocol's initial state, or given if that is not nil.
func Of(p *schedule.Protocol, given *state.Density) (State, error) {
	s := shape{p.Network.Nodes, p.Network.Dimension}
	if s.nodes < 1 || s.levels < 2 {
		return nil, errors.New("a network needs at least one node, of at least two levels")
	}
	if given != nil {
		if given.Nodes != s.nodes || given.Levels != s.levels {
			return nil, fmt.Errorf("the state has %d nodes of %d levels, and the network has %d of %d",
				given.Nodes, given.Levels, s.nodes, s.levels)
		}
		if size := state.Bytes(s.nodes, s.levels) / 8; float64(len(given.Packed)) != size {
			return nil, fmt.Errorf("the state has %d entries, and its shape needs %g", len(given.Packed), size)
		}
		return dense{given}, nil
	}
	switch in := p.Initial; in.Kind {
	case schedule.Product:
		return checkedProduct(s, in.Locals)
	case schedule.GHZ:
		return ghz{s}, nil
	case schedule.W:
		return w{s}, nil
	case schedule.Amplitudes:
		if size := math.Pow(float64(s.levels), float64(s.nodes)); float64(len(in.Amplitudes)) != size {
			return nil, fmt.Errorf("the initial state has %d amplitudes, and the network needs %g", len(in.Amplitudes), size)
		}
		return pure{s, in.Amplitudes}, nil
	case schedule.Prepared:
		return nil, errors.New("an initial state given as OpenQASM must first be simulated and passed as Options.Initial")
	default:
		return nil, fmt.Errorf("unknown kind of initial state %q", in.Kind)
	}
}

type shape struct{ nodes, levels int }

// zero is state.New on huge pages, which the scattered reads of a pass gain from.
func (s shape) zero() *state.Density {
	return &state.Density{Nodes: s.nodes, Levels: s.levels, Packed: memory.Floats(int(state.Bytes(s.nodes, s.levels) / 8))}
}

// Trace returns Tr ρm for the state of one node and a Hermitian m.
func Trace(rho *state.Density, m linalg.Matrix) float64 {
	total := 0.0
	for i, v := range m.Data {
		total += rho.Packed[i] * (real(v) + imag(v))
	}
	return total
}

// Projector returns the projector onto the span of orthonormal vectors.
func Projector(vectors ...[]complex128) linalg.Matrix {
	m := linalg.Zero(len(vectors[0]))
	for _, v := range vectors {
		for i := range m.Data {
			m.Data[i] += v[i/m.Dim] * cmplx.Conj(v[i%m.Dim])
		}
	}
	return m
}

// kron returns the Kronecker product of vectors, the first most significant.
func kron[T float64 | complex128](vectors [][]T) []T {
	product := []T{1}
	for _, v := range vectors {
		longer := make([]T, 0, len(product)*len(v))
		for _, a := range product {
			for _, b := range v {
				longer = append(longer, a*b)
			}
		}
		product = longer
	}
	return product
}

// transform applies a matrix, given by its rows, to one digit of x. That digit has the given stride.
func transform(x []complex128, stride int, rows [][]complex128) []complex128 {
	in := len(rows[0])
	out := make([]complex128, len(x)/in*len(rows))
	for outer := range len(x) / (in * stride) {
		for i, row := range rows {
			sum := out[(outer*len(rows)+i)*stride:][:stride]
			for j, weight := range row {
				if weight == 0 {
					continue
				}
				for k, v := range x[(outer*in+j)*stride:][:stride] {
					sum[k] += weight * v
				}
			}
		}
	}
	return out
}
