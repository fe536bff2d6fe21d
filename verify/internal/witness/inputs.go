package witness

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/local"
)

// onData rewrites the operator's terms on the data, given that any other wire is as it starts.
func (s *search) onData(o *operator, place places) ([]term, error) {
	out := s.newOperator()
	for _, t := range o.live() {
		var factors []factor
		for _, f := range t.factors {
			switch datum, isData := place[f.wire]; {
			case isData:
				factors = append(factors, factor{datum, f.letter})
			case slices.Contains(s.Start.Dirty, f.wire):
				return nil, errLost
			case f.letter != pauliZ:
				t.weight = 0
			}
		}
		out.add(factors, t.weight)
	}
	o.slack += out.slack
	return out.live(), nil
}

// chooseInput finds the best input among those with all nodes but one in the same state.
func (s *search) chooseInput(w *Witness, actual, ideal *operator, place places, before []int) error {
	if s.unblocked {
		if err := s.throughStart(actual); err != nil {
			return err
		}
	}
	got, err := s.onData(actual, place)
	if err != nil {
		return err
	}
	want, states := ideal.live(), s.localStates()
	for i := 0; i < len(states)*len(states) && s.spent() == nil; i++ {
		common, apart := states[i/len(states)], states[i%len(states)]
		a, b := s.withOneApart(got, common, apart), s.withOneApart(want, common, apart)
		if floats.Distance(a, b, math.Inf(1)) <= max(s.Tolerance, math.Abs(w.Circuit-w.Ideal)) {
			continue // gossip never widens it
		}
		s.earlier(a, before)
		s.earlier(b, before)
		best := -1
		for node := range a {
			if math.Abs(a[node]-b[node]) > math.Abs(w.Circuit-w.Ideal)*(1+1e-9) && s.admits(common, apart, node) {
				w.Circuit, w.Ideal, best = a[node], b[node], node
			}
		}
		if best >= 0 {
			w.Input = slices.Repeat([]schedule.Local{common}, len(a))
			w.Input[best] = apart
		}
	}
	w.Error = summing(got) + summing(want)
	for _, step := range before {
		w.Error += float64(8*len(s.Steps[step].Moves)+4) * local.Unit
	}
	return nil
}

// runAsWritten starts the circuit from |0…0> and the protocol from its initial state.
func (s *search) runAsWritten(w *Witness, actual, ideal *operator) error {
	if kind := s.Protocol.Initial.Kind; kind != schedule.Product && kind != schedule.GHZ && kind != schedule.W || !s.unblocked && s.Preparation.Err != nil {
		return errSpent
	}
	if err := s.throughStart(actual); err != nil {
		return err
	}
	got, want := actual.live(), ideal.live()
	for _, t := range got {
		if !slices.ContainsFunc(t.factors, func(f factor) bool { return f.letter != pauliZ }) {
			w.Circuit += t.weight
		}
	}
	w.Ideal, w.Error = s.initially(want), summing(got)+summing(want)
	return nil
}

// localStates lists the states that a node is tried in.
func (s *search) localStates() []schedule.Local {
	var states []schedule.Local
	for _, axis := range [][3]float64{{0, 0, 1}, {0, 0, -1}, {1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}} {
		states = append(states, schedule.Local{Bloch: axis})
	}
	for level := 2; level < s.Protocol.Network.Dimension; level++ {
		states = append(states, schedule.Local{Level: level})
	}
	for _, node := range s.unsettled[:min(len(s.unsettled), 2)] {
		for _, own := range s.harmless(node) {
			if !slices.Contains(states, own) {
				states = append(states, own)
			}
		}
	}
	return states
}

// harmless lists states of the node that a one-qubit gate cannot change unless it
// changes the initial state too. It is nil if every state is such.
func (s *search) harmless(node int) []schedule.Local {
	if s.Protocol.Initial.Kind != schedule.Product {
		return nil
	}
	own := s.Protocol.Initial.Locals[node]
	if b := own.Bloch; own.Level < 2 {
		return []schedule.Local{own, {Bloch: [3]float64{0 - b[0], 0 - b[1], 0 - b[2]}}}
	}
	return []schedule.Local{own, {Bloch: [3]float64{0, 0, 1}}, {Bloch: [3]float64{0, 0, -1}}}
}

// admits reports whether an input can only show a fault of the steps. In a node's
// first block, a gate that keeps its initial state might belong to the preparation.
func (s *search) admits(common, apart schedule.Local, apartNode int) bool {
	s.work += len(s.unsettled)
	return !slices.ContainsFunc(s.unsettled, func(node int) bool {
		states, state := s.harmless(node), common
		if node == apartNode {
			state = apart
		}
		return states != nil && !slices.Contains(states, state)
	})
}
