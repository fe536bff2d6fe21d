package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Dividing by the gain leaves a bias: a node's value is a mixture of the values that
// reached it by many ways, and a way past a poor node keeps less of its weight. The
// gains are that same mixture of ones, so over several depths they show each node's
// loss. They are fitted as
//
//	log gain(node, depth) = log mixture(losses) - readout(its last qubit) - idling · its last wait + common(depth)
//
// and the correction is what those losses do to the protocol's calibrated values.
// The protocol's own counts have no part in it, so it cannot pull them to the ideal.

// What is believed before the fit. Each is a standard deviation, which grows to take in what the fit finds.
const (
	// leastLossSpread is that of the nodes' losses, as a share of the typical loss.
	leastLossSpread = 0.2
	// leastReadoutSpread is that of the logarithm of a qubit's gain in readout.
	leastReadoutSpread = 0.02
	// leastMisfit is that of what the model leaves out of the logarithm of a gain. The fit starts from firstMisfit.
	leastMisfit, firstMisfit = 0.002, 0.01
)

const (
	decayIterations = 6
	// mostDecayWork bounds the gains times the square of the unknowns.
	mostDecayWork = 1e10
)

// gainSeen is one node's gain at one depth.
type gainSeen struct {
	depth, node int // depth is a position in the list of depths
	// qubit numbers the qubits that are read, from 0.
	qubit         int
	log, variance float64
}

// decay is the fit of one basis.
type decay struct {
	course course
	depths []int
	nodes  int
	qubits int
	seen   []gainSeen
	// losses has the fall in the logarithm of each node's value, in one step that it takes part in.
	losses []float64
	// misfit is the variance of a gain's logarithm about the model, beyond its shot noise.
	misfit float64
	// response has the change in each loss for a change in the logarithm of each gain.
	response mat.Dense
}

// unknowns counts the losses, the readouts, the common terms and the idling, which stand in that order.
func (d *decay) unknowns() int { return d.nodes + d.qubits + len(d.depths) + 1 }

func (d *decay) tooLarge() bool {
	return float64(len(d.seen))*square(float64(d.unknowns())) > mostDecayWork
}

