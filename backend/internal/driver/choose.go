package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/state"
)

const (
	// Looking for a better plan pays only beyond this work for each operation, and for each noisy one.
	gateWorth, noiseWorth = 1e5, 1e7
	// workPerSecond is a rough speed, for telling users how long a refused job would take.
	workPerSecond = 1e9
)

// choose returns the plan with the least work among those that fit, and that work, or else the
// reason why the smallest does not.
func (e *engine) choose(ctx context.Context, job backend.Job, request *backend.Request) (*plan.Plan, float64, error) {
	usual := plan.Options{Sampled: job.Shots > 0, State: job.State, Literal: e.config.Literal}
	if job.Shots == 0 && isNoisy(request) {
		// Fusing noise is slow, and a long circuit soon shows that it would take too long.
		usual.Hopeless = func(p *plan.Plan) bool { return e.exactCost(job, p, math.Inf(1)).work > e.config.MaxExactWork }
	}
	late, early := usual, usual
	late.DiscardLate, early.MeasureEarly = true, true
	choices := []plan.Options{usual, late, early}
	if request.OfQubits {
		choices = choices[:2]
	}

	var best *plan.Plan
	leastWork, leastBytes := math.Inf(1), math.Inf(1)
	var refusal error
	for i, options := range choices {
		p, err := plan.Build(ctx, request, options)
		if errors.Is(err, plan.ErrTooWide) {
			continue
		} else if _, tooLong := errors.AsType[*memory.TooLarge](err); tooLong {
			refusal = cmp.Or(refusal, err)
			break // the other plans are as long
		} else if err != nil {
			return nil, 0, err
		}
		c := e.costOf(ctx, job, p, i == 0 && !isNoisy(request))
		if err := e.admit(job, p, c); err != nil && c.bytes < leastBytes {
			refusal, leastBytes = err, c.bytes
		} else if err == nil && c.work < leastWork {
			best, leastWork = p, c.work
		}
		if leastWork < worthPlanning(request) {
			break
		}
	}
	switch {
	case best != nil:
		return best, leastWork, nil
	case refusal != nil:
		return nil, 0, refusal
	}
	return nil, 0, &memory.TooLarge{
		What: fmt.Sprintf("the circuit has more than %d live qubits, and a state vector of that many", plan.MaxWidth),
		Need: size(plan.MaxWidth) * amplitudeBytes, Have: memory.Available(), Instead: e.instead(job, plan.MaxWidth),
	}
}

func worthPlanning(r *backend.Request) (work float64) {
	for i := range r.Ops {
		if work += gateWorth; r.Ops[i].Gate == circuit.Kraus {
			work += noiseWorth
		}
	}
	return work
}

func (e *engine) admit(job backend.Job, p *plan.Plan, c cost) error {
	what := fmt.Sprintf("an exact run of %s and %s on the %s backend",
		diag.Count(p.Width, "live qubit"), diag.Count(p.Cells, "live bit"), e.config.Name)
	if job.Shots > 0 {
		what = fmt.Sprintf("sampling %s of %s", diag.Count(job.Shots, "shot"), diag.Count(p.Width, "live qubit"))
	}
	if tooLarge, ok := errors.AsType[*memory.TooLarge](memory.Require(withHeadroom(c.bytes), what, "")); ok {
		tooLarge.Instead = e.instead(job, p.Width)
		return tooLarge
	}
	if job.Shots == 0 && c.work > e.config.MaxExactWork {
		return diag.TooLarge(e.instead(job, p.Width), "%s could take %s or more, and the limit is about %s",
			what, duration(c.work), duration(e.config.MaxExactWork))
	}
	return nil
}

// instead says what would work for a job of the given width.
func (e *engine) instead(job backend.Job, width int) string {
	have, qubits := memory.Available(), 0
	for withHeadroom(size(qubits+1)*amplitudeBytes*(1+e.config.Copies)) <= have && qubits < plan.MaxWidth {
		qubits++
	}
	if job.Shots > 0 {
		return fmt.Sprintf("%d live qubits fit; a qubit is live from its first use to its reset or last use", qubits)
	}
	hint := fmt.Sprintf("--shots N samples up to %d entangled qubits", qubits)
	if state.Bytes(width, 2) <= have {
		hint += "; without --backend an engine is chosen that is faster on mixed states"
	}
	if job.State {
		hint += "; a saved state takes a quarter of the memory for each qubit fewer"
	}
	return hint
}

func duration(work float64) string {
	const minute, hour = 60, 3600
	if seconds := work / workPerSecond; seconds < 2*hour {
		return fmt.Sprintf("%.0f minutes", seconds/minute)
	}
	return fmt.Sprintf("%.2g hours", work/workPerSecond/hour)
}
