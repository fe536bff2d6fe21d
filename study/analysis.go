package study

import (
	"math"
	"strconv"

	"github.com/qgossip/qgossip/verify"
)

// Analysis is what a study's results show. What is not known is nil, or NaN within Values.
// An interval covers shot noise with the confidence 1 - Level, and leaves out Bias.
type Analysis struct {
	// Rehearsal says that some or all of the counts came from the noise model.
	Rehearsal bool `json:"rehearsal"`
	// Simulated says that some are known not to be a device's: they are a rehearsal's, or any other simulator's.
	Simulated bool    `json:"simulated"`
	Level     float64 `json:"level"`
	// Missing names the circuits without a result.
	Missing []string `json:"missing"`
	// MeasuredError and CalibratedError are mean distances to the ideal. They are over
	// the values that were calibrated, or if none was, over all that were measured.
	MeasuredError   *float64 `json:"measured_error"`
	CalibratedError *float64 `json:"calibrated_error"`
	// Bias is the largest of the points'.
	Bias *float64 `json:"bias"`
	// Alpha is the α whose ideal values are nearest to the calibrated ones.
	Alpha *Fitted `json:"alpha"`
	// Rate is the fall for each step in the logarithm of the nodes' standard deviation, over the study's depths.
	Rate *Fitted `json:"rate"`
	// AsymptoticRate is the protocol's rate after many steps, as plan gives it.
	AsymptoticRate *float64 `json:"asymptotic_rate"`
	// Points has an entry for each depth and basis, the shallowest first.
	Points []*Point `json:"points"`
	// Consensus has an entry for each depth with a result, and Entanglement for each with the bases for a test.
	Consensus    []Consensus    `json:"consensus"`
	Entanglement []Entanglement `json:"entanglement"`
	// Notes say what was assumed or left out, and why.
	Notes []string `json:"notes"`
}

// Point is one depth in one basis.
type Point struct {
	Steps int    `json:"steps"`
	Basis string `json:"basis"`
	// Shots is the number in the result of the protocol's circuit.
	Shots int `json:"shots"`
	// Measured has the means of the protocol's circuit, with their intervals. Up and Down have those of the references.
	Measured     Values `json:"measured"`
	MeasuredLow  Values `json:"measured_low"`
	MeasuredHigh Values `json:"measured_high"`
	Up           Values `json:"up"`
	Down         Values `json:"down"`
	// Gain is (Up - Down)/2: the share of the signal that survived.
	Gain Values `json:"gain"`
	// Calibrated is (Measured - (Up + Down)/2)/Gain + Correction, between Low and High.
	Calibrated Values `json:"calibrated"`
	Low        Values `json:"low"`
	High       Values `json:"high"`
	// Correction allows for nodes that decay at different rates, which the gains at all depths show.
	Correction Values `json:"correction"`
	// GainTooLow lists the nodes that for this reason have no calibrated value.
	GainTooLow []int `json:"gain_too_low"`
	// Bias estimates how far a calibrated value can be from the ideal with endless shots.
	// ModelBias is how far the noise model's values are, calibrated in the same way.
	Bias      *float64 `json:"bias"`
	ModelBias *float64 `json:"model_bias"`
	// Predicted, PredictedUp and PredictedDown are the noise model's means, readout
	// included, each within ErrorBound of its exact value.
	Predicted     Values   `json:"predicted"`
	PredictedUp   Values   `json:"predicted_up"`
	PredictedDown Values   `json:"predicted_down"`
	ErrorBound    *float64 `json:"error_bound"`
	Ideal         Values   `json:"ideal"`
	// Conserved is nil without a result, or if the protocol conserves nothing.
	Conserved *Conserved `json:"conserved"`
	// Correlations, which are raw, and IdealCorrelators are nil unless asked for.
	*verify.Correlations
	IdealCorrelators [][]float64 `json:"ideal_correlators,omitempty"`
}

// Values has a number for each node. NaN stands for none, and is null in JSON.
type Values []float64

// MarshalJSON writes null for NaN.
func (v Values) MarshalJSON() ([]byte, error) {
	if v == nil {
		return []byte("null"), nil
	}
	text := []byte{'['}
	for i, value := range v {
		if i > 0 {
			text = append(text, ',')
		}
		if math.IsNaN(value) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, value, 'g', -1, 64)
		}
	}
	return append(text, ']'), nil
}

// Fitted is a figure that was fitted to the calibrated values of the whole series.
type Fitted struct {
	verify.Estimate
	// Protocol is what the ideal values give, and Predicted what the noise model's do once calibrated.
	Protocol  float64  `json:"protocol"`
	Predicted *float64 `json:"predicted"`
}

// Quantity is a figure from raw counts and from calibrated values, beside the ideal's.
type Quantity struct {
	Measured   *verify.Estimate `json:"measured"`
	Calibrated *verify.Estimate `json:"calibrated"`
	Ideal      *float64         `json:"ideal"`
}

// Conserved holds what no step of gossip changes. Only the mean can be calibrated.
type Conserved struct {
	// Mean is that of the nodes' values, and Parity the mean of their product.
	Mean   Quantity `json:"mean"`
	Parity Quantity `json:"parity"`
	// Variance is that of J, which is half the sum of the nodes' values in a shot.
	Variance Quantity `json:"variance"`
}

// Consensus has the distances that channel.Consensus defines, at one depth.
type Consensus struct {
	Steps int `json:"steps"`
	// Basis is that of EC and SMC: the protocol's observable if it was measured.
	Basis string   `json:"basis"`
	EC    Distance `json:"ec"`
	RSC   Distance `json:"rsc"`
	SSC   Distance `json:"ssc"`
	SMC   Distance `json:"smc"`
}

// Distance is the distance to one consensus. Calibration gives EC, and with three bases RSC.
type Distance struct {
	Measured   verify.Bounds    `json:"measured"`
	Calibrated *verify.Estimate `json:"calibrated"`
	Ideal      *float64         `json:"ideal"`
}

// Entanglement is the evidence of raw counts at one depth. The level is shared among all depths.
type Entanglement struct {
	Steps int `json:"steps"`
	verify.Entanglement
	// Carried lists the pairs that are shown, though neither their initial state nor that of the
	// qubits on which they are read is past the bound. An idle device would not show these.
	Carried [][]int `json:"carried"`
}