// typicalLoss is the slope of the gains against the steps that a node takes part in.
// It is not above 0, or is NaN, where the depths show no loss.
func (d *decay) typicalLoss() float64 {
	taken, done, total := make([]float64, len(d.depths)), 0, 0
	for i, depth := range d.depths {
		for ; done < depth; done++ {
			total += len(d.course[done].Nodes)
		}
		taken[i] = float64(total) / float64(d.nodes)
	}
	var x, y []float64
	for _, g := range d.seen {
		x, y = append(x, taken[g.depth]), append(y, g.log)
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return -slope
}

// fit finds the losses by the method of Gauss and Newton, and reports whether there are any.
func (d *decay) fit() bool {
	const negligible = 1e-7
	if len(d.seen) == 0 || d.seen[0].depth == d.seen[len(d.seen)-1].depth {
		return false
	}
	typical := d.typicalLoss()
	if !(typical > negligible) {
		return false
	}
	solution := mat.NewVecDense(d.unknowns(), nil)
	d.losses, d.misfit = solution.RawVector().Data[:d.nodes], square(firstMisfit)
	for iteration := 1; ; iteration++ {
		design, target := d.linearise()
		var normal, covariance mat.SymDense
		normal.SymOuterK(1, design.T())
		beliefs := d.beliefs(typical, solution.RawVector().Data[d.nodes:])
		normal.AddSym(&normal, beliefs)
		var factors mat.Cholesky
		if !factors.Factorize(&normal) {
			return false
		}
		_ = factors.InverseTo(&covariance) // a poor condition is only a warning, and comes of the unknowns' units
		var right, residuals mat.VecDense
		right.MulVec(design.T(), target)
		if solution.MulVec(&covariance, &right); iteration == decayIterations {
			d.response.Mul(design, mat.DenseCopyOf(&covariance).Slice(0, d.unknowns(), 0, d.nodes))
			for i, g := range d.seen {
				floats.Scale(d.weight(g), d.response.RawRowView(i))
			}
			return !floats.HasNaN(d.losses)
		}
		residuals.MulVec(design, solution)
		residuals.SubVec(target, &residuals)
		var byBelief mat.Dense
		byBelief.MulElem(&covariance, beliefs)
		d.learnMisfit(&residuals, float64(d.unknowns())-mat.Sum(&byBelief))
	}
}

func (d *decay) weight(g gainSeen) float64 { return 1 / math.Sqrt(g.variance+d.misfit) }

// learnMisfit takes the weighted residuals, and the number of unknowns that the gains and not the beliefs have fixed.
func (d *decay) learnMisfit(residuals *mat.VecDense, fitted float64) {
	var squares, shotNoise float64
	count := float64(len(d.seen))
	for i, g := range d.seen {
		squares, shotNoise = squares+square(residuals.AtVec(i)/d.weight(g)), shotNoise+g.variance/count
	}
	d.misfit = square(leastMisfit) + max(0, squares/max(1, count-fitted)-shotNoise)
}

// linearise returns the weighted equations of the gains, about the present losses.
func (d *decay) linearise() (design *mat.Dense, target *mat.VecDense) {
	design, target = mat.NewDense(len(d.seen), d.unknowns(), nil), mat.NewVecDense(len(d.seen), nil)
	// A node's row has its derivative by each loss, and then its value.
	rows, kept, next := slices.Collect(slices.Chunk(make([]float64, d.nodes*(d.nodes+1)), d.nodes+1)), keptInHalfAStep(d.losses), 0
	for _, row := range rows {
		row[d.nodes] = 1
	}
	lose := func(node int) {
		floats.Scale(kept[node], rows[node])
		rows[node][node] -= rows[node][d.nodes] / 2
	}
	d.course.follow(rows, d.depths, lose, func(depth int) {
		waits := d.course[:d.depths[depth]].lastWaits(d.nodes)
		for ; next < len(d.seen) && d.seen[next].depth == depth; next++ {
			g, equation := d.seen[next], design.RawRowView(next)
			mixture, slopes := rows[g.node][d.nodes], equation[:d.nodes]
			floats.ScaleTo(slopes, 1/mixture, rows[g.node][:d.nodes])
			equation[d.nodes+g.qubit], equation[d.nodes+d.qubits+depth], equation[len(equation)-1] = -1, 1, -waits[g.node]
			target.SetVec(next, d.weight(g)*(g.log-math.Log(mixture)+floats.Dot(slopes, d.losses)))
			floats.Scale(d.weight(g), equation)
		}
	})
	return design, target
}

// beliefs returns the inverse covariance that keeps the losses near a common one, that near 0, and each readout near the others.
func (d *decay) beliefs(typical float64, readouts []float64) *mat.SymDense {
	inverse := mat.NewSymDense(d.unknowns(), nil)
	// The losses' covariance is spread I + typical² 1 1ᵀ.
	spread := square(leastLossSpread*typical) + stat.PopVariance(d.losses, nil)
	shared := 1 / spread / (spread/square(typical) + float64(d.nodes))
	for i := range d.nodes {
		inverse.SetSym(i, i, 1/spread-shared)
		for j := range i {
			inverse.SetSym(j, i, -shared)
		}
	}
	for q := range d.qubits {
		inverse.SetSym(d.nodes+q, d.nodes+q, 1/(square(leastReadoutSpread)+square(readouts[q])))
	}
	// This only keeps an unknown that no gain depends on from being free.
	const vague = 1e-3
	for i := d.nodes + d.qubits; i < d.unknowns(); i++ {
		inverse.SetSym(i, i, vague)
	}
	return inverse
}

func keptInHalfAStep(losses []float64) []float64 {
	kept := make([]float64, len(losses))
	for node, loss := range losses {
		kept[node] = math.Exp(-loss / 2)
	}
	return kept
}

// corrections returns, for each depth and node, the ideal value less what dividing by the gain
// would give. The losses follow the gains, whose logarithms have moved by shifts since the fit.
func (d *decay) corrections(start, shifts []float64) [][]float64 {
	losses := slices.Clone(d.losses)
	for i, shift := range shifts {
		floats.AddScaled(losses, shift, d.response.RawRowView(i))
	}
	kept := keptInHalfAStep(losses)
	all := d.course.values(start, d.depths, nil)
	signals, gains := d.course.values(start, d.depths, kept), d.course.values(slices.Repeat([]float64{1}, d.nodes), d.depths, kept)
	for depth, values := range all {
		floats.Div(signals[depth], gains[depth])
		floats.Sub(values, signals[depth])
	}
	return all
}
