package backend

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
)

// DefaultAccuracy is the bound on an expectation value's error that engines aim for.
const DefaultAccuracy = 1e-4

// Observable is a product of Pauli matrices, at some point of a circuit.
type Observable struct {
	// Letters has an x, y or z for each of Qubits, which are distinct.
	Letters string
	Qubits  []int
	// Omit leaves out so many operations at the end of Circuit.Ops, so that one
	// job can follow values through a circuit. With 0 the value is the final one.
	Omit int
}

// Expectation is an observable's value.
type Expectation struct {
	Value float64
	// Bound is the furthest that Value can be from the exact one, rounding aside.
	Bound float64
}

// ExpectationRequest is a checked job with Observables.
type ExpectationRequest struct {
	// Ops are the operations to run, without barriers and final measurements.
	Ops []circuit.Op
	// Observables are the job's, with Omit counted in Ops.
	Observables []Observable
	// Accuracy is above 0.
	Accuracy float64
}

// ResolveExpectations is Resolve for a job with Observables, and refuses any other.
func (job Job) ResolveExpectations() (*ExpectationRequest, error) {
	c := job.Circuit
	switch {
	case c == nil:
		return nil, errors.New("the job has no circuit")
	case len(job.Observables) == 0:
		return nil, errors.New("this engine gives only expectation values")
	case job.Keep != nil || job.State || job.Bits != nil || job.Shots != 0:
		return nil, errors.New("expectation values come without a state, outcomes or shots: ask for one or the other")
	case !(job.Accuracy >= 0) || math.IsInf(job.Accuracy, 0):
		return nil, fmt.Errorf("cannot aim for an accuracy of %g", job.Accuracy)
	}
	if err := c.Validate(); err != nil {
		return nil, err
	}
	r := &ExpectationRequest{
		Ops: make([]circuit.Op, 0, len(c.Ops)), Observables: slices.Clone(job.Observables), Accuracy: cmp.Or(job.Accuracy, DefaultAccuracy),
	}
	keptBefore := make([]int, len(c.Ops)+1)
	ignored := c.FinalMeasurements()
	for i, op := range c.Ops {
		if len(ignored) > 0 && ignored[0] == i {
			ignored = ignored[1:]
		} else if op.Gate != circuit.Barrier {
			r.Ops = append(r.Ops, op)
		}
		keptBefore[i+1] = len(r.Ops)
	}
	for i, o := range job.Observables {
		if err := o.check(c); err != nil {
			return nil, fmt.Errorf("observable %d: %w", i, err)
		}
		r.Observables[i].Omit = len(r.Ops) - keptBefore[len(c.Ops)-o.Omit]
	}
	return r, nil
}

func (o Observable) check(c *circuit.Circuit) error {
	switch {
	case len(o.Letters) != len(o.Qubits) || strings.Trim(o.Letters, "xyz") != "":
		return fmt.Errorf("%q is not an x, y or z for each of the qubits %v", o.Letters, o.Qubits)
	case o.Omit < 0 || o.Omit > len(c.Ops):
		return fmt.Errorf("cannot omit %d of %d operations", o.Omit, len(c.Ops))
	}
	return checkList("qubit", o.Qubits, c.Qubits)
}
