package schedule

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/linalg"
)

// The limits of a protocol, each well above what a device runs.
const (
	maxNodes        = 100_000
	maxEdges        = 1_000_000
	maxSteps        = 10_000_000
	maxLocalSteps   = 10 * maxSteps
	maxDimension    = 16
	maxNeighborhood = 16
)

// slack forgives the rounding of sums and norms that should be 1.
const slack = 1e-9

var (
	errTooManySteps = diag.TooLarge("", "the schedule has more than the limit of %d steps", maxSteps)
	errTooManyEdges = diag.TooLarge("", "the network has more than the limit of %d edges", maxEdges)
)

// Validate reports the first fault of a protocol that was built or changed in
// code. One that Load or Parse returned has none.
func (p *Protocol) Validate() error {
	n := p.Network
	if err := errors.Join(checkNodeCount(n.Nodes), checkDimension(n.Dimension), checkAlpha(p.Schedule.Alpha)); err != nil {
		return err
	}
	if n.Names != nil && len(n.Names) != n.Nodes {
		return fmt.Errorf("%d names for %d nodes", len(n.Names), n.Nodes)
	}
	if !slices.Contains(kinds, string(p.Schedule.Kind)) {
		return fmt.Errorf("unknown kind of schedule %q", p.Schedule.Kind)
	}
	for _, e := range slices.Concat(n.Edges, p.Schedule.Sequence) {
		if err := n.checkEdge(e); err != nil {
			return fmt.Errorf("edge %v: %w", e.Nodes, err)
		}
	}
	for _, h := range n.Neighborhoods {
		if err := errors.Join(n.checkMixture(h.Step), checkWeight(h.Weight)); err != nil {
			return fmt.Errorf("neighborhood %v: %w", h.Step.Nodes, err)
		}
	}
	return errors.Join(cmp.Or(p.checkContinuous(), p.checkLocalOperations()), p.checkLength(), n.checkInitial(p.Initial), n.checkObservable(p.Observable.Matrix))
}

func checkNodeCount(nodes int) error { return checkCount("a network", "nodes", nodes, 1, maxNodes) }

func checkDimension(levels int) error { return checkCount("a node", "levels", levels, 2, maxDimension) }

// checkCount refuses too few parts as bad input, and too many as too large.
func checkCount(whole, parts string, count, least, most int) error {
	if least <= count && count <= most {
		return nil
	}
	err := fmt.Errorf("%s has from %d to the limit of %d %s, not %d", whole, least, most, parts, count)
	if count > most {
		return diag.PastLimit(err)
	}
	return err
}

func checkAlpha(alpha float64) error {
	if alpha >= 0 && alpha <= 1 {
		return nil
	}
	return &diag.Error{Msg: fmt.Sprintf("alpha is %g, outside [0, 1]", alpha), Hint: "alpha is the probability of the exchange; 0.5 mixes fastest"}
}

func checkWeight(weight float64) error {
	const largest = 1e100 // keeps the sum finite
	if weight >= 0 && weight <= largest {
		return nil
	}
	return fmt.Errorf("a weight is from 0 to %g, not %g", largest, weight)
}

func (n Network) checkNode(node int) error {
	if node >= 0 && node < n.Nodes {
		return nil
	}
	e := &diag.Error{Msg: fmt.Sprintf("there is no node %d", node), Hint: fmt.Sprintf("the nodes are 0 to %d", n.Nodes-1)}
	if node == n.Nodes {
		e.Hint += "; if yours are numbered from 1, name them so: nodes: [1, 2, ...]"
	}
	return e
}

func (n Network) checkEdge(e Edge) error {
	if err := errors.Join(n.checkNode(e.Nodes[0]), n.checkNode(e.Nodes[1]), checkWeight(e.Weight)); err != nil {
		return err
	}
	if e.Nodes[0] == e.Nodes[1] {
		return &diag.Error{Msg: fmt.Sprintf("a self-loop: the edge joins node %s to itself", n.Name(e.Nodes[0])), Hint: "an edge needs two different nodes"}
	}
	if e.Alpha != nil {
		return checkAlpha(*e.Alpha)
	}
	return nil
}

func (n Network) checkMixture(s Step) error {
	if s.Kind != Permutations {
		return fmt.Errorf("a neighborhood cannot have %v", s.Kind)
	}
	if err := checkCount("a neighborhood", "nodes", len(s.Nodes), 2, maxNeighborhood); err != nil {
		return err
	}
	for i, node := range s.Nodes {
		if err := n.checkNode(node); err != nil {
			return err
		}
		if slices.Contains(s.Nodes[:i], node) {
			return fmt.Errorf("the neighborhood lists node %s twice", n.Name(node))
		}
	}
	total := 0.0
	for _, m := range s.Moves {
		if err := checkMove(s.Nodes, m); err != nil {
			return err
		}
		total += m.P
	}
	if total > 1+slack {
		return &diag.Error{Msg: fmt.Sprintf("the probabilities add up to %.10g, more than 1", total), Hint: "a fraction such as 1/3 is exact"}
	}
	return nil
}

