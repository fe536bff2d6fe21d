package engines

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/state"
)

// mostSharedQubits is the size up to which one state serves all the observables at a point.
const mostSharedQubits = 12

// planningAnOpOfAPart is spent for each part, however few operations reach it: once for its cost, and once to run it.
const planningAnOpOfAPart = 5 * planningAnOp

// throughStates gives exact expectation values by an engine that gives states.
// Engines drop what cannot reach the kept qubits, so small states of a wide and
// shallow circuit are cheap.
type throughStates struct{ backend.Engine }

func (throughStates) Abilities() backend.Ability { return backend.Expectations }

// part is a state from which some of a job's observables are read.
type part struct {
	omit        int
	keep        []int
	observables []int
}

// split is a job cut into parts.
type split struct {
	*backend.ExpectationRequest
	whole backend.Job
	parts []part
}

func newSplit(job backend.Job) (*split, error) {
	request, err := job.ResolveExpectations()
	if err != nil {
		return nil, err
	}
	namedAt := map[int]map[int]bool{}
	for _, o := range request.Observables {
		if namedAt[o.Omit] == nil {
			namedAt[o.Omit] = map[int]bool{}
		}
		for _, q := range o.Qubits {
			namedAt[o.Omit][q] = true
		}
	}
	s, places := &split{ExpectationRequest: request, whole: job}, map[string]int{}
	for i, o := range request.Observables {
		keep := slices.Clone(o.Qubits)
		if named := namedAt[o.Omit]; len(named) <= mostSharedQubits {
			keep = slices.Collect(maps.Keys(named))
		}
		slices.Sort(keep)
		key := fmt.Sprint(o.Omit, keep)
		if _, known := places[key]; !known {
			places[key], s.parts = len(s.parts), append(s.parts, part{omit: o.Omit, keep: append([]int{}, keep...)})
		}
		p := &s.parts[places[key]]
		p.observables = append(p.observables, i)
	}
	return s, nil
}

func (s *split) job(p part) backend.Job {
	c := *s.whole.Circuit
	c.Comments, c.Ops = nil, slices.Clip(s.Ops[:len(s.Ops)-p.omit])
	// A measurement just before the cut would otherwise count as final, and be ignored.
	for _, q := range p.keep {
		c.Add(circuit.ID.On(q))
	}
	return backend.Job{Circuit: &c, Keep: p.keep, State: true, Threads: s.whole.Threads}
}

func (e throughStates) Check(job backend.Job) error {
	s, err := newSplit(job)
	for i := 0; err == nil && i < len(s.parts); i++ {
		err = e.Engine.Check(s.job(s.parts[i]))
	}
	return err
}

// cost adds up the parts' costs until they pass ceiling.
func (e throughStates) cost(job backend.Job, ceiling float64) (float64, error) {
	s, err := newSplit(job)
	if err != nil {
		return 0, err
	}
	total := planningAnOpOfAPart * float64(len(s.Ops)) * float64(len(s.parts))
	for i := 0; err == nil && i < len(s.parts) && total <= ceiling; i++ {
		var cost float64
		cost, err = costOf(e.Engine, s.job(s.parts[i]), ceiling)
		total = min(total+cost, unstated)
	}
	return total, err
}

func (e throughStates) Run(ctx context.Context, job backend.Job) (*backend.Result, error) {
	s, err := newSplit(job)
	if err != nil {
		return nil, err
	}
	values := make([]backend.Expectation, len(s.Observables))
	for done, p := range s.parts {
		result, err := e.Engine.Run(ctx, s.job(p))
		if err != nil {
			return nil, err
		}
		for _, i := range p.observables {
			o := s.Observables[i]
			places := make([]int, len(o.Qubits))
			for k, q := range o.Qubits {
				places[k] = slices.Index(p.keep, q)
			}
			values[i].Value = pauliValue(result.State.Reduce(places...), o.Letters)
		}
		if job.Progress != nil {
			job.Progress(done+1, len(s.parts))
		}
	}
	return &backend.Result{Expectations: values}, ctx.Err()
}

// pauliValue returns Tr(ρP) for a letter on each qubit. P has one entry in each row.
func pauliValue(rho *state.Density, letters string) (value float64) {
	for row := range rho.Dim() {
		col, entry := row, complex128(1)
		for i, letter := range letters {
			bit := 1 << (len(letters) - 1 - i)
			if letter != 'z' {
				col ^= bit
			}
			if letter == 'y' {
				entry *= -1i
			}
			if letter != 'x' && row&bit != 0 {
				entry = -entry
			}
		}
		value += real(entry * rho.At(col, row))
	}
	return value
}
