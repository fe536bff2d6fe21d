package initial

import (
	"context"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/internal/sys/parallel"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// product has one state for each node. Equal states are the same pointer.
type product []*state.Density

func newProduct(s shape, locals []schedule.Local) (product, error) {
	if len(locals) != s.nodes {
		return nil, fmt.Errorf("the initial state has %d nodes, and the network has %d", len(locals), s.nodes)
	}
	states, made := make(product, s.nodes), map[schedule.Local]*state.Density{}
	for node, local := range locals {
		if local.Level >= s.levels {
			return nil, fmt.Errorf("node %d starts in level %d, and has only %d levels", node, local.Level, s.levels)
		}
		if made[local] == nil {
			made[local] = localState(local, s.levels)
		}
		states[node] = made[local]
	}
	return states, nil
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
	_, ok := s.(product)
	return ok
}

func (p product) Expect(factors ...Factor) float64 {
	value := 1.0
	for _, f := range factors {
		value *= Trace(p[f.Node], f.Matrix)
	}
	return value
}

func (p product) Local(node int) *state.Density { return p[node] }

func (p product) Symmetric() (float64, bool) {
	purity := 1.0
	for _, rho := range p {
		if !slices.Equal(rho.Packed, p[0].Packed) {
			return 0, false
		}
		purity *= rho.Purity()
	}
	return purity, true
}

func (p product) Density(ctx context.Context, threads int) (*state.Density, error) {
	levels := p[0].Levels
	entries := make([][]complex128, len(p))
	for node, rho := range p {
		for i := range rho.Packed {
			entries[node] = append(entries[node], rho.At(i/levels, i%levels))
		}
	}
	high, low := kron(entries[:len(p)/2]), kron(entries[len(p)/2:])
	rho := shape{len(p), levels}.zero()
	return rho, parallel.For(ctx, threads, len(high), func(_, i int) {
		sum, difference := real(high[i])+imag(high[i]), real(high[i])-imag(high[i])
		row := rho.Packed[i*len(low):][:len(low)]
		for j, v := range low {
			row[j] = sum*real(v) + difference*imag(v)
		}
	})
}

func (p product) Distribution(basis [][]complex128) []float64 {
	locals := make([][]float64, len(p))
	for _, vector := range basis {
		projector := Projector(vector)
		for node, rho := range p {
			locals[node] = append(locals[node], max(0, Trace(rho, projector)))
		}
	}
	return kron(locals)
}
