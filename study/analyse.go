package study

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
	"github.com/qgossip/qgossip/verify"
)

// Options adjust an analysis. The zero value reads the device's results.
type Options struct {
	// Options gives the level, the threads, and the engine and accuracy of the prediction.
	experiment.Options
	// Rehearsal reads rehearsal/ in place of results/.
	Rehearsal bool
	// BitOrder is as for experiment.CountsFile.
	BitOrder string
	// NoPrediction leaves out the noise model, which is most of the work, and with it the bias.
	NoPrediction bool
	// Correlators adds the correlator of each two nodes.
	Correlators bool
}

// analyser is the state of one analysis.
type analyser struct {
	*Study
	Options
	confidence
	out    *Analysis
	points []*point
	// correlatorsAtStart keeps the initial state's, by basis.
	correlatorsAtStart map[string][][]float64
}

// point is a Point with what it is made from.
type point struct {
	*Point
	protocol *schedule.Protocol
	inputs   []int
	outputs  []int
	ideal    *experiment.Outcome
	// counts are those of the protocol's circuit, or nil.
	counts map[string]int
	// altered says that they were rounded or post-selected.
	altered bool
	// observed has the device's readings, and modelled the noise model's.
	observed, modelled triple
	calibratedMean     *verify.Estimate
}

// triple has the readings of a circuit and of its references, in the order of roles. Each may be nil.
type triple [3]*reading

func (t triple) complete() bool { return !slices.Contains(t[:], nil) }

// Analyse calibrates whatever results are there, and compares them with the noise
// model and the ideal. It refuses a result that is damaged or is another circuit's.
func (s *Study) Analyse(ctx context.Context, o Options) (*Analysis, error) {
	level := cmp.Or(o.Level, verify.DefaultLevel)
	if !(level > 0 && level < 1) {
		return nil, fmt.Errorf("the level is above 0 and below 1, not %g", level)
	}
	a := &analyser{Study: s, Options: o, confidence: confidenceAt(level), correlatorsAtStart: map[string][][]float64{}}
	a.out = &Analysis{
		Rehearsal: o.Rehearsal, Level: level, Missing: []string{}, Notes: []string{}, Consensus: []Consensus{}, Entanglement: []Entanglement{},
	}
	for _, stage := range []func(context.Context) error{a.readResults, a.predict, a.followIdeal, a.calibrate, a.addConserved, a.addEvidence} {
		if err := cmp.Or(stage(ctx), ctx.Err()); err != nil {
			return nil, err
		}
	}
	a.addErrors()
	return a.out, nil
}

func (a *analyser) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(a.out.Notes, text) {
		a.out.Notes = append(a.out.Notes, text)
	}
}

// pointOf returns the circuit's point, which it adds if that is new.
func (a *analyser) pointOf(c Circuit) *point {
	for _, p := range slices.Backward(a.points) {
		if p.Steps == c.Steps && p.Basis == c.Basis {
			return p
		}
	}
	c.Role = Experiment
	p := &point{Point: &Point{Steps: c.Steps, Basis: c.Basis, GainTooLow: []int{}}, protocol: a.ProtocolOf(c), inputs: c.Inputs, outputs: c.Outputs}
	a.points, a.out.Points = append(a.points, p), append(a.out.Points, p.Point)
	return p
}

// eachText works on each circuit as its file has it.
func (a *analyser) eachText(ctx context.Context, o experiment.Options, work func(i int, text *circuit.Circuit, threads int) error) error {
	return eachCircuit(ctx, a.Circuits, o, func(i, threads int) error {
		text, err := a.Load(a.Circuits[i])
		if err != nil {
			return err
		}
		return work(i, text, threads)
	})
}

func (a *analyser) readResults(ctx context.Context) error {
	results, readings := make([]*result, len(a.Circuits)), make([]*reading, len(a.Circuits))
	err := a.eachText(ctx, experiment.Options{Threads: a.Threads}, func(i int, text *circuit.Circuit, _ int) (err error) {
		if results[i], err = a.readResult(ctx, a.Circuits[i], text, a.Options); results[i] != nil {
			readings[i] = readingOf(results[i].Counts.Counts, a.Nodes, results[i].Shots, a.confidence, uint64(i))
		}
		return err
	})
	if err != nil {
		return err
	}
	for i, c := range a.Circuits {
		p, r := a.pointOf(c), results[i]
		if r == nil {
			a.out.Missing = append(a.out.Missing, c.Name)
			continue
		}
		if p.observed[slices.Index(roles, c.Role)] = readings[i]; c.Role == Experiment {
			p.counts, p.altered, p.Shots = r.Counts.Counts, r.Altered, r.Shots
		}
	}
	a.noteResults(results)
	a.out.Simulated = a.out.Simulated || a.out.Rehearsal
	for _, p := range a.points {
		p.Measured, p.Up, p.Down = p.observed.means()
		for _, mean := range p.Measured {
			interval := a.wilson(mean, p.Shots)
			p.MeasuredLow, p.MeasuredHigh = append(p.MeasuredLow, interval.Low), append(p.MeasuredHigh, interval.High)
		}
	}
	return nil
}

