package driver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/internal/memory"
	"github.com/qgossip/qgossip/internal/readout"
	"github.com/qgossip/qgossip/state"
)

const (
	amplitudeBytes = 16
	// stepWork stands for the bookkeeping of one step on one vector.
	stepWork = 100
	// littleWork is so little that looking for a better plan would not pay.
	littleWork = 1e9
	// workPerSecond is a rough speed, for telling users how long a refused job would take.
	workPerSecond = 1e9
)

// cost bounds what a plan takes: its memory, and its work in complex multiplications.
type cost struct{ bytes, work float64 }

// choose returns the plan with the least work among those that fit, or else the
// reason why the smallest does not.
func (e *engine) choose(ctx context.Context, job backend.Job) (*plan.Plan, error) {
	request, err := readout.Resolve(job)
	if err != nil {
		return nil, err
	}
	usual := plan.Options{Sampled: job.Shots > 0, State: job.State, Literal: e.config.Literal}
	late, early := usual, usual
	late.DiscardLate, early.MeasureEarly = true, true
	choices := []plan.Options{usual, late, early}
	if request.OfQubits {
		choices = choices[:2]
	}

	var best *plan.Plan
	leastWork, leastBytes := math.Inf(1), math.Inf(1)
	var refusal error
	for _, options := range choices {
		p, err := plan.Build(ctx, request, options)
		if errors.Is(err, plan.ErrTooWide) {
			continue
		} else if err != nil {
			return nil, err
		}
		c := e.cost(job, p)
		if err := e.admit(job, p, c); err != nil && c.bytes < leastBytes {
			refusal, leastBytes = err, c.bytes
		} else if err == nil && c.work < leastWork {
			best, leastWork = p, c.work
		}
		if leastWork < littleWork {
			break
		}
	}
	switch {
	case best != nil:
		return best, nil
	case refusal != nil:
		return nil, refusal
	}
	return nil, &memory.TooLarge{
		What: fmt.Sprintf("the circuit has more than %d live qubits, and a state vector of that many", plan.MaxWidth),
		Need: size(plan.MaxWidth) * amplitudeBytes, Have: memory.Available(), Instead: e.instead(job),
	}
}

func (e *engine) admit(job backend.Job, p *plan.Plan, c cost) error {
	what := fmt.Sprintf("an exact run of %d live qubits on the %s backend", p.Width, e.config.Name)
	if job.Shots > 0 {
		what = fmt.Sprintf("a state vector of %d live qubits", p.Width)
	}
	var tooLarge *memory.TooLarge
	if errors.As(memory.Require(c.bytes, what, ""), &tooLarge) {
		tooLarge.Instead = e.instead(job)
		return tooLarge
	}
	if job.Shots == 0 && c.work > e.config.MaxExactWork {
		return fmt.Errorf("%s could take %s, and the limit is about %s\nhint: %s",
			what, duration(c.work), duration(e.config.MaxExactWork), e.instead(job))
	}
	return nil
}

func (e *engine) instead(job backend.Job) string {
	qubits := int(math.Log2(max(1, memory.Available()/amplitudeBytes/(1+e.config.Copies))))
	if job.Shots > 0 {
		return fmt.Sprintf("%d live qubits fit; a qubit is live from its first use to its reset or last use", qubits)
	}
	hint := fmt.Sprintf("--shots N samples up to %d live qubits, and --backend density is exact and faster on mixed states", qubits)
	if job.State {
		hint += "; a state takes a quarter of the memory for each qubit left out of --keep"
	}
	return hint
}

func duration(work float64) string {
	const minute, hour = 60, 3600
	if seconds := work / workPerSecond; seconds < 2*hour {
		return fmt.Sprintf("%.0f minutes", seconds/minute)
	}
	return fmt.Sprintf("%.0f hours", work/workPerSecond/hour)
}

// size returns 2 to the given power, held where products of a few such stay finite.
func size(qubits int) float64 { return math.Ldexp(1, min(qubits, 200)) }

func (e *engine) cost(job backend.Job, p *plan.Plan) cost {
	vector := size(p.Width) * amplitudeBytes
	c := cost{bytes: vector * (1 + e.config.Copies)}
	if job.Shots > 0 {
		paths := 1.0
		for i := range p.Steps {
			s := &p.Steps[i]
			paths = min(paths*float64(s.Branching()), float64(job.Shots))
			if c.work += paths * stepWork; !s.IsLocal() {
				c.work += paths * size(s.Width+len(s.Slots))
			}
		}
		return c
	}
	vectors, branches := 1.0, 1.0
	for i := range p.Steps {
		s := &p.Steps[i]
		grown := vectors * float64(s.Branching())
		branches = min(branches*size(len(s.Writes)), size(s.LiveCells), grown)
		c.work += grown * (stepWork + size(s.Width+len(s.Slots)))
		if vectors = min(grown, branches*size(s.Live)); grown > 1 {
			// Compression takes a transposed copy, and the garbage collector lags.
			const copies, perVector = 3, 4
			c.bytes = max(c.bytes, (copies*grown+perVector+e.config.Copies)*size(s.Width)*amplitudeBytes+grown*stepWork)
		}
		if s.Branching() > 1 || len(s.Forgets) > 0 {
			c.work += grown * size(s.Live) * vectors / branches
		}
	}
	c.bytes += vector / 2 // the probabilities
	if job.State {
		columns := vectors * size(len(p.Others))
		c.bytes += state.Bytes(min(len(p.Digits), 200), 2) + vectors*vector
		c.work += columns * size(2*len(p.Digits))
	}
	return c
}
