package witness

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify/internal/local"
	"github.com/qgossip/qgossip/verify/internal/prepare"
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
			w.Input = slices.Repeat(common, len(a))
			copy(w.Input[best*s.width:], apart)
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
	if kind := s.Protocol.Initial.Kind; kind != schedule.Product && kind != schedule.GHZ && kind != schedule.W ||
		!s.unblocked && s.Preparation.Err != nil || len(s.Start.Ops) > maxGates {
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

// nodeState is a Bloch vector for each of a node's qubits.
type nodeState [][3]float64

func (s *search) stateOf(node schedule.Local) nodeState {
	state := make(nodeState, s.width)
	for k := range state {
		state[k] = prepare.Bloch(node, s.width, k)
	}
	return state
}

// levels lists the basis states of a node.
func (s *search) levels() []nodeState {
	var states []nodeState
	for level := range s.Protocol.Network.Dimension {
		states = append(states, s.stateOf(schedule.Local{Level: level, Bloch: [3]float64{2: float64(1 - 2*level)}}))
	}
	return states
}

// localStates lists the states that a node is tried in: the levels, then sums of
// two that differ in one qubit, then those that an unsettled node needs.
func (s *search) localStates() []nodeState {
	states := s.levels()
	for level, base := range s.levels() {
		for k := range s.width {
			if level>>(s.width-1-k)&1 == 0 {
				continue // the pair is taken from its higher level, which is known to exist
			}
			for _, axis := range [][3]float64{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}} {
				states = append(states, slices.Clone(base))
				states[len(states)-1][k] = axis
			}
		}
	}
	for _, node := range s.unsettled[:min(len(s.unsettled), 2)] {
		for _, own := range s.harmless(node) {
			if !own.among(states) {
				states = append(states, own)
			}
		}
	}
	return states
}

func (n nodeState) among(states []nodeState) bool {
	return slices.ContainsFunc(states, func(other nodeState) bool { return slices.Equal(n, other) })
}

// harmless lists states of the node that one-qubit gates cannot change unless they
// change the initial state too. It is nil if every state is such.
func (s *search) harmless(node int) []nodeState {
	if s.Protocol.Initial.Kind != schedule.Product {
		return nil
	}
	own := s.Protocol.Initial.Locals[node]
	if b := own.Bloch; own.Level < 2 && math.Abs(b[2]) != 1 {
		return []nodeState{s.stateOf(own), s.stateOf(schedule.Local{Bloch: [3]float64{0 - b[0], 0 - b[1], 0 - b[2]}})}
	}
	return s.levels()
}

// admits reports whether an input can only show a fault of the steps. In a node's
// first block, a gate that keeps its initial state might belong to the preparation.
func (s *search) admits(common, apart nodeState, apartNode int) bool {
	return !slices.ContainsFunc(s.unsettled, func(node int) bool {
		s.work += 16
		states, state := s.harmless(node), common
		if node == apartNode {
			state = apart
		}
		return states != nil && !state.among(states)
	})
}