func (t triple) means() (protocol, up, down Values) {
	var all [3]Values
	for role, r := range t {
		if r != nil {
			all[role] = r.means
		}
	}
	return all[0], all[1], all[2]
}

// noteResults says each thing once, with the circuits of which it is true.
func (a *analyser) noteResults(results []*result) {
	// Independent shots with this many outcomes hardly ever give the same counts twice.
	const telling = 12
	about := map[string][]string{}
	sentToSimulator, damaged := a.sentToSimulator()
	if damaged != nil && !a.Rehearsal {
		about["the record cannot be read, so it is not known whether its results are a device's"] = damaged
	}
	for i, r := range results {
		if r == nil {
			continue
		}
		notes := r.Notes
		switch {
		case a.Rehearsal:
		case r.Rehearsal:
			a.out.Rehearsal, notes = true, append(notes, "the file in "+resultsDir+"/ is marked as a rehearsal, and is not a device's")
		case r.simulated:
			a.out.Simulated, notes = true, append(notes, "the file says that its counts are a simulator's")
		case sentToSimulator[a.Circuits[i].Name]:
			a.out.Simulated, notes = true, append(notes, "the record in "+jobsDir+"/ says that the counts are a simulator's")
		}
		twin := func(other *result) bool { return other != nil && maps.Equal(other.Counts.Counts, r.Counts.Counts) }
		if len(r.Counts.Counts) >= telling && slices.ContainsFunc(results[:i], twin) {
			notes = append(notes, "the counts are exactly those of an earlier circuit, as if a file was copied")
		}
		for _, note := range notes {
			about[note] = append(about[note], a.Circuits[i].Name)
		}
	}
	for _, note := range slices.Sorted(maps.Keys(about)) {
		a.note("%s: %s", someNames(about[note]), note)
	}
	if strays := a.strays(a.Rehearsal); strays != nil {
		a.note("left out files that are named after no circuit: %s", someNames(strays))
	}
}

func someNames(names []string) string {
	const shown = 3
	if len(names) <= shown+1 {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}

// predict adds the noise model's values. A circuit that is too large for it has none.
func (a *analyser) predict(ctx context.Context) error {
	if a.NoPrediction {
		return nil
	}
	predictions, refusals := make([]*experiment.Prediction, len(a.Circuits)), make([]error, len(a.Circuits))
	err := a.eachText(ctx, a.Options.Options, func(i int, text *circuit.Circuit, threads int) error {
		c := a.Circuits[i]
		compiled := &compile.Result{Circuit: text, Inputs: c.Inputs, Outputs: c.Outputs}
		predictions[i], refusals[i] = experiment.PredictNoisy(ctx, a.ProtocolOf(c), compiled, false, a.withNoise(a.Options.Options, threads))
		if refusals[i] != nil && fault.Of(refusals[i]).Kind != fault.TooLarge {
			return refusals[i]
		}
		return nil
	})
	if err != nil {
		return err
	}
	var refused []string
	for i, c := range a.Circuits {
		if refusals[i] != nil {
			refused, err = append(refused, c.Name), cmp.Or(err, refusals[i])
			continue
		}
		p := a.pointOf(c)
		p.modelled[slices.Index(roles, c.Role)] = exactReading(predictions[i].ReadExpectations, a.Study.Shots, a.confidence)
		p.Predicted, p.PredictedUp, p.PredictedDown = p.modelled.means()
		p.ErrorBound = larger(p.ErrorBound, predictions[i].ErrorBound)
	}
	if err != nil {
		a.note("left out the prediction of %s: %s", someNames(refused), diag.Brief(err))
	}
	return nil
}

// larger returns the larger of two numbers, of which the first may be missing.
func larger(known *float64, value float64) *float64 { return new(max(value, *cmp.Or(known, &value))) }

func (a *analyser) idealOf(ctx context.Context, p *schedule.Protocol) (*experiment.Outcome, error) {
	return experiment.PredictIdeal(ctx, p, experiment.Options{Threads: a.Threads})
}

func (a *analyser) followIdeal(ctx context.Context) (err error) {
	for _, p := range a.points {
		if p.ideal, err = a.idealOf(ctx, p.protocol); err != nil {
			return err
		}
		p.Ideal = p.ideal.Expectations
	}
	return nil
}

// addErrors sums up how far the values are from the ideal.
func (a *analyser) addErrors() {
	anyCalibrated := slices.ContainsFunc(a.points, func(p *point) bool { return len(p.GainTooLow) < len(p.Calibrated) })
	var raw, calibrated, count float64
	for _, p := range a.points {
		for node, measured := range p.Measured {
			if anyCalibrated {
				if p.Calibrated == nil || math.IsNaN(p.Calibrated[node]) {
					continue
				}
				calibrated += math.Abs(p.Calibrated[node] - p.Ideal[node])
			}
			raw, count = raw+math.Abs(measured-p.Ideal[node]), count+1
		}
	}
	if count > 0 {
		a.out.MeasuredError = new(raw / count)
	}
	if anyCalibrated {
		a.out.CalibratedError = new(calibrated / count)
	}
}
