package study

import (
	"math"
	"slices"
)

// addBias estimates what calibration leaves at each depth, without a look at the protocol's counts.
//
// One part is the furthest that the noise model's exact values end from the ideal when they
// are calibrated in the same way. The other is for errors that the model does not have: the
// share of the signal that the device loses beyond the model's may have come from any node.
func (a *analyser) addBias(device, model *calibration) {
	halfRange := (slices.Max(device.start) - slices.Min(device.start)) / 2
	atStart := 0.0
	for depth, p := range device.points {
		if device.usable[depth] == nil || model.values[depth] == nil {
			continue
		}
		var modelled, unexplained, nodes float64
		for node, ideal := range p.Ideal {
			if !device.usable[depth][node] {
				continue
			}
			t := model.readings[depth]
			value := model.values[depth][node]
			if !model.usable[depth][node] {
				value = t.quotient(node)
			}
			gain, _ := t.gain(node)
			modelled, unexplained, nodes = max(modelled, math.Abs(value-ideal)), unexplained+1-p.Gain[node]/gain, nodes+1
		}
		// A loss before the first step is the readout's, which calibration takes out exactly.
		if unexplained /= nodes; p.Steps == 0 && unexplained < 1 {
			atStart = unexplained
		}
		bias := modelled + halfRange*max(0, (unexplained-atStart)/(1-atStart))
		if p.Calibrated != nil && !math.IsNaN(bias) && !math.IsInf(bias, 0) {
			p.Bias, p.ModelBias, a.out.Bias = &bias, &modelled, larger(a.out.Bias, bias)
		}
	}
}
