// Package driver runs circuits, with their ancillas traced out, on anything that
// can apply gates to a state vector.
//
// An exact job carries an ensemble of pure states for each value of the classical
// bits. A job with shots follows trajectories, together for as long as they agree,
// or one by one as products of clusters if that is cheaper.
package driver

import (
	"context"
	"sync"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/ket"
)

// Machine multiplies each vector, in place, by the gates in order. The vectors
// have one length. It is called from several goroutines at once, and its result
// must not depend on threads.
type Machine func(ctx context.Context, threads int, gates []ket.Gate, vectors ...[]complex128) error

// Config describes an engine.
type Config struct {
	Name  string
	Apply Machine
	// Literal hands the machine every gate of the circuit, as gates with one target
	// each. Otherwise gates are fused first, and some never reach it.
	Literal bool
	// Copies is how many vectors' worth of memory one call of Apply takes for itself.
	Copies float64
	// MaxExactWork is the most complex multiplications that an exact job may take.
	MaxExactWork float64
}

// New returns the engine.
func New(c Config) backend.Engine {
	if c.Literal {
		c.Apply = onOneTarget(c.Apply)
	}
	return &engine{c}
}

// onOneTarget lets a machine that knows only gates with one target apply any.
func onOneTarget(apply Machine) Machine {
	return func(ctx context.Context, threads int, gates []ket.Gate, vectors ...[]complex128) error {
		var simple []ket.Gate
		for _, g := range gates {
			if len(g.Targets) > 0 {
				simple = append(simple, g.Elementary()...)
				continue
			}
			for _, v := range vectors {
				g.Apply(v) // only the weight of a classical event
			}
		}
		if len(simple) == 0 {
			return nil
		}
		return apply(ctx, threads, simple, vectors...)
	}
}

type engine struct{ config Config }

func (e *engine) Name() string { return e.config.Name }

func (e *engine) Check(job backend.Job) error {
	_, err := e.method(context.Background(), job)
	return err
}

func (e *engine) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	m, err := e.method(ctx, job)
	if err != nil {
		return nil, err
	}
	result, err := m.run(ctx)
	if err == nil {
		err = ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// maxQueue is how many gates may wait to be applied together.
const maxQueue = 512

// meter passes progress on from any goroutine.
type meter struct {
	mutex       sync.Mutex
	done, total int
	report      func(done, total int)
}

func (m *meter) add(work int) {
	if m.report == nil {
		return
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	const reports = 1000
	stride, before := m.total/reports+1, m.done
	if m.done += work; m.done/stride > before/stride || m.done == m.total {
		m.report(m.done, m.total)
	}
}
