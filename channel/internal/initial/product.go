package initial

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Product has one state for each node. Equal states are the same pointer.
type Product []*state.Density

func checkedProduct(s shape, locals []schedule.Local) (Product, error) {
	if len(locals) != s.nodes {
		return nil, fmt.Errorf("the initial state has %d nodes, and the network has %d", len(locals), s.nodes)
	}
	for node, local := range locals {
		if local.Level >= s.levels {
			return nil, fmt.Errorf("node %d starts in level %d, and has only %d levels", node, local.Level, s.levels)
		}
	}
	return NewProduct(s.levels, locals), nil
}

// NewProduct returns the product of states that fit nodes of so many levels.
func NewProduct(levels int, locals []schedule.Local) Product {
	states, made := make(Product, len(locals)), map[schedule.Local]*state.Density{}
	for node, local := range locals {
		if made[local] == nil {
			made[local] = localState(local, levels)
		}
		states[node] = made[local]
	}
	return states
}

func localState(local schedule.Local, levels int) *state.Density {
	rho := state.New(1, levels)
	if local.Level >= 2 {
		rho.Packed[local.Level*(levels+1)] = 1
		return rho
	}
	x, y, z := local.Bloch[0], local.Bloch[1], local.Bloch[2]
	rho.Packed[0], rho.Packed[1] = (1+z)/2, (x-y)/2
	rho.Packed[levels], rho.Packed[levels+1] = (x+y)/2, (1-z)/2
	return rho
}

// Independent reports whether s is known to be a product of its nodes' states.
func Independent(s State) bool {
	_, ok := s.(Product)
	return ok
}

// Expect implements State.
func (p Product) Expect(factors ...Factor) float64 {
	value := 1.0
	for _, f := range factors {
		value *= Trace(p[f.Node], f.Matrix)
	}
	return value
}

// Local implements State.
func (p Product) Local(node int) *state.Density { return p[node] }

// Symmetric implements State.
func (p Product) Symmetric() (float64, bool) {
	purity := 1.0
	for _, rho := range p {
		if !slices.Equal(rho.Packed, p[0].Packed) {
			return 0, false
		}
		purity *= rho.Purity()
	}
	return purity, true
}

// Density implements State.
func (p Product) Density(ctx context.Context, threads int) (*state.Density, error) {
	rho := shape{len(p), p[0].Levels}.zero()
	return rho, p.AddTo(ctx, rho, 1, threads)
}

// AddTo adds the product, times a factor, to rho.
func (p Product) AddTo(ctx context.Context, rho *state.Density, factor float64, threads int) error {
	high, low := p.halves()
	return parallel.For(ctx, threads, len(high), func(_, i int) {
		sum, difference := factor*(real(high[i])+imag(high[i])), factor*(real(high[i])-imag(high[i]))
		row := rho.Packed[i*len(low):][:len(low)]
		for j, v := range low {
			row[j] += sum*real(v) + difference*imag(v)
		}
	})
}

// Distance returns the Frobenius distance to rho, without holding a second state.
func (p Product) Distance(ctx context.Context, rho *state.Density, threads int) (float64, error) {
	high, low := p.halves()
	squares := make([]float64, len(high))
	err := parallel.For(ctx, threads, len(high), func(_, i int) {
		sum, difference := real(high[i])+imag(high[i]), real(high[i])-imag(high[i])
		for j, v := range rho.Packed[i*len(low):][:len(low)] {
			v -= sum*real(low[j]) + difference*imag(low[j])
			squares[i] += v * v
		}
	})
	return math.Sqrt(floats.SumCompensated(squares)), err
}

// halves returns the entries of the first half of the nodes together, and of the rest.
func (p Product) halves() (high, low []complex128) {
	levels := p[0].Levels
	entries := make([][]complex128, len(p))
	for node, rho := range p {
		for i := range rho.Packed {
			entries[node] = append(entries[node], rho.At(i/levels, i%levels))
		}
	}
	return kron(entries[:len(p)/2]), kron(entries[len(p)/2:])
}

// Distribution implements State.
func (p Product) Distribution(basis [][]complex128) []float64 {
	locals := make([][]float64, len(p))
	for _, vector := range basis {
		projector := Projector(vector)
		for node, rho := range p {
			locals[node] = append(locals[node], max(0, Trace(rho, projector)))
		}
	}
	return kron(locals)
}
