// Package witness looks for an experiment that tells a circuit from a protocol, at
// any size, given a ledger in which most blocks were proved.
//
// It takes an observable back through the whole circuit. A proved block only moves
// its factors about; any other is applied as it stands. The expectations are those
// of the whole circuit, within a stated error, however the blocks were labelled.
package witness

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/ledger"
	"github.com/qgossip/qgossip/verify/internal/prepare"
)

const (
	// maxWork bounds a search to some seconds. A unit is about one factor handled.
	maxWork = 1 << 27
	// maxGates bounds the operations that are followed one by one.
	maxGates = 1 << 19
	// soundShare is the part of the tolerance up to which a block is replaced by its steps.
	soundShare = 1e-3
)

var errSpent = errors.New("the search has reached its limit")

// Witness is an input and an observable, with the two expectations. The exported
// type of package verify explains the fields.
type Witness struct {
	Input                 [][3]float64
	Observable            string
	OnBits                bool
	Circuit, Ideal, Error float64
}

// Margin returns the difference that is certain.
func (w *Witness) Margin() float64 { return math.Abs(w.Circuit-w.Ideal) - w.Error }

// Options say which experiments count.
type Options struct {
	// Preparation is nil for a bare circuit.
	Preparation *prepare.Result
	// AnyInput puts a chosen state on the inputs. Otherwise the preparation runs.
	AnyInput bool
	// OnlyBits allows no observable on the qubits before their measurements.
	OnlyBits bool
}

type search struct {
	*ledger.Ledger
	Options
	ctx         context.Context
	width, work int
	// negligible is the weight below which a term is dropped, and counted as error.
	negligible float64
	// unblocked says that the ledger's start holds the whole circuit.
	unblocked  bool
	literals   map[*ledger.Shape]*literal
	operations map[*schedule.Operation]*literal
	pieces     []piece
	// cut is the first entry that is not simply the next permutations, and end the first measurement.
	cut, end int
	// slack bounds the distance between the circuit and the one that is followed.
	slack float64
	// unsettled lists the nodes whose first block after a preparation is wrong.
	unsettled []int
	// open gives the wire on which each datum may be observed before any measurement, or -1.
	open []int
}

// Find returns a witness whose margin exceeds the tolerance, or nil. The ledger is closed.
func Find(ctx context.Context, l *ledger.Ledger, o Options) *Witness {
	return (&search{Ledger: l, Options: o, ctx: ctx, negligible: 1e-15}).run()
}

// FindInGates is Find for a circuit without blocks, which it follows gate by gate.
// Without anyInput, it runs as it is written.
func FindInGates(ctx context.Context, claim *ledger.Claim, anyInput bool) *Witness {
	if len(claim.Circuit.Ops) > maxGates {
		return nil
	}
	l, err := ledger.New(claim, ledger.Start{Ops: ledger.Span(0, len(claim.Circuit.Ops))})
	if err != nil {
		return nil
	}
	// Terms cancel only at the end of each step, and an optimiser's angles are not exact.
	s := &search{Ledger: l, Options: Options{AnyInput: anyInput}, ctx: ctx, negligible: 1e-11, unblocked: true}
	return s.run()
}

func (s *search) run() *Witness {
	s.width, s.literals, s.operations = s.Width(), map[*ledger.Shape]*literal{}, map[*schedule.Operation]*literal{}
	s.survey()
	s.surveyEnds()
	for round := range s.observables {
		var best *Witness
		for _, observable := range round {
			w, err := s.try(observable)
			if w != nil && w.Margin() > s.Tolerance && (best == nil || w.Margin() > best.Margin()) {
				best = w
			}
			if errors.Is(err, errSpent) || best != nil && s.work > maxWork/32 {
				return best
			}
		}
		if best != nil {
			return best
		}
	}
	return nil
}

func (s *search) spent() error {
	if s.work > maxWork || s.ctx.Err() != nil {
		return errSpent
	}
	return nil
}

func (s *search) sound(e *ledger.Entry) bool {
	return e.Err == nil && e.Bound <= soundShare*s.Tolerance
}

// permutes reports whether the block was proved to be a mixture of permutations.
func (s *search) permutes(e *ledger.Entry) bool {
	return s.sound(e) && e.Measured == 0 && len(e.Operations) == 0
}

// survey finds the cut, the end and the slack.
func (s *search) survey() {
	s.cut, s.end = len(s.Entries), len(s.Entries)
	if s.Preparation != nil {
		s.slack = s.Preparation.Leak
	}
	for i := range s.Entries {
		e := &s.Entries[i]
		if s.slack += e.Leak; s.sound(e) {
			s.slack += e.Bound
		}
		if !s.permutes(e) || e.Misplaced {
			s.cut = min(s.cut, i)
		}
		if e.Measured > 0 {
			s.end = min(s.end, i)
		}
	}
}

