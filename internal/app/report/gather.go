package report

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/state"
)

// Bounds on the ideal history.
const (
	mostPoints = 201
	// mostValues bounds the points times the nodes, down to the first and last point.
	mostValues = 200_000
	// mostFollowedQubits and mostStateWork bound the distance, which takes the whole
	// state. The work is its entries times the moves.
	mostFollowedQubits = 12
	mostStateWork      = 1 << 33
	// mostEntriesRead bounds its entries times the points.
	mostEntriesRead = 1 << 28
	// mostPlannedMoves bounds the run that illustrates a plan.
	mostPlannedMoves = 200_000
)

// gather fills in the rows, once.
func (r *Report) gather(ctx context.Context) error {
	if r.gathered {
		return nil
	}
	r.gathered = true
	for _, stage := range []func(context.Context) error{r.gatherIdeal, r.gatherPrediction, r.gatherSimulated} {
		if err := stage(ctx); err != nil {
			return err
		}
	}
	r.gatherMeasured()
	r.gatherPlan()
	if h := r.Heisenberg; h != nil {
		for i, value := range h.Values {
			r.add(heisenberg, ideal, h.Steps[i], none, value)
		}
	}
	return nil
}

// followed returns the protocol whose run is plotted. A plan's has the steps that it finds are needed.
func (r *Report) followed(ctx context.Context) (*schedule.Protocol, error) {
	p := r.Protocol
	if r.Forecast == nil {
		return experiment.Resolve(ctx, p, r.Options)
	}
	most, all := mostPlannedMoves, p.Interactions()
	if p.Schedule.Kind == schedule.Synchronous {
		most = max(1, most/max(1, len(all)))
	}
	const roundsThatShowCircling = 10
	steps := *cmp.Or(r.Forecast.StepsNeeded, new(roundsThatShowCircling*len(all)))
	if steps > most {
		r.note("the ideal run stops after %d of the %d steps", most, steps)
	}
	return p.WithSteps(min(steps, most)), nil
}

func (r *Report) gatherIdeal(ctx context.Context) error {
	const what = "the ideal run"
	p, err := r.followed(ctx)
	if err != nil {
		return r.leaveOut(ctx, what, err)
	}
	walk, err := p.Walk()
	if err != nil {
		return r.leaveOut(ctx, what, err)
	}
	r.steps = walk.Length
	history, err := experiment.History(ctx, p, max(2, min(mostPoints, mostValues/p.Network.Nodes)), false, r.Options)
	if err != nil {
		return r.leaveOut(ctx, what, err)
	}
	for i, step := range history.Steps {
		for node, value := range history.Expectations[i] {
			r.add(expectation, ideal, step, node, value)
		}
	}
	for i, step := range history.Steps {
		r.add(mean, ideal, step, none, stat.Mean(history.Expectations[i], nil))
	}
	return r.gatherDistance(ctx, p, walk)
}

func (r *Report) gatherDistance(ctx context.Context, p *schedule.Protocol, walk *schedule.Walk) (err error) {
	const what = "the ideal's distance to the limit along the way"
	if unknown := channel.CheckLimit(p); unknown != nil {
		return r.leaveOut(ctx, what, unknown)
	}
	size, moves := entries(p.Network.Nodes, p.Network.Dimension), 0
	for step := range walk.To(walk.Length) {
		moves += max(1, len(step.Moves))
	}
	history := &channel.Series{}
	if size <= entries(mostFollowedQubits, 2) && size*float64(moves) <= mostStateWork {
		if history, err = experiment.History(ctx, p, int(min(mostPoints, mostEntriesRead/size)), true, r.Options); err != nil {
			return r.leaveOut(ctx, what, err)
		}
	}
	for i, value := range history.DistanceToLimit {
		r.add(distance, ideal, history.Steps[i], none, value)
	}
	if history.DistanceToLimit == nil {
		r.note("left out %s: the whole state is too large to follow through these steps", what)
		if out := r.Outcome; out != nil && out.DistanceToLimit != nil {
			r.add(distance, ideal, r.steps, none, *out.DistanceToLimit)
		}
	}
	return nil
}

// entries returns the size of a density matrix.
func entries(nodes, levels int) float64 { return state.Bytes(nodes, levels) / state.Bytes(0, levels) }

// gatherPrediction adds the line whose slope is the planned rate. It starts at the
// ideal's first distance, or for a plan at the bound from which its steps are counted.
func (r *Report) gatherPrediction(ctx context.Context) (err error) {
	forecast, start, steps := r.Forecast, 1.0, r.steps
	if !r.Protocol.OnlyPermutes() {
		start = math.Sqrt2 * float64(r.Protocol.Network.Nodes) // no node's first state has met a reset
	}
	if forecast == nil {
		first := r.pick(distance, ideal).atStep(0)
		if steps == 0 || first == nil || first[0].value == 0 {
			return nil
		}
		if forecast, err = channel.Plan(ctx, r.Protocol, channel.PlanOptions{SkipWeights: true}); err != nil {
			return r.leaveOut(ctx, "the predicted rate", err)
		}
		start = first[0].value
	}
	if forecast.StepsNeeded == nil || forecast.Rate <= 0 {
		r.note("left out the predicted rate: the schedule has none that holds for every initial state")
		return nil
	}
	if r.Forecast != nil {
		steps = *forecast.StepsNeeded
	}
	gaps := max(1, min(mostPoints-1, steps))
	for i := range min(gaps, steps) + 1 {
		step := i * steps / gaps
		r.add(distance, predicted, step, none, start*math.Exp(-forecast.Rate*float64(step)))
	}
	return nil
}

func (r *Report) gatherMeasured() {
	if r.Fit == nil {
		return
	}
	for node, fit := range r.Fit.Nodes {
		if r.Options.Noise {
			r.add(expectation, simulated, r.steps, node, fit.Predicted)
		}
		r.rows = append(r.rows, row{expectation, measured, r.steps, node, fit.Measured, &[2]float64{fit.Low, fit.High}})
	}
}

func (r *Report) addTrials(source string, trials []experiment.Trial) {
	for _, trial := range trials {
		if !math.IsNaN(trial.DistanceToLimit) {
			r.add(distance, source, trial.Steps, none, trial.DistanceToLimit)
		}
		r.add(consensusError, source, trial.Steps, none, trial.ConsensusError)
		r.add(gain, source, trial.Steps, none, trial.Gain)
	}
}

func (r *Report) gatherPlan() {
	for _, d := range r.Depths {
		if d.Best != nil {
			r.addTrials(string(d.Gadget), d.Trials)
		}
	}
	if r.Depths != nil {
		baseline := r.Depths[0].WhiteNoise
		baseline.Steps = none
		r.addTrials(white, []experiment.Trial{baseline})
	}
	if r.Forecast == nil || r.Forecast.BestWeights == nil {
		return
	}
	// Only the kinds that draw by weight look at the weights given.
	random := *r.Protocol
	random.Schedule.Kind = schedule.Random
	for i, choice := range random.Interactions() {
		r.add(weight, given, none, i, choice.Share)
	}
	for i, value := range r.Forecast.BestWeights {
		r.add(weight, best, none, i, value)
	}
}