func checkMove(nodes []int, m Move) error {
	from, to := slices.Sorted(slices.Values(m.From)), slices.Sorted(slices.Values(m.To))
	outside := slices.ContainsFunc(from, func(node int) bool { return !slices.Contains(nodes, node) })
	if outside || !slices.Equal(from, to) || len(slices.Compact(from)) != len(to) {
		return &diag.Error{
			Msg:  "this is not a permutation of the neighborhood's nodes",
			Hint: "list each of its nodes once: the state of nodes[i] moves to the node to[i]",
		}
	}
	if m.P >= 0 && m.P <= 1 {
		return nil
	}
	return fmt.Errorf("the probability %g is outside [0, 1]", m.P)
}

// checkLength refuses a schedule that is too long, or has steps but nothing to pick.
func (p *Protocol) checkLength() error {
	s, n := p.Schedule, p.Network
	weighted := slices.ContainsFunc(n.Edges, func(e Edge) bool { return e.Weight > 0 }) ||
		slices.ContainsFunc(n.Neighborhoods, func(h Neighborhood) bool { return h.Weight > 0 })
	switch {
	case s.Steps < 0 || s.Rounds < 0 || s.Until < 0 || math.IsNaN(s.Until):
		return errors.New("the schedule's length is negative")
	case s.Steps > 0 && s.Rounds > 0 || s.Until > 0 && s.Steps+s.Rounds > 0:
		return errors.New("steps, rounds and until exclude each other")
	case s.Steps > maxSteps || s.Rounds > maxSteps || s.Rounds*p.shortestRound() > maxSteps:
		return errTooManySteps
	case p.shortestRound() == 0 && (s.Steps > 0 || s.Rounds > 0 && len(p.Local) == 0):
		return &diag.Error{Msg: "the schedule has no edge to pick", Hint: "give the network a topology, edges or neighborhoods"}
	case s.Kind.weighted() && p.shortestRound() > 0 && !weighted:
		return errors.New("every weight is 0, so the schedule has no edge to pick")
	}
	return nil
}

// shortestRound returns the fewest steps that a round can have.
func (p *Protocol) shortestRound() int {
	choices := len(p.Network.Edges) + len(p.Network.Neighborhoods)
	switch p.Schedule.Kind {
	case Explicit:
		return len(p.Schedule.Sequence)
	case Matching, Synchronous:
		return min(choices, 1)
	}
	return choices
}

func (n Network) checkInitial(in Initial) error {
	switch in.Kind {
	case GHZ, W, Prepared:
		return nil
	case Amplitudes:
		if want := math.Pow(float64(n.Dimension), float64(n.Nodes)); float64(len(in.Amplitudes)) != want {
			return fmt.Errorf("%d nodes of %d levels need %.10g amplitudes, not %d", n.Nodes, n.Dimension, want, len(in.Amplitudes))
		}
		if math.Abs(cmplxs.Norm(in.Amplitudes, 2)-1) <= slack {
			return nil
		}
		return errors.New("the amplitudes are not normalised")
	case Product:
		if len(in.Locals) != n.Nodes {
			return fmt.Errorf("the initial state has %d entries for %d nodes", len(in.Locals), n.Nodes)
		}
		for _, local := range in.Locals {
			if err := n.checkLocal(local); err != nil {
				return err
			}
		}
		return nil
	}
	return fmt.Errorf("unknown kind of initial state %q", in.Kind)
}

func (n Network) checkLocal(local Local) error {
	if local.Level >= n.Dimension {
		return &diag.Error{Msg: fmt.Sprintf("a node of %d levels has no level %d", n.Dimension, local.Level), Hint: "set dimension under network for more levels"}
	}
	length := floats.Norm(local.Bloch[:], 2)
	if length <= 1+slack {
		return nil
	}
	return &diag.Error{Msg: fmt.Sprintf("the Bloch vector has length %.7g, more than 1", length), Hint: "length 1 is a pure state, and a shorter one is mixed"}
}

func (n Network) checkObservable(m linalg.Matrix) error {
	if m.Dim != n.Dimension || len(m.Data) != m.Dim*m.Dim {
		return fmt.Errorf("the observable must be a %d by %d matrix, for nodes of %d levels", n.Dimension, n.Dimension, n.Dimension)
	}
	const largest = 1e100 // keeps products of expectations finite
	size := linalg.MaxDifference(m, linalg.Zero(m.Dim))
	if size <= largest && linalg.MaxDifference(m, linalg.Dagger(m)) <= slack*size {
		return nil
	}
	return &diag.Error{Msg: "the observable is not a finite Hermitian matrix", Hint: "it must equal its conjugate transpose; write a complex entry as [re, im]"}
}
