// Package itsubaki is the engine that runs circuits on github.com/itsubaki/q.
//
// Every gate is applied by q, one by one, and so is every projector and Kraus
// operator. What q lacks comes from the driver that the statevector engine uses
// too: it traces ancillas out, keeps the ensemble small and draws the shots.
// The package is a module of its own, so that the rest builds without q.
package itsubaki

import (
	"context"
	"math/bits"
	"sync"

	"github.com/itsubaki/q"
	"github.com/itsubaki/q/math/matrix"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/driver"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/internal/sys/parallel"
)

const (
	// maxExactWork is about two minutes' complex multiplications. It is low because
	// this engine is the default wherever it accepts a job.
	maxExactWork = 1.2e11
	// copies counts q's own state, and what q allocates to normalise it.
	copies = 3
)

// New returns the engine. It may run several jobs at once.
func New() backend.Engine {
	return driver.New(driver.Config{Name: "itsubaki", Apply: apply, Literal: true, Copies: copies, MaxExactWork: maxExactWork})
}

func apply(ctx context.Context, threads int, gates []ket.Gate, vectors ...[]complex128) error {
	qubits := bits.Len(uint(len(vectors[0]))) - 1
	calls := make([]func(*q.Q), len(gates))
	for i, g := range gates {
		calls[i] = translate(g, qubits)
	}
	return parallel.For(ctx, threads, len(vectors), func(_, i int) {
		sim := simulator(qubits)
		defer simulators.Put(sim)
		// Q.New would normalise the vector, whose length is its weight in the ensemble.
		copy(sim.Amplitude(), vectors[i])
		for _, call := range calls {
			if ctx.Err() != nil {
				return
			}
			call(sim)
		}
		copy(vectors[i], sim.Amplitude())
	})
}

// translate returns the call that applies a gate with one target.
func translate(g ket.Gate, qubits int) func(*q.Q) {
	// In q, qubit 0 is the highest bit of the index.
	at := func(position int) q.Qubit { return q.Qubit(qubits - 1 - position) }
	m, target := matrix.New(g.Matrix.Data[:2], g.Matrix.Data[2:]), []q.Qubit{at(g.Targets[0])}
	if g.Controls == 0 {
		return func(sim *q.Q) { sim.G(m, target...) }
	}
	var controls []q.Qubit
	for _, position := range ket.Positions(g.Controls) {
		controls = append(controls, at(position))
	}
	return func(sim *q.Q) { sim.Controlled(m, controls, target) }
}

// simulators holds used ones, since making one costs as much as dozens of gates.
var simulators sync.Pool

// simulator returns one of the given size, in any state.
func simulator(qubits int) *q.Q {
	if sim, ok := simulators.Get().(*q.Q); ok && sim.NumQubits() == qubits {
		return sim
	}
	amplitudes := make([]complex128, 1<<qubits)
	amplitudes[0] = 1
	sim := q.New()
	sim.New(amplitudes...)
	return sim
}
