package study

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// table has a calibrated value for each basis, depth and node, as the calibrations do.
type table [][][]float64

func tableOf(all []*calibration) (t table) {
	for _, c := range all {
		t = append(t, c.values)
	}
	return t
}

func (a *analyser) calibrate(ctx context.Context) error {
	if !a.Protocol.OnlyPermutes() {
		a.note("references do not apply, since local operations change a symmetric state too: nothing is calibrated or fitted, and nothing is taken as conserved")
		return nil
	}
	if a.Protocol.Initial.Kind != schedule.Product {
		a.note("the references calibrate the steps and the readout, but not the errors of preparing this initial state")
	}
	steps, err := a.points[len(a.points)-1].protocol.Steps()
	if err != nil {
		return err
	}
	var observed, modelled []*calibration
	for _, s := range a.byBasis() {
		device := newCalibration(s, steps, a.confidence, func(p *point) triple { return p.observed })
		model := newCalibration(s, steps, a.confidence, func(p *point) triple { return p.modelled })
		a.addCalibrated(device)
		observed, modelled = append(observed, device), append(modelled, model)
	}
	fits, err := a.startFits(ctx, observed, modelled)
	if err != nil {
		return err
	}
	noise := newShotNoise(observed)
	for replica := 0; replica < replicas && ctx.Err() == nil; replica++ {
		moved := noise.add(replica)
		for _, f := range fits {
			f.add(moved)
		}
	}
	noise.addIntervals()
	for basis := range observed {
		a.addBias(observed[basis], modelled[basis])
		a.noteImpossible(observed[basis])
	}
	for _, f := range fits {
		f.finish()
	}
	return nil
}

func (a *analyser) byBasis() (all []*series) {
	for _, p := range a.points {
		at := slices.IndexFunc(all, func(s *series) bool { return s.points[0].Basis == p.Basis })
		if at < 0 {
			at, all = len(all), append(all, &series{start: p.ideal.Start})
		}
		all[at].points, all[at].depths = append(all[at].points, p), append(all[at].depths, p.Steps)
	}
	return all
}

func (a *analyser) addCalibrated(c *calibration) {
	tooLow, reversed := 0, []string{}
	for depth, p := range c.points {
		p.Calibrated, p.Correction = c.values[depth], c.corrections[depth]
		for node, usable := range c.usable[depth] {
			gain, _ := c.readings[depth].gain(node)
			if p.Gain = append(p.Gain, gain); !usable {
				p.GainTooLow = append(p.GainTooLow, node)
			}
		}
		if tooLow += len(p.GainTooLow); p.Gain != nil && stat.Mean(p.Gain, nil) < -leastGain {
			reversed = append(reversed, newCircuit(p.Steps, p.Basis, Experiment).Name)
		}
	}
	basis := c.points[0].Basis
	if tooLow > 0 {
		a.note("in %s, the gain is too low to calibrate %s: it is below %g, or these shots do not fix it to within half", basis, diag.Count(tooLow, "value"), leastGain)
	}
	if len(reversed) > 0 {
		a.note("%s: the references read the wrong way round; were the results of up and down exchanged?", someNames(reversed))
	}
	if c.tooLarge {
		a.note("in %s, there are too many nodes and depths to fit each node's decay, so the values have no correction for it", basis)
	}
}

// noteImpossible names the circuits with a value that is further past ±1 than shot noise and a usual bias can take it.
func (a *analyser) noteImpossible(c *calibration) {
	const mostPlausible = 1.2
	var names []string
	stretch := a.together(a.Nodes * len(c.points))
	c.each(func(depth, node int) {
		if p := c.points[depth]; math.Abs(p.Calibrated[node])-stretch*p.reach(node) > mostPlausible {
			names = append(names, newCircuit(p.Steps, p.Basis, Experiment).Name)
		}
	})
	if names != nil {
		a.note("%s: a calibrated value is far past ±1, which no state gives; was the result exchanged with a reference's? That would spoil the other depths' corrections too", someNames(slices.Compact(names)))
	}
}

// shotNoise sums what the replicas do to the calibrated values.
type shotNoise struct {
	calibrations []*calibration
	// added has the variance that the correction adds to each value.
	added table
	// ofMean has the variance of the mean of the nodes, for each basis and depth.
	ofMean [][]float64
}

func newShotNoise(calibrations []*calibration) *shotNoise {
	n := &shotNoise{calibrations: calibrations}
	for _, c := range calibrations {
		n.added = append(n.added, slices.Collect(slices.Chunk(make([]float64, len(c.depths)*len(c.start)), len(c.start))))
		n.ofMean = append(n.ofMean, make([]float64, len(c.depths)))
	}
	return n
}

// add takes one replica, and returns its values.
func (n *shotNoise) add(replica int) (moved table) {
	for basis, c := range n.calibrations {
		values, corrections := c.replica(replica)
		c.each(func(depth, node int) {
			change := values[depth][node] - c.values[depth][node]
			n.added[basis][depth][node] += square(change) - square(change-(corrections[depth][node]-c.corrections[depth][node]))
		})
		for depth, row := range values {
			n.ofMean[basis][depth] += square(stat.Mean(row, nil) - stat.Mean(c.values[depth], nil))
		}
		moved = append(moved, values)
	}
	return moved
}

func (n *shotNoise) addIntervals() {
	for basis, c := range n.calibrations {
		for depth, p := range c.points {
			p.Low, p.High = slices.Clone(p.Calibrated), slices.Clone(p.Calibrated)
			if p.Calibrated != nil && len(p.GainTooLow) == 0 {
				p.calibratedMean = around(stat.Mean(p.Calibrated, nil), c.replicated*math.Sqrt(n.ofMean[basis][depth]))
			}
		}
		c.each(func(depth, node int) {
			p, t := c.points[depth], c.readings[depth]
			low, high := t.fieller(node, c.known)
			widen := func(arm float64) float64 {
				return math.Sqrt(square(arm) + square(c.replicated)*max(0, n.added[basis][depth][node]))
			}
			p.Low[node] -= widen(t.quotient(node) - low)
			p.High[node] += widen(high - t.quotient(node))
		})
	}
}
