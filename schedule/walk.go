package schedule

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"unsafe"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// Steps expands the schedule, with the local operations after each whole round. The
// same protocol always gives the same steps, and a longer one starts with those of
// a shorter one.
func (p *Protocol) Steps() ([]Step, error) {
	w, err := p.Walk()
	if err != nil {
		return nil, err
	}
	if err := memory.Require(float64(w.left)*float64(unsafe.Sizeof(Step{})), fmt.Sprintf("a list of %d steps", w.left), "use fewer steps"); err != nil {
		return nil, err
	}
	return slices.AppendSeq(make([]Step, 0, w.left), w.To(w.Length)), nil
}

// Walk goes once through what Steps lists, and holds only one round.
type Walk struct {
	// Length is the number of steps, without the local operations.
	Length int

	protocol *Protocol
	next     func() []Step // made at the first step, since it lists every edge
	round    []Step        // what is left of it
	// done counts as Length does, and left counts the local operations too.
	done, left int
}

// Walk returns a walk that stands before the first step.
func (p *Protocol) Walk() (*Walk, error) {
	s := p.Schedule
	if s.Until > 0 {
		return nil, errors.New("until must first be turned into a number of steps, as experiment.Resolve does")
	}
	if s.Steps == 0 && s.Rounds == 0 && !s.cut {
		if p.noLength != nil {
			return nil, p.noLength
		}
		if s.Kind == Explicit {
			s.Rounds = 1
		}
	}
	if err := p.checkLength(); err != nil {
		return nil, err
	}
	steps, rounds := p.measure(s.Steps, s.Rounds)
	local := rounds * p.localStepsPerRound()
	switch {
	case steps > maxSteps: // only a matching gets past checkLength
		return nil, errTooManySteps
	case local > maxLocalSteps:
		return nil, diag.TooLarge("", "the schedule has more than the limit of %d local operations", maxLocalSteps)
	}
	return &Walk{Length: steps, protocol: p, left: steps + local}, nil
}

// measure takes a length in steps or in rounds, and returns its steps and its whole rounds.
func (p *Protocol) measure(wantSteps, wantRounds int) (steps, rounds int) {
	each := p.shortestRound()
	switch varies := p.Schedule.Kind == Matching && each > 0; {
	case wantRounds == 0 && (wantSteps == 0 || each == 0 || len(p.Local) == 0):
		return wantSteps, 0 // only local operations need the rounds counted
	case !varies && wantSteps > 0:
		return wantSteps, wantSteps / each
	case !varies:
		return wantRounds * each, wantRounds
	}
	for next := p.nextRound(); steps <= maxSteps && (steps < wantSteps || rounds < wantRounds); rounds++ {
		if steps += len(next()); wantSteps > 0 && steps > wantSteps {
			return wantSteps, rounds
		}
	}
	return steps, rounds
}

// To yields the steps until so many are done in all, and then the local operations
// that follow the last of them.
func (w *Walk) To(done int) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		for w.left > 0 {
			if w.next == nil {
				w.next = w.protocol.withLocalSteps(w.protocol.nextRound())
			}
			if len(w.round) == 0 {
				w.round = w.next()
			}
			step := w.round[0]
			if step.Kind != OneNode {
				if w.done >= done {
					return
				}
				w.done++
			}
			w.round, w.left = w.round[1:], w.left-1
			if !yield(step) {
				return
			}
		}
	}
}