// surveyEnds finds where a wrong block borders on the preparation or a measurement.
// A gate that those hide may only be on the wrong side of a hint, and change nothing.
func (s *search) surveyEnds() {
	s.open = s.Outputs
	if s.Results != nil {
		s.open = slices.Repeat([]int{-1}, len(s.Outputs))
	}
	settled := s.Preparation == nil || s.Preparation.Bound <= s.Tolerance
	touched, lastSound := make([]bool, len(s.Inputs)), slices.Repeat([]bool{settled}, len(s.Inputs))
	orderly := !slices.ContainsFunc(s.Entries[s.end:], func(e ledger.Entry) bool { return len(e.Steps) > 0 })
	for i := range s.Entries {
		e := &s.Entries[i]
		sound := s.sound(e)
		for k, datum := range e.Data {
			if e.Measured > 0 && sound && lastSound[datum] && orderly && !s.OnlyBits {
				s.open[datum] = e.Wires[e.In[k]]
			}
			if !touched[datum] && !sound && s.Preparation != nil {
				s.unsettled = append(s.unsettled, datum/s.width)
			}
			if len(e.Ops) > 0 || !sound {
				touched[datum], lastSound[datum] = true, sound
			}
		}
	}
}

// try takes the observable back through the circuit and the protocol, and picks an input.
func (s *search) try(o observable) (*Witness, error) {
	actual, ideal, from, err := s.operators(o)
	if err != nil {
		return nil, err
	}
	place := s.placesBefore(from)
	// It is enough to reach steps that are all proved, if nothing but data is looked at there.
	for ; from > 0 && (from > s.cut || !s.AnyInput || s.looksBeyondData(actual, place)); from-- {
		e := &s.Entries[from-1]
		if err := s.throughEntry(actual, e); err != nil {
			return nil, err
		}
		place.undo(e)
	}
	var before []int
	skip := make([]bool, len(s.Steps))
	for _, e := range s.Entries[:from] {
		for _, step := range e.Steps {
			before, skip[step] = append(before, step), true
		}
	}
	for i, step := range slices.Backward(s.Steps) {
		if skip[i] {
			continue
		}
		if err := s.throughStep(ideal, step); err != nil {
			return nil, err
		}
	}
	w := &Witness{Observable: o.letters(len(s.Inputs)), OnBits: o.onBits}
	if s.AnyInput {
		err = s.chooseInput(w, actual, ideal, place, before)
	} else {
		err = s.runAsWritten(w, actual, ideal)
	}
	if err != nil {
		return nil, err
	}
	w.Error += s.slack + actual.slack + ideal.slack
	return w, s.spent()
}

// operators returns the observable on the circuit's wires, after so many entries, and on the protocol's data.
func (s *search) operators(o observable) (actual, ideal *operator, entries int, err error) {
	wires, entries := s.open, s.end
	if o.onBits {
		wires, entries = s.Results, len(s.Entries)
	}
	factors := slices.Clone(o.factors)
	for i, f := range factors {
		if factors[i].wire = wires[f.wire]; factors[i].wire < 0 {
			return nil, nil, 0, errLost
		}
	}
	actual, ideal = s.newOperator(), s.newOperator()
	actual.add(factors, 1)
	ideal.add(o.factors, 1)
	if !o.onBits {
		return actual, ideal, entries, nil
	}
	own := s.dataOf(0)
	rotation := s.newLiteral([]circuit.Op{ledger.Unitary(s.Protocol.Observable.Rotation(), own...)}, slices.Clone(own))
	for _, node := range s.byNode(o.factors) {
		if err := s.through(ideal, rotation, s.dataOf(node[0].wire/s.width)); err != nil {
			return nil, nil, 0, err
		}
	}
	return actual, ideal, entries, nil
}

// places gives the datum on each wire that holds one.
type places map[int]int

func (s *search) placesBefore(entry int) places {
	p := make(places, len(s.Inputs))
	for datum := range s.Inputs {
		p[s.Place(datum)] = datum
	}
	for i := len(s.Entries) - 1; i >= entry; i-- {
		p.undo(&s.Entries[i])
	}
	s.work += 4 * (len(s.Inputs) + len(s.Entries))
	return p
}

func (p places) undo(e *ledger.Entry) {
	for _, k := range e.Out {
		delete(p, e.Wires[k])
	}
	for i, k := range e.In {
		p[e.Wires[k]] = e.Data[i]
	}
}

func (s *search) looksBeyondData(o *operator, place places) bool {
	s.work += len(o.on)
	beyond := false
	for w := range o.on {
		if _, isData := place[w]; !isData && o.acts(w) {
			beyond = true // without stopping, so that the work does not depend on the map's order
		}
	}
	return beyond
}
