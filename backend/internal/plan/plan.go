// Package plan turns a circuit into steps on as few qubits as it can.
//
// It follows the life of each qubit, from its first use to its reset or last
// use, and holds a qubit in a slot only while it is live. Where a whole life
// fits in a few gates, these fuse into the Kraus operators of one step, and the
// qubit takes no slot at all. A slot that is not in use holds |0>. Classical
// bits are held in cells in the same way, and an unused cell holds 0.
package plan

import (
	"errors"

	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/linalg"
)

// MaxWidth is the most qubits that a plan may put in one vector.
const MaxWidth = 58

// ErrTooWide says that a plan was given up on passing MaxWidth.
var ErrTooWide = errors.New("too many live qubits")

// Options say what a plan is for.
type Options struct {
	// Sampled prepares the steps for drawing one outcome, not for following all.
	Sampled bool
	// State gives every kept qubit a slot, even one in a known state.
	State bool
	// Literal makes each operation a step of its own, with its own matrix.
	Literal bool
	// MeasureEarly makes final measurements as soon as it can, which frees their
	// slots. Otherwise they are read from the last state.
	MeasureEarly bool
	// DiscardLate keeps unwanted qubits to the end, unless they are reset. That
	// takes more slots and makes fewer steps random.
	DiscardLate bool
	// Hopeless, when not nil, is shown the plan as it grows. If it says so, Build
	// returns the steps so far, which serve only to show the cost.
	Hopeless func(*Plan) bool
}

// Plan is a circuit as steps on slots and cells.
type Plan struct {
	Steps []Step
	// Digits say where each digit of an outcome is read after the last step.
	Digits []Digit
	// Others are the slots that are still in use then, and that no digit reads.
	Others       []int
	Slots, Cells int
	// Width is the most qubits in the vector at once. In a sampled plan it leaves
	// out those that only local steps have touched.
	Width int
}

// Step is a quantum instrument on a few slots.
type Step struct {
	// Controls are slots that must all be 1 for the step's one matrix to act.
	Controls []int
	// Slots are what the matrices act on, the first highest. Those from Inputs on
	// enter in |0>, and those from Outputs on leave in |0>.
	Slots           []int
	Inputs, Outputs int
	// Cases are tried in order. If none holds, the step does nothing.
	Cases []Case
	// Writes are the cells that an outcome sets, and Forgets those cleared afterwards.
	Writes, Forgets []int
	// Width is the most qubits in the vector up to this step. Live and LiveCells
	// count the slots and cells in use after it.
	Width, Live, LiveCells int
}

// Case is a set of Kraus operators, for when a condition on cells holds.
type Case struct {
	If       *circuit.Condition
	Outcomes []Outcome
}

// Outcome is a Kraus operator K and what it records.
type Outcome struct {
	Matrix linalg.Matrix
	// Values holds a bit for each cell of Writes, the first lowest.
	Values uint64

	// The rest is set in sampled plans.

	// Effect is K†K on the inputs, where there are several outcomes.
	Effect linalg.Matrix
	// Sure is a floor under the probability in every state, and Mean its mean over all states.
	Sure, Mean float64
	// Local, when not nil, is K up to a factor, as the source of each output.
	Local []Route
}

// Route says that an output is an input turned by a unitary gate.
type Route struct {
	// From indexes the step's inputs, or is -1 for a new qubit in |0>.
	From int
	Turn ket.Turn
}

// Digit is read from a slot in the z basis, or from a cell, or is 0 where both are -1.
type Digit struct {
	Slot, Cell int
	// Flip holds the probabilities that a 0, and that a 1, is then reported as the other.
	Flip [2]float64
}

// Outcomes returns the operators that apply when the cells hold these values, or nil.
func (s *Step) Outcomes(cells []byte) []Outcome {
	return outcomesFor(s.Cases, func(cell int) bool { return cells[cell] == 1 })
}

func outcomesFor(cases []Case, bit func(int) bool) []Outcome {
	for _, c := range cases {
		if c.If.Holds(bit) {
			return c.Outcomes
		}
	}
	return nil
}

// Record updates the cells for an outcome, or for none when the step did nothing.
func (s *Step) Record(cells []byte, o *Outcome) {
	if o != nil {
		for i, cell := range s.Writes {
			cells[cell] = byte(o.Values >> i & 1)
		}
	}
	for _, cell := range s.Forgets {
		cells[cell] = 0
	}
}

// Branching returns the most outcomes that the step can have.
func (s *Step) Branching() int {
	most := 1
	for _, c := range s.Cases {
		most = max(most, len(c.Outcomes))
	}
	return most
}

// IsLocal reports whether every outcome only turns and relabels qubits.
func (s *Step) IsLocal() bool {
	for _, c := range s.Cases {
		for i := range c.Outcomes {
			if c.Outcomes[i].Local == nil {
				return false
			}
		}
	}
	return true
}
