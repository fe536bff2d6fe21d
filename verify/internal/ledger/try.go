package ledger

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/verify/internal/local"
)

const (
	// MaxData is the number of data in a block above which it is not even described.
	MaxData = 16
	// maxWaste bounds the work spent on blocks that fail, so that a hopeless proof ends.
	maxWaste = 1 << 24
	// maxHeavy bounds that spent on blocks which each take more than maxWaste.
	maxHeavy = 1 << 32
)

// checker remembers the shapes that have been checked, and holds space for the next.
type checker struct {
	shapes map[string]*Shape
	draft  Shape
	key    []byte
	qubits []int
	ends   map[int]int
	// touched lists the wires of the draft.
	touched []int
	// acted has a bit for each of those that has an operation or a new debt. The others keep their debts.
	acted         uint64
	wasted, heavy float64
}

// Try checks a block against the present state, and changes nothing.
func (l *Ledger) Try(ctx context.Context, b Block) (Entry, error) {
	if err := errors.Join(ctx.Err(), l.validate(b)); err != nil {
		return Entry{}, err
	}
	defer func() {
		for _, w := range l.touched {
			l.wires[w].local = 0
		}
	}()
	data, err := l.describe(b)
	if err != nil {
		return Entry{}, err
	}
	l.key = l.draft.appendKey(l.key[:0])
	shape := l.shapes[string(l.key)]
	if shape == nil {
		if l.wasted > maxWaste {
			return Entry{}, errors.New("too many blocks have failed")
		}
		if l.heavy > maxHeavy {
			return Entry{}, errors.New("the circuit has too many large blocks to check")
		}
		shape = l.draft.clone()
		shape.check(ctx, l.Claim)
		if ctx.Err() != nil {
			return Entry{}, ctx.Err()
		}
		if l.shapes[string(l.key)] = shape; !l.Holds(shape) {
			l.wasted += shape.work
		} else if shape.work > maxWaste {
			l.heavy += shape.work
		}
	}
	return Entry{Block: b, Shape: shape, Wires: slices.Clone(l.touched), Data: data}, nil
}

// Holds reports whether a block does what it should, within the tolerance.
func (l *Ledger) Holds(s *Shape) bool { return s.Err == nil && s.Bound <= l.Tolerance }

func (l *Ledger) validate(b Block) error {
	for _, s := range b.Steps {
		if s >= len(l.Steps) {
			return fmt.Errorf("there is no step %d", s)
		}
	}
	for _, p := range b.At {
		if p.Datum >= len(l.place) || p.Qubit >= l.Circuit.Qubits || l.place[p.Datum] >= l.Circuit.Qubits {
			return fmt.Errorf("datum %d cannot move to qubit %d", p.Datum, p.Qubit)
		}
	}
	seen := map[int]bool{}
	for _, debt := range b.Owes {
		if debt.Qubit >= l.Circuit.Qubits || seen[debt.Qubit] {
			return fmt.Errorf("qubit %d cannot owe that gate", debt.Qubit)
		}
		seen[debt.Qubit] = true
	}
	for i, node := range b.Measures {
		if l.Results == nil || len(b.Steps) > 0 || i > 0 && node <= b.Measures[i-1] {
			return errors.New("a measurement is out of place")
		}
	}
	return nil
}

// number returns the wire's number in the draft, and gives it one if need be.
func (l *Ledger) number(w int) int {
	if l.wires[w].local == 0 {
		l.touched = append(l.touched, w)
		l.wires[w].local = len(l.touched)
	}
	return l.wires[w].local - 1
}

// describe writes the block into the draft, and returns its data.
func (l *Ledger) describe(b Block) ([]int, error) {
	d := &l.draft
	*d = Shape{Gates: d.Gates[:0], In: d.In[:0], Out: d.Out[:0], Dirty: d.Dirty[:0], Mixture: d.Mixture[:0], Measured: len(b.Measures)}
	l.touched, l.qubits = l.touched[:0], l.qubits[:0]
	ends := l.claimedWires(b)
	for _, position := range b.Ops {
		if l.Circuit.Ops[position].Gate != circuit.Barrier {
			d.Gates = append(d.Gates, Renumber(l.Circuit.Ops[position], l.Circuit.Qubits, &l.qubits, l.number))
		}
	}
	l.acted = 0
	for i := range d.Gates {
		for _, w := range d.Gates[i].Qubits {
			l.acted |= 1 << w
		}
	}
	for _, debt := range b.Owes {
		l.acted |= 1 << l.number(debt.Qubit)
	}
	var data []int
	var owed []circuit.Op
	for i, w := range l.touched {
		state := &l.wires[w]
		if l.acted>>i&1 == 1 {
			owed = Pay(owed, i, state.debt, true)
		}
		if state.datum >= 0 {
			end, moves := ends[state.datum]
			if !moves {
				end = i
			}
			if slices.Contains(d.Out, end) {
				return nil, errors.New("two data would end on one wire")
			}
			data, d.In, d.Out = append(data, state.datum), append(d.In, i), append(d.Out, end)
		} else if state.dirty {
			d.Dirty = append(d.Dirty, i)
		}
		if len(data) > MaxData || i >= local.MaxWires {
			return nil, local.ErrTooLarge
		}
		if w < l.Circuit.Qubits {
			d.Qubits |= 1 << i
		}
	}
	d.Gates = slices.Insert(d.Gates, 0, owed...)
	for _, debt := range b.Owes {
		d.Gates = Pay(d.Gates, l.number(debt.Qubit), debt.Angles, false)
	}
	return data, d.expect(l.Claim, b.Steps, data)
}

// claimedWires numbers the wires that the block's claims name, those of measured
// nodes first. It returns the draft's wire for each datum that is said to move.
func (l *Ledger) claimedWires(b Block) map[int]int {
	ends, width := l.ends, l.Width()
	clear(ends)
	for _, node := range b.Measures {
		for _, w := range l.place[node*width:][:width] {
			l.number(w)
		}
	}
	for _, s := range b.Steps {
		for _, node := range l.Steps[s].Nodes {
			for _, w := range l.place[node*width:][:width] {
				l.number(w)
			}
		}
	}
	for _, p := range b.At {
		l.number(l.place[p.Datum])
		ends[p.Datum] = l.number(p.Qubit)
	}
	for _, node := range b.Measures {
		for datum := node * width; datum < (node+1)*width; datum++ {
			ends[datum] = l.number(l.Results[datum])
		}
	}
	for _, debt := range b.Owes {
		l.number(debt.Qubit)
	}
	return ends
}
