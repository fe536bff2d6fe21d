package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/display"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Depth is the result of a search for the number of steps after which a noisy
// device, with one gadget, has the least Trial.ConsensusError.
type Depth struct {
	Gadget compile.Gadget `json:"gadget"`
	// Best is the best of the trials, or nil if the device cannot run the gadget.
	Best *Trial `json:"best"`
	// Trials are the depths that were simulated, the shallowest first.
	Trials []Trial `json:"trials"`
	// Stopped is the refusal that kept the search from going deeper, or empty.
	Stopped string `json:"stopped"`
	// WhiteNoise is what the maximally mixed state would score, with any gadget.
	WhiteNoise Trial `json:"-"`
	// Warnings say where the trials mean less than they should.
	Warnings []string `json:"-"`

	refusal error
}

// BestDepths searches up to the given number of steps, for each gadget or only for
// that of o.Compile, at any size. Few steps leave the nodes apart, and many let noise
// take the signal. The search samples the depths, so its result is an estimate.
func BestDepths(ctx context.Context, p *schedule.Protocol, deepest int, o Options) ([]Depth, error) {
	if o.Compile.Device == nil {
		return nil, errNoiseNeedsDevice
	}
	if !p.OnlyPermutes() {
		return nil, diag.Hinted("sweep --devices NAME --noise --steps LIST gives the noisy result at each depth", "local operations change the states that measure a device's gain, so no best depth can be found")
	}
	o.Noise, o.Compile.Bare = true, false
	p, initial, err := resolveWithState(ctx, p.WithSteps(0), o)
	if err != nil {
		return nil, err
	}
	goal, err := newGoal(ctx, p, o.channel(initial))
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
		depth := searchDepths(deepest, p.Network.Nodes, func(steps int) (Trial, error) { return goal.try(ctx, p.WithSteps(steps), o) })
		if err := depth.addDistances(ctx, p, goal, o); err != nil {
			return nil, err
		}
		depth.Gadget = gadget
		depth.warn(goal, o.accuracy())
		depths = append(depths, depth)
	}
	for i := range depths {
		depths[i].WhiteNoise = goal.whiteNoise()
	}
	if BestOf(depths) == nil {
		return nil, cmp.Or(ctx.Err(), depths[0].refusal)
	}
	return depths, ctx.Err()
}

// addDistances comes after the search, so that the best depth does not depend on which of them are wanted.
func (d *Depth) addDistances(ctx context.Context, p *schedule.Protocol, g *goal, o Options) error {
	for i := range d.Trials {
		trial, work := &d.Trials[i], math.Inf(1)
		isBest := d.Best != nil && d.Best.Steps == trial.Steps
		if o.QuickDepths && !(isBest && isCheap(state.Bytes(dataCount(p), 2))) {
			continue
		} else if o.QuickDepths {
			work = someSeconds
		}
		if err := g.addDistance(ctx, p, trial, work, o); err != nil {
			return err
		}
		if isBest {
			*d.Best = *trial
		}
	}
	return nil
}

// BestOf returns the search that has the best trial of all, or nil if none has one.
func BestOf(depths []Depth) (best *Depth) {
	for _, d := range depths {
		if d.Best != nil && (best == nil || d.Best.ConsensusError < best.Best.ConsensusError) {
			best = &d
		}
	}
	return best
}

func (d *Depth) warn(g *goal, accuracy float64) {
	if g.startsAlike {
		d.Warnings = append(d.Warnings, "the nodes' own states start alike, and the consensus error sees no correlations, so it finds that no step helps")
	}
	loosest := 0.0
	for _, trial := range d.Trials {
		loosest = max(loosest, trial.ErrorBound)
	}
	if loosest > accuracy {
		d.Warnings = append(d.Warnings, fmt.Sprintf("some trials of %s have an error bound of up to %s, short of the accuracy %g", d.Gadget, display.UpperBound(loosest), accuracy))
	}
}

const mostFinelySearched = 16

// searchDepths climbs a ladder of depths until no deeper one is worth trying, and
// then closes in on the best from both sides.
func searchDepths(deepest, nodes int, try func(steps int) (Trial, error)) Depth {
	depth := Depth{Trials: []Trial{}}
	visited := []int{deepest + 1} // sorted; a refused depth bounds the search as a worse one does
	visit := func(steps int) bool {
		at, _ := slices.BinarySearch(visited, steps)
		visited = slices.Insert(visited, at, steps)
		trial, err := try(steps)
		if err != nil {
			depth.Stopped, depth.refusal = diag.Brief(err), err
			return false
		}
		depth.Trials = append(depth.Trials, trial)
		if depth.Best == nil || trial.ConsensusError < depth.Best.ConsensusError {
			depth.Best = &trial
		}
		return true
	}
	if !visit(0) {
		return depth
	}
	// In a large network each trial is dear, and its placement moves its error as much as a sixth of its steps do.
	isLarge, fineness := nodes > mostFinelySearched, 32
	if isLarge {
		fineness = 6
	}
	stride := func() int {
		last := depth.Trials[len(depth.Trials)-1]
		if isLarge && last.SignalLost < 0.25 { // much noise makes a trial dearer still, so it must not overshoot
			return 1 + 2*last.Steps/3
		}
		return 1 + last.Steps/3
	}
	// Lost signal does not come back, so once it exceeds the best error nothing deeper can win.
	// Past half of it, the ladder goes on only while the best depth keeps up.
	worthGoingOn := func() bool {
		last := depth.Trials[len(depth.Trials)-1]
		return last.Steps < deepest && last.SignalLost < depth.Best.ConsensusError && (last.SignalLost < 0.5 || last.Steps < 2*depth.Best.Steps)
	}
	for steps := 0; worthGoingOn(); {
		if steps = min(deepest, steps+max(stride(), nodes/4)); !visit(steps) {
			break
		}
	}
	for {
		best := depth.Best.Steps
		at, resolution := slices.Index(visited, best), max(1, best/fineness, nodes/8)
		if below := visited[max(at-1, 0)]; best-below > resolution {
			visit((below + best) / 2)
		} else if above := visited[at+1]; above-best > resolution {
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
