// Package schedule holds a gossip protocol: the network, its initial state, the
// observable, and the rule that picks each step. It reads them from YAML.
//
// Nodes count from 0, and node 0 is the most significant digit of a ket. A node
// of d levels takes w = ⌈log₂ d⌉ qubits: node i has qubits i·w to i·w+w-1, the
// most significant first.
package schedule

import (
	"math/bits"
	"strconv"
)

// Protocol is everything that a protocol file says.
type Protocol struct {
	Network    Network
	Initial    Initial
	Schedule   Schedule
	Observable Observable
	// Local lists what nodes do on their own, in this order, after each whole round.
	Local []LocalOperation

	// noLength is the error of a file that does not say how many steps it has,
	// which only matters once the steps are asked for.
	noLength error
}

// WithSteps returns a copy of the protocol that has this many steps, in place of
// its own length. A continuous schedule keeps its Slice, so its time changes. The
// copy shares the original's slices.
func (p *Protocol) WithSteps(steps int) *Protocol { return p.withLength(steps, 0) }

// WithRounds is WithSteps for a number of whole rounds.
func (p *Protocol) WithRounds(rounds int) *Protocol { return p.withLength(0, rounds) }

func (p *Protocol) withLength(steps, rounds int) *Protocol {
	changed := *p
	changed.noLength = nil
	changed.Schedule.Steps, changed.Schedule.Rounds, changed.Schedule.Until = steps, rounds, 0
	changed.Schedule.cut = true
	return &changed
}

// Network is the nodes and the ways in which they can interact.
type Network struct {
	Nodes int
	// Names has one entry for each node, or is nil when they are only numbered.
	Names []string
	// Dimension is the number of levels of each node, 2 or more.
	Dimension     int
	Edges         []Edge
	Neighborhoods []Neighborhood
	// File is the path of the edge list that gave Edges, or empty.
	File string

	shape topology // what Resize rebuilds
	notes []string // on how the nodes and edges were read
}

// Name returns what the user calls a node.
func (n Network) Name(node int) string {
	if n.Names != nil {
		return n.Names[node]
	}
	return strconv.Itoa(node)
}

// Width returns the number of qubits that one node takes.
func (n Network) Width() int { return bits.Len(uint(n.Dimension - 1)) }

// Edge is a pair of nodes that can be exchanged.
type Edge struct {
	Nodes [2]int
	// Weight is in proportion to how often random and synchronous schedules pick the
	// edge. Under a continuous schedule it is the edge's rate.
	Weight float64
	// Alpha, when not nil, replaces the schedule's α on this edge.
	Alpha *float64
}

// Neighborhood is a group of nodes with the permutations that mix them.
type Neighborhood struct {
	Step Step
	// Weight is as for an Edge.
	Weight float64
}

// Kind is a rule for picking steps.
type Kind string

// The kinds of schedule.
const (
	Cyclic      Kind = "cyclic"      // the edges, then the neighborhoods, in turn
	Random      Kind = "random"      // one of them a step, by weight
	Matching    Kind = "matching"    // rounds in which no two share a node
	Synchronous Kind = "synchronous" // each step is the weighted mixture of all
	Explicit    Kind = "explicit"    // the edges of Sequence
	Continuous  Kind = "continuous"  // the edges in turn, each as it would act alone for the time Slice
)

// Schedule says which steps happen. At most one of Steps, Rounds and Until is
// not zero; with none, there are no steps, or for Explicit the sequence once.
type Schedule struct {
	Kind   Kind
	Alpha  float64
	Steps  int
	Rounds int
	// Until is a distance to the limit. It takes the ideal state to turn it into Steps.
	Until float64
	Seed  uint64
	// RandomOrder makes Matching draw each round afresh.
	RandomOrder bool
	// Sequence lists the steps of Explicit.
	Sequence []Edge
	// Slice is how long a round of Continuous lasts. An edge of weight w then has
	// α = (1 - exp(-2 w Slice))/2, whatever Alpha says.
	Slice float64

	written struct{ time, rounds float64 } // what gave Slice, so that Time has no rounding error
	cut     bool                           // the length was given, so 0 means none even for Explicit
}

// weighted reports whether the kind picks its steps by weight.
func (k Kind) weighted() bool { return k == Random || k == Synchronous }

func (e Edge) unordered() [2]int {
	return [2]int{min(e.Nodes[0], e.Nodes[1]), max(e.Nodes[0], e.Nodes[1])}
}
