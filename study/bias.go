package study

import (
	"math"
	"slices"
)

// modelMargin allows for a device whose errors are as large as the model's, but of other kinds.
const modelMargin = 2

// addBias estimates what calibration leaves at each depth. It is the sum of three parts,
// none of which looks at the protocol's counts after a step:
//   - the furthest that the noise model's exact values end from the ideal, calibrated in the same way, with a margin;
//   - the share of the signal by which the steps' loss differs from the model's, which may have come from any node;
//   - the error that is already there before the first step.
func (a *analyser) addBias(device, model *calibration) {
	span, before := slices.Max(device.start)-slices.Min(device.start), a.errorBeforeSteps(device.points[0])
	// What is lost before the first step is the readout's, which calibration takes out exactly.
	readout, readoutVariance := 1.0, 0.0
	for depth, p := range device.points {
		if len(p.GainTooLow) == len(p.Gain) || model.values[depth] == nil {
			continue
		}
		kept, variance := keptBeyondModel(device, model, depth)
		if p.Steps == 0 {
			readout, readoutVariance = kept, variance
		}
		unexplained := max(0, math.Abs(1-kept/readout)-a.known*math.Sqrt(variance+readoutVariance)/readout)
		modelled := 0.0
		for node, ideal := range p.Ideal {
			if model.usable[depth][node] && device.usable[depth][node] {
				modelled = max(modelled, math.Abs(model.values[depth][node]-ideal))
			}
		}
		if bias := modelMargin*modelled + span*unexplained + before; p.Calibrated != nil && !math.IsNaN(bias) {
			p.Bias, p.ModelBias, a.out.Bias = &bias, &modelled, larger(a.out.Bias, bias)
		}
	}
}

// keptBeyondModel returns the device's mean gain over the model's, and the variance of that.
func keptBeyondModel(device, model *calibration, depth int) (ratio, variance float64) {
	var seen, expected float64
	for node, usable := range device.usable[depth] {
		if usable {
			gain, ofGain := device.readings[depth].gain(node)
			predicted, _ := model.readings[depth].gain(node)
			seen, expected, variance = seen+gain, expected+max(leastGain, predicted), variance+ofGain
		}
	}
	return seen / expected, variance / square(expected)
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
