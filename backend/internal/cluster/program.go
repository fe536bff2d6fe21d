// Package cluster draws exact shots of a noisy circuit while keeping each trajectory
// a product of small clusters, which package forest holds.
//
// All noise is first written as rare faults whose chances do not depend on the state.
// The gates are cut into blocks that, without faults, entangle nothing where that can be
// had. A shot draws the faults of a block, and then one Kraus operator of the block with
// those faults put in. Only the part of that operator which is no product joins clusters.
// How the blocks are cut affects the speed, and never the distribution.
package cluster

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/circuit"
)

// ErrUnsuited says that a circuit has something that this method does not take.
var ErrUnsuited = errors.New("the circuit cannot be sampled in clusters")

// maxRemembered is about the most bytes of instruments that a program keeps.
const maxRemembered = 128 << 20

// Program is a circuit as blocks. Several samplers may use one at once.
type Program struct {
	blocks []block
	digits []plan.Digit
	lines  int
	// remembered is about the bytes of the instruments that the shapes keep.
	remembered atomic.Int64
}

// block is a shape on some lines, with its noise. If test is set, it only writes that to its first bit.
type block struct {
	shape        *shape
	qubits, bits []int
	test         *circuit.Condition
	// checked lists the wires whose assumed state a fault may have changed.
	checked []int8
	sites   []site
	// faultless is the chance that no site has a fault.
	faultless float64
	// usual has the instruments without faults, by the value of the bits. Values that cannot come in have none.
	usual []*instrument
}

// site is a place where a fault may happen. The action of its fault is chosen from the mixture.
type site struct {
	fault fault
	mixture
}

// Compile fails with ErrUnsuited or a *memory.TooLarge, or when ctx ends.
func Compile(ctx context.Context, r *backend.Request) (*Program, error) {
	lines, err := plan.LinesOf(r)
	if err != nil {
		return nil, err
	}
	ops, count, err := translate(lines)
	if err != nil {
		return nil, err
	}
	p := &Program{digits: lines.Digits, lines: count}
	return p, newCutter(p, ops).cutAll(ctx)
}

// Digits returns the length of an outcome.
func (p *Program) Digits() int { return len(p.digits) }

// instrument returns what the shape does with the faults put in. It is the same whether or not it was remembered.
func (p *Program) instrument(s *shape, in situation, faults []fault) *instrument {
	if copy(in.faults[:], faults) < len(faults) {
		return s.unravel(in, faults)
	}
	s.mutex.RLock()
	found := s.instruments[in]
	s.mutex.RUnlock()
	if found != nil {
		return found
	}
	found = s.unravel(in, faults)
	// Several faults seldom come together again, so they may take only a part of the room.
	if p.remembered.Load() < maxRemembered>>len(faults) || len(faults) == 0 {
		p.remembered.Add(found.bytes())
		s.mutex.Lock()
		s.instruments[in] = found
		s.mutex.Unlock()
	}
	return found
}

func (i *instrument) bytes() int64 {
	const keyBytes, termBytes, routeBytes, entryBytes = 160, 128, 72, 16
	total := keyBytes
	for k := range i.terms {
		total += termBytes + routeBytes*cap(i.terms[k].routes) + entryBytes*len(i.terms[k].core)
	}
	return int64(total)
}
