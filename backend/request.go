package backend

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/text/number"
)

// Negligible is the probability below which an outcome is rounding error.
const Negligible = 1e-15

// Request is a checked job with its defaults filled in.
type Request struct {
	// Ops are the operations to run, without barriers.
	Ops []circuit.Op
	// OfQubits says that the outcomes are those of Keep, and not those of Bits.
	OfQubits bool
	Keep     []int
	Bits     []int
}

// Resolve checks the job and applies the rules in the documentation of Job,
// so that every engine reads it in one way. It refuses a job with Observables,
// which is for ResolveExpectations.
func (job Job) Resolve() (*Request, error) {
	c := job.Circuit
	switch {
	case c == nil:
		return nil, errors.New("the job has no circuit")
	case len(job.Observables) > 0:
		return nil, errors.New("this engine gives no expectation values")
	case job.Shots < 0:
		return nil, fmt.Errorf("cannot draw %d shots", job.Shots)
	case job.Shots > 0 && job.State:
		return nil, errors.New("sampled shots give no density matrix: ask for one or the other")
	}
	if err := errors.Join(c.Validate(), checkList("qubit", job.Keep, c.Qubits), checkList("bit", job.Bits, c.Bits())); err != nil {
		return nil, err
	}
	measures := slices.ContainsFunc(c.Ops, func(op circuit.Op) bool { return op.Gate == circuit.Measure })
	r := &Request{OfQubits: job.Keep != nil || job.State || !measures, Ops: make([]circuit.Op, 0, len(c.Ops))}
	var ignored []int
	switch {
	case !r.OfQubits && job.Bits == nil:
		r.Bits = number.UpTo(c.Bits())
	case !r.OfQubits:
		r.Bits = job.Bits
	case job.Keep != nil:
		r.Keep = job.Keep
	case c.Physical:
		r.Keep = c.UsedQubits()
	default:
		r.Keep = number.UpTo(c.Qubits)
	}
	if r.OfQubits {
		ignored = c.FinalMeasurements()
	}
	for i, op := range c.Ops {
		if len(ignored) > 0 && ignored[0] == i {
			ignored = ignored[1:]
		} else if op.Gate != circuit.Barrier {
			r.Ops = append(r.Ops, op)
		}
	}
	return r, nil
}

func checkList(kind string, list []int, count int) error {
	seen := map[int]bool{}
	for _, item := range list {
		if item < 0 || item >= count {
			return fmt.Errorf("there is no %s %d: the circuit has %d, counted from 0", kind, item, count)
		}
		if seen[item] {
			return fmt.Errorf("%s %d is listed twice", kind, item)
		}
		seen[item] = true
	}
	return nil
}
