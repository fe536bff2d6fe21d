package experiment

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Depth is the result of a search for the number of steps after which a noisy
// device, with one gadget, is nearest to the limit ρ*.
type Depth struct {
	Gadget compile.Gadget `json:"gadget"`
	// Best is the nearest of the trials, or nil if the device cannot run the gadget.
	Best *Trial `json:"best"`
	// Trials are the depths that were simulated, the shallowest first.
	Trials []Trial `json:"trials"`
	// Stopped is the refusal that kept the search from going deeper, or empty.
	Stopped string `json:"stopped"`
}

// Trial is one depth, compiled afresh and simulated with noise.
type Trial struct {
	Steps           int     `json:"steps"`
	TwoQubitGates   int     `json:"two_qubit_gates"`
	DistanceToLimit float64 `json:"distance_to_limit"`
}

// BestDepths searches up to the given number of steps, for each gadget or only for
// that of o.Compile. Few steps leave the state short of the limit, and many let
// noise carry it away. The search samples the depths, so its result is an estimate.
func BestDepths(ctx context.Context, p *schedule.Protocol, deepest int, o Options) ([]Depth, error) {
	if o.Compile.Device == nil {
		return nil, errNoiseNeedsDevice
	}
	o.Noise = true
	p, initial, err := resolveWithState(ctx, p.WithSteps(0), o)
	if err != nil {
		return nil, err
	}
	limit, err := channel.Limit(ctx, p, o.channel(initial))
	if err != nil {
		return nil, err
	}
	gadgets := []compile.Gadget{compile.Compact, compile.Fredkin, compile.FeedForward}
	if o.Compile.Gadget != "" {
		gadgets = []compile.Gadget{o.Compile.Gadget}
	}
	var depths []Depth
	for _, gadget := range gadgets {
		o.Compile.Gadget = gadget
		depth := searchDepths(deepest, func(steps int) (Trial, error) { return tryDepth(ctx, p.WithSteps(steps), limit, o) })
		depth.Gadget = gadget
		depths = append(depths, depth)
	}
	if !slices.ContainsFunc(depths, func(d Depth) bool { return d.Best != nil }) {
		return nil, cmp.Or(ctx.Err(), errors.New(depths[0].Stopped))
	}
	return depths, ctx.Err()
}

func tryDepth(ctx context.Context, p *schedule.Protocol, limit *state.Density, o Options) (Trial, error) {
	compiled, err := emit(ctx, p, o)
	if err != nil {
		return Trial{}, err
	}
	job, err := stateJob(ctx, p, compiled, o)
	if err != nil {
		return Trial{}, err
	}
	o.Noise = false // the job has it already
	simulated, err := Simulate(ctx, job, o)
	if err != nil {
		return Trial{}, err
	}
	nodes := nodesOf(p, simulated.State)
	return Trial{Steps: len(compiled.Steps), TwoQubitGates: compiled.Cost.TwoQubitGates, DistanceToLimit: nodes.distance(limit)}, nil
}

// searchDepths climbs a ladder of depths until it is well past the best one, and
// then closes in on that from both sides.
func searchDepths(deepest int, try func(steps int) (Trial, error)) Depth {
	depth := Depth{Trials: []Trial{}}
	visited := []int{deepest + 1} // sorted; a refused depth bounds the search as a worse one does
	visit := func(steps int) bool {
		at, _ := slices.BinarySearch(visited, steps)
		visited = slices.Insert(visited, at, steps)
		trial, err := try(steps)
		if err != nil {
			depth.Stopped = diag.Brief(err)
			return false
		}
		depth.Trials = append(depth.Trials, trial)
		if depth.Best == nil || trial.DistanceToLimit < depth.Best.DistanceToLimit {
			depth.Best = &trial
		}
		return true
	}
	if !visit(0) {
		return depth
	}
	// Early steps may leave a state alone, as between two nodes that are equal.
	const patience = 24
	for steps := 0; steps < min(deepest, 2*depth.Best.Steps+patience); {
		if steps = min(deepest, steps+1+steps/3); !visit(steps) {
			break
		}
	}
	for {
		best := depth.Best.Steps
		at := slices.Index(visited, best)
		if below := visited[max(at-1, 0)]; best-below > 1 {
			visit((below + best) / 2)
		} else if above := visited[at+1]; above-best > 1 {
			visit((best + above) / 2)
		} else {
			break
		}
	}
	slices.SortFunc(depth.Trials, func(a, b Trial) int { return a.Steps - b.Steps })
	if len(depth.Trials) == 1 && depth.Stopped != "" {
		depth.Best = nil // not one step ran
	}
	return depth
}
