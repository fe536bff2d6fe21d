package study

import (
	"math"
	"slices"
)

// leastGain is the gain below which a node gets no calibrated value: the little
// signal that is left may have come by ways that are not typical of the ideal's.
const leastGain = 0.1

// series is the points of one basis, the shallowest first.
type series struct {
	points []*point
	depths []int
	// start has the nodes' values before the first step.
	start []float64
}

// calibration turns one series' readings, the device's or the model's, into calibrated values.
type calibration struct {
	*series
	confidence
	readings []triple
	// usable marks, for each depth that has both references, the nodes whose gain is high enough.
	usable [][]bool
	// decay is nil if there is no correction, and tooLarge then says whether size is the reason.
	decay    *decay
	tooLarge bool
	// values has a row for each depth with all three readings, and NaN for a node that is not usable.
	values, corrections [][]float64
}

func (t triple) gain(node int) (gain, variance float64) {
	up, down := t[1], t[2]
	return (up.means[node] - down.means[node]) / 2, (up.variances[node] + down.variances[node]) / 4
}

// quotient is the node's value, calibrated by its own references alone.
func (t triple) quotient(node int) float64 {
	gain, _ := t.gain(node)
	return (t[0].means[node] - (t[1].means[node]+t[2].means[node])/2) / gain
}

// varianceAt is that of the measured value less what the references predict for a node that holds the value.
func (t triple) varianceAt(node int, value float64) float64 {
	return t[0].variances[node] + (t[1].variances[node]*square(1+value)+t[2].variances[node]*square(1-value))/4
}

// fieller returns the values whose prediction is within z standard errors of the
// measured one. Unlike a symmetric interval, that stays honest when the gain is uncertain.
func (t triple) fieller(node int, z float64) (low, high float64) {
	gain, gainVariance := t.gain(node)
	signal := t.quotient(node) * gain
	a := square(gain) - z*z*gainVariance
	b := gain*signal + z*z*(t[1].variances[node]-t[2].variances[node])/4
	root := math.Sqrt(b*b - a*(square(signal)-z*z*t.varianceAt(node, 0)))
	return (b - root) / a, (b + root) / a
}

func newCalibration(s *series, steps course, c confidence, readingsOf func(*point) triple) *calibration {
	cal := &calibration{series: s, confidence: c, usable: make([][]bool, len(s.points))}
	d, qubits := &decay{course: steps, depths: s.depths, nodes: len(s.start)}, map[int]int{}
	for depth, p := range s.points {
		t := readingsOf(p)
		if cal.readings = append(cal.readings, t); t[1] == nil || t[2] == nil {
			continue
		}
		cal.usable[depth] = make([]bool, d.nodes)
		for node, qubit := range p.outputs {
			gain, variance := t.gain(node)
			resolved := gain > 2*c.known*math.Sqrt(variance)
			if cal.usable[depth][node] = gain >= leastGain && resolved; !cal.usable[depth][node] {
				continue
			}
			if _, known := qubits[qubit]; !known {
				qubits[qubit] = len(qubits)
			}
			d.seen = append(d.seen, gainSeen{depth, node, qubits[qubit], math.Log(gain), variance / square(gain)})
		}
	}
	// Where all nodes start alike, every way carries the same value.
	if d.qubits = len(qubits); s.varies() {
		if cal.tooLarge = d.tooLarge(); !cal.tooLarge && d.fit() {
			cal.decay = d
		}
	}
	cal.values, cal.corrections = cal.apply(cal.readings)
	return cal
}

// varies reports whether the nodes start with different values, without which no step changes one.
func (s *series) varies() bool { return slices.Max(s.start)-slices.Min(s.start) > 1e-9 }

// apply calibrates readings that are the calibration's own, or close to them.
func (c *calibration) apply(readings []triple) (values, corrections [][]float64) {
	values, corrections = make([][]float64, len(readings)), make([][]float64, len(readings))
	if c.decay != nil {
		shifts := make([]float64, len(c.decay.seen))
		for i, g := range c.decay.seen {
			gain, _ := readings[g.depth].gain(g.node)
			shifts[i] = math.Log(gain) - g.log
		}
		corrections = c.decay.corrections(c.start, shifts)
	}
	for depth, t := range readings {
		if !t.complete() {
			corrections[depth] = nil
			continue
		}
		if values[depth] = make([]float64, len(c.start)); corrections[depth] == nil {
			corrections[depth] = make([]float64, len(c.start))
		}
		for node, usable := range c.usable[depth] {
			if !usable {
				corrections[depth][node] = math.NaN()
			}
			values[depth][node] = t.quotient(node) + corrections[depth][node]
		}
	}
	return values, corrections
}

// replica returns the values and the corrections with one part of the shot noise added.
func (c *calibration) replica(index int) (values, corrections [][]float64) {
	moved := make([]triple, len(c.readings))
	for depth, t := range c.readings {
		for role, r := range t {
			moved[depth][role] = r.moved(index)
		}
	}
	return c.apply(moved)
}

// variance is that of the node's quotient, to first order.
func (c *calibration) variance(depth, node int) float64 {
	t := c.readings[depth]
	gain, _ := t.gain(node)
	return t.varianceAt(node, t.quotient(node)) / square(gain)
}

// each visits the calibrated values.
func (c *calibration) each(visit func(depth, node int)) {
	for depth, values := range c.values {
		for node := range values {
			if c.usable[depth][node] {
				visit(depth, node)
			}
		}
	}
}
