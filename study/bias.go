package study

import (
	"math"
	"slices"
)

// unevenShare is the share of the signal lost in the steps that is taken to have gone to other nodes, and not
// to noise. It allows for errors of the model's size and of another kind, and was set on Aer with coherent errors.
const unevenShare = 0.1

// addBias estimates what calibration leaves at each depth. It is the sum of four parts,
// none of which looks at the protocol's counts after a step:
//   - the furthest that the noise model's exact values end from the ideal, calibrated in the same way;
//   - a share of the signal that the steps lose;
//   - all that they lose beyond the model's loss, since nothing is known of those errors;
//   - the error that is already there before the first step.
func (a *analyser) addBias(device, model *calibration) {
	span, before := slices.Max(device.start)-slices.Min(device.start), a.errorBeforeSteps(device.points[0])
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
		if bias := modelled + span*astray + before; p.Calibrated != nil {
			p.Bias, p.ModelBias, a.out.Bias = &bias, &modelled, larger(a.out.Bias, bias)
		}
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
