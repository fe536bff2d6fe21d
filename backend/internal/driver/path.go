package driver

import (
	"errors"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/internal/linalg"
)

// qubit is what a slot holds on one path: the qubit at a position of the vector,
// or one in |0> outside the vector, and then a gate that is still owed to it.
type qubit struct {
	position int
	owed     ket.Turn
}

var freshQubit = qubit{position: -1, owed: ket.NoTurn}

// vector is a buffer of amplitudes, which several paths may read.
type vector struct {
	amplitudes []complex128
	// version is unique to these contents, among all vectors.
	version uint64
}

var versions atomic.Uint64

// path is the state of the shots that have agreed so far. Its norm is not kept at 1.
type path struct {
	// step is the next to take, and counted the stages of progress reported.
	step, counted int
	qubits        []qubit
	cells         []byte
	// vector, once the queue is applied, holds width positions. Those in the mask idle are at 0.
	vector      *vector
	queue       []ket.Gate
	width, idle int
	// owner says that no other path needs the vector, so that this one may write to it.
	owner bool
}

func newPath(p *plan.Plan) *path {
	return &path{
		qubits: slices.Repeat([]qubit{freshQubit}, p.Slots), cells: make([]byte, p.Cells),
		vector: &vector{amplitudes: []complex128{1}},
	}
}

// fork returns a path that borrows the vector. The queue must be empty.
func (p *path) fork() *path {
	child := *p
	child.qubits, child.cells, child.queue, child.owner = slices.Clone(p.qubits), slices.Clone(p.cells), nil, false
	return &child
}

// errNoVector stops a path that needs a vector of its own when memory allows no more.
var errNoVector = errors.New("no vector to spare")

// flush applies the queue, to a copy of the vector if that is borrowed.
func (w *pathFollower) flush(p *path) error {
	if len(p.queue) == 0 && len(p.vector.amplitudes) == 1<<p.width {
		return nil
	}
	if !p.owner {
		own := w.acquire()
		if own == nil {
			return errNoVector
		}
		own.amplitudes = append(own.amplitudes[:0], p.vector.amplitudes...)
		p.vector, p.owner = own, true
	}
	p.vector.amplitudes, p.vector.version = ket.Widen(p.vector.amplitudes, p.width), versions.Add(1)
	err := w.machine(w.ctx, w.threads, p.queue, p.vector.amplitudes)
	p.queue = p.queue[:0]
	return err
}

func (w *pathFollower) acquire() *vector {
	if len(w.spare) == 0 && w.allowance > 0 {
		w.allowance--
		return &vector{amplitudes: ket.Reserve(w.plan.Width)}
	}
	if len(w.spare) == 0 {
		w.dropView()
	}
	if len(w.spare) == 0 {
		return nil
	}
	v := w.spare[len(w.spare)-1]
	w.spare = w.spare[:len(w.spare)-1]
	return v
}

// place returns the positions of the slots, bringing into the vector those outside it.
func (w *pathFollower) place(p *path, slots []int) ([]int, error) {
	const worthApplyingEarly = 10 // qubits; gates cost half as much before the vector doubles
	positions := make([]int, len(slots))
	for i, slot := range slots {
		q := &p.qubits[slot]
		if q.position < 0 && p.idle != 0 {
			q.position = bits.TrailingZeros(uint(p.idle))
			p.idle &^= 1 << q.position
		} else if q.position < 0 {
			if p.width >= worthApplyingEarly && len(p.queue) > 0 {
				if err := w.flush(p); err != nil {
					return nil, err
				}
			}
			q.position = p.width
			p.width++
		}
		positions[i] = q.position
	}
	return positions, nil
}

// queueOwed queues the gate that is owed to a slot in the vector.
func (p *path) queueOwed(slot int) {
	if q := &p.qubits[slot]; q.owed != ket.NoTurn {
		owed := q.owed
		p.queue = append(p.queue, ket.Gate{Targets: []int{q.position}, Matrix: linalg.Of(owed[:]...)})
		q.owed = ket.NoTurn
	}
}

// follow moves the path past its step by one outcome, which leaves about the given weight.
func (w *pathFollower) follow(p *path, o *plan.Outcome, weight float64) error {
	s := &w.plan.Steps[p.step]
	p.step++
	if s.Record(p.cells, o); o == nil {
		return nil
	}
	if o.Local != nil {
		w.routed = w.routed[:0]
		for _, route := range o.Local {
			q := freshQubit
			if route.From >= 0 {
				q = p.qubits[s.Slots[route.From]]
			}
			w.routed = append(w.routed, qubit{q.position, route.Turn.After(&q.owed)})
		}
		for i, q := range w.routed {
			p.qubits[s.Slots[i]] = q
		}
		return nil
	}
	slots := slices.Concat(s.Controls, s.Slots)
	positions, err := w.place(p, slots)
	if err != nil {
		return err
	}
	for _, slot := range slots {
		p.queueOwed(slot)
	}
	gate := ket.Gate{Controls: ket.Mask(positions[:len(s.Controls)]), Targets: positions[len(s.Controls):], Matrix: o.Matrix}
	if weight != 1 {
		gate.Matrix = linalg.Scale(complex(1/math.Sqrt(weight), 0), o.Matrix)
	}
	if len(slots) > 0 {
		p.queue = append(p.queue, gate)
	}
	for _, slot := range s.Slots[s.Outputs:] {
		p.idle |= 1 << p.qubits[slot].position
		p.qubits[slot] = freshQubit
	}
	if len(p.queue) >= maxQueue {
		return w.flush(p)
	}
	return nil
}

// weights returns the squared norm that each outcome of the path's step would leave. Where
// they all leave the same state, only one has any, so that the shots stay together.
func (w *pathFollower) weights(p *path, outcomes []plan.Outcome) ([]float64, error) {
	s := &w.plan.Steps[p.step]
	positions, err := w.place(p, s.Slots[:s.Inputs])
	if err != nil {
		return nil, err
	}
	if err := w.flush(p); err != nil {
		return nil, err
	}
	rho, err := ket.Reduce(w.ctx, w.threads, p.vector.amplitudes, positions)
	if err != nil {
		return nil, err
	}
	owed := linalg.Identity(1)
	for _, slot := range s.Slots[:s.Inputs] {
		owed = linalg.Kron(owed, linalg.Of(p.qubits[slot].owed[:]...))
	}
	rho = linalg.Mul(linalg.Mul(owed, rho), linalg.Dagger(owed))
	weights := make([]float64, len(outcomes))
	for k := range outcomes {
		for i, z := range outcomes[k].Effect.Data {
			weights[k] += real(z)*real(rho.Data[i]) + imag(z)*imag(rho.Data[i])
		}
	}
	if k := floats.MaxIdx(weights); allLeaveOneState(s, outcomes, rho, weights, k) {
		clear(weights[:k])
		clear(weights[k+1:])
	}
	return weights, nil
}
