package study

import (
	"math"
	"slices"
)

// unevenShare is the share of the signal lost in the steps that is taken to have gone to other nodes, and not
// to noise. It allows for errors of the model's size and of another kind, and was set on Aer with coherent errors.
const unevenShare = 0.1

// addBias estimates what calibration leaves at each depth. It is the sum of four parts,
// none of which looks at what the steps did to any one node in the protocol's circuit:
//   - the furthest that the noise model's exact values end from the ideal, calibrated in the same way;
//   - a share of the signal that the steps lose;
//   - all that they lose beyond the model's loss, since nothing is known of those errors;
//   - the error that is already there before the first step, or if that is more the drift of the nodes' mean, which gossip conserves.
func (a *analyser) addBias(device, model *calibration) {
	span, before := spanOf(device.start), a.errorBeforeSteps(device.points[0])
	// What is lost before the first step is the readout's, which calibration takes out exactly.
	readout := meanGains{seen: 1, expected: 1}
	for depth, p := range device.points {
		if len(p.GainTooLow) == len(p.Gain) || model.values[depth] == nil {
			continue
		}
		gains := meanGainsAt(device, model, depth)
		if p.Steps == 0 {
			readout = gains
		}
		kept, expected := gains.seen/readout.seen, gains.expected/readout.expected
		shotNoise := a.known * math.Sqrt(gains.variance+readout.variance) / readout.seen
		astray := unevenShare*max(0, 1-kept) + max(0, 1-(kept+shotNoise)/expected)
		modelled := 0.0
		for node, ideal := range p.Ideal {
			if model.usable[depth][node] && device.usable[depth][node] {
				modelled = max(modelled, math.Abs(model.values[depth][node]-ideal))
			}
		}
		if bias := modelled + span*astray + max(before, p.drift()); p.Calibrated != nil {
			p.Bias, p.ModelBias, a.out.Bias = &bias, &modelled, larger(a.out.Bias, bias)
		}
	}
	a.noteBeyondBias(device)
}

// spanOf returns how much the values that gossip moves can differ: their range, or if that is less, a node's deviation from shot to shot.
func spanOf(start []float64) float64 {
	span := slices.Max(start) - slices.Min(start)
	for _, value := range start {
		span = max(span, math.Sqrt(max(0, 1-square(value))))
	}
	return span
}

// drift returns the error of the calibrated mean after some steps, if that is more than shot noise.
func (p *point) drift() float64 {
	mean, ideal := p.calibratedMean, p.ideal.Conserved.Mean
	if p.Steps == 0 || mean == nil || (mean.Low <= ideal && ideal <= mean.High) {
		return 0
	}
	return math.Abs(mean.Value - ideal)
}

// noteBeyondBias says when the estimate has failed. A coherent error of θ can move values by θ and lower the gain by only θ².
func (a *analyser) noteBeyondBias(c *calibration) {
	stretch, furthest := a.together(a.Nodes*len(a.points)), 0.0
	var names []string
	c.each(func(depth, node int) {
		p := c.points[depth]
		if gap := math.Abs(p.Calibrated[node] - p.Ideal[node]); p.Bias != nil && gap > stretch*p.reach(node)+*p.Bias {
			names, furthest = append(names, newCircuit(p.Steps, p.Basis, Experiment).Name), max(furthest, gap)
		}
	})
	if names != nil {
		a.note("%s: a calibrated value is up to %.2g from the ideal, which is more than its interval and the bias: the references do not see every coherent error, nor another α",
			someNames(slices.Compact(names)), furthest)
	}
}

// meanGains are the device's and the model's, over the nodes that are calibrated. The variance is the device's.
type meanGains struct{ seen, expected, variance float64 }

func meanGainsAt(device, model *calibration, depth int) (m meanGains) {
	p := device.points[depth]
	nodes := float64(len(p.Gain) - len(p.GainTooLow))
	for node, usable := range device.usable[depth] {
		if usable {
			seen, variance := device.readings[depth].gain(node)
			expected, _ := model.readings[depth].gain(node)
			m = meanGains{m.seen + seen/nodes, m.expected + max(leastGain, expected)/nodes, m.variance + variance/square(nodes)}
		}
	}
	return m
}

// errorBeforeSteps returns the largest error at depth 0 that is not shot noise. A pulse that
// turns too far moves a node that lies across the basis, and hardly changes the references.
func (a *analyser) errorBeforeSteps(first *point) (largest float64) {
	stretch := a.together(a.Nodes)
	for node, value := range first.Calibrated {
		if gap := math.Abs(value - first.Ideal[node]); first.Steps == 0 && gap > stretch*first.reach(node) {
			largest = max(largest, gap)
		}
	}
	return largest
}
