// Package backend defines what it means to run a circuit. Its subpackages are
// the engines. None of them knows anything of gossip.
//
// Every qubit and classical bit starts at 0. In a bit string the first bit asked
// for is leftmost, and in a state the first kept qubit is the most significant.
// The same job gives the same result at any thread count.
package backend

import (
	"context"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/state"
)

// Engine runs circuits.
type Engine interface {
	// Name is the engine's value for --backend.
	Name() string
	// Check reports why the job cannot run, without allocating its state. For a
	// job that is too large it gives the size needed and what would work instead.
	Check(job Job) error
	// Run checks the job and runs it. It stops promptly when ctx ends.
	Run(ctx context.Context, job Job) (*Result, error)
}

// Ability is a set of the kinds of result that a job can ask for.
type Ability uint8

// The kinds of result. A job asks for exactly one.
const (
	Probabilities Ability = 1 << iota
	States
	Shots
	Expectations
)

// Capable is an engine that says which kinds of result it gives.
type Capable interface {
	Abilities() Ability
}

// AbilitiesOf returns what an engine gives. One that is not Capable gives all but Expectations.
func AbilitiesOf(e Engine) Ability {
	if capable, ok := e.(Capable); ok {
		return capable.Abilities()
	}
	return Probabilities | States | Shots
}

// Estimator is an engine that says what a job would cost.
type Estimator interface {
	// Cost returns the job's work, in about nanoseconds of one core, or else what
	// Check would. It is quick, counts and never times, and ignores Job.Threads.
	Cost(job Job) (float64, error)
}

// Job is a circuit and what is wanted from it.
//
// With Keep or State, or when the circuit measures nothing, the outcomes are
// those of the kept qubits in the z basis, and final measurements are ignored.
// Otherwise they are those of the classical bits.
type Job struct {
	Circuit *circuit.Circuit
	// Keep lists the qubits that are not traced out. Nil keeps all of them: those
	// declared, or in a circuit on physical qubits, those used.
	Keep []int
	// State asks for the density matrix of the kept qubits. It needs Shots to be 0.
	State bool
	// Bits lists the classical bits to report. Nil reports all of them.
	Bits []int
	// Shots is the number of samples to draw, or 0 for exact probabilities.
	Shots int
	Seed  uint64
	// Threads is the most threads to use, or 0 for all cores.
	Threads int
	// Progress, when not nil, is told how far the work is, by one goroutine at a time.
	Progress func(done, total int)
	// Observables asks for their expectation values, and for nothing else: it goes
	// with none of Keep, State, Bits and Shots. Final measurements are ignored.
	Observables []Observable
	// Accuracy is the bound on each value's error to aim for, or 0 for DefaultAccuracy.
	Accuracy float64
}

// Needs returns the kind of result that the job asks for.
func (job Job) Needs() Ability {
	switch {
	case len(job.Observables) > 0:
		return Expectations
	case job.State:
		return States
	case job.Shots != 0:
		return Shots
	}
	return Probabilities
}

// Result is what a job produced.
type Result struct {
	// Probabilities is set when Shots is 0. Outcomes that cannot occur are left out.
	Probabilities map[string]float64
	// Counts is set when Shots is not 0.
	Counts map[string]int
	// State is set when the job asked for it.
	State *state.Density
	// Expectations has a value for each of the job's Observables, and then the fields above are nil.
	Expectations []Expectation
	// Warnings are sentences for the user, such as that a bound is above the job's Accuracy.
	Warnings []string
}
