package report

import (
	"cmp"
	"context"
	"image/color"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/study"
	"github.com/qgossip/qgossip/verify"
)

const noResults absent = "the study has no results for it"

func rawStyle(colour color.RGBA) figure.Style {
	return figure.Style{Colour: colour, Marker: figure.Ring}
}

func calibratedStyle(colour color.RGBA) figure.Style {
	return figure.Style{Colour: colour, Marker: figure.Diamond}
}

func estimate(s *figure.Series, x int, e *verify.Estimate) {
	if e != nil {
		bar(s, x, e.Value, e.Low, e.High)
	}
}

func (r *Report) gain(context.Context) (drawing, error) {
	chart := &figure.Chart{XLabel: "steps", YLabel: "gain", FromZero: true}
	var models []figure.Series
	for i, basis := range r.bases() {
		colour := figure.Colour(i, figure.Colours)
		mean, worst := figure.Series{Style: calibratedStyle(colour)}, figure.Series{Style: rawStyle(colour)}
		model := figure.Series{Style: figure.Style{Colour: colour, Width: dashed.Width, Dashed: true}}
		for _, p := range r.pointsIn(basis) {
			if p.Gain != nil {
				dot(&mean, p.Steps, new(stat.Mean(p.Gain, nil)))
				dot(&worst, p.Steps, new(slices.Min(p.Gain)))
			}
			if p.PredictedUp != nil && p.PredictedDown != nil {
				dot(&model, p.Steps, new((stat.Mean(p.PredictedUp, nil)-stat.Mean(p.PredictedDown, nil))/2))
			}
		}
		plot(chart, basis+": mean", mean)
		plot(chart, basis+": worst node", worst)
		if model.X != nil {
			models = append(models, model)
		}
	}
	if chart.Series = append(models, chart.Series...); models != nil {
		chart.Legend = append(chart.Legend, figure.Key{Label: "noise model's mean", Style: dashed})
	}
	if chart.Series == nil {
		return drawing{}, absent("it takes the results of both references")
	}
	return drawing{Figure: chart, caption: "The share of the signal that survives. Consensus flattens the nodes as noise does, but only noise lowers the gain."}, nil
}

// comparison is a quantity against depth: measured, calibrated and ideal.
type comparison struct{ raw, cal, exact figure.Series }

func (c *comparison) add(steps int, q study.Quantity) {
	estimate(&c.raw, steps, q.Measured)
	estimate(&c.cal, steps, q.Calibrated)
	dot(&c.exact, steps, q.Ideal)
}

func (c *comparison) plot(chart *figure.Chart, name string, colour color.RGBA) {
	c.raw.Style, c.cal.Style, c.exact.Style = rawStyle(colour), calibratedStyle(colour), line(colour)
	plot(chart, name, c.exact)
	chart.Series = append(chart.Series, c.raw, c.cal)
}

// explainMarks ends a legend whose keys so far are the ideal's lines.
func (r *Report) explainMarks(chart *figure.Chart) {
	chart.Legend = append(chart.Legend, figure.Key{Label: measured, Style: rawStyle(figure.Ink)})
	if r.Analysis.CalibratedError != nil {
		chart.Legend = append(chart.Legend, figure.Key{Label: calibrated, Style: calibratedStyle(figure.Ink)})
	}
}

func (r *Report) consensus(context.Context) (drawing, error) {
	var ec, rsc comparison
	basis := r.Protocol.Observable.Name
	for _, c := range r.Analysis.Consensus {
		if basis = r.Analysis.Consensus[0].Basis; c.Basis == basis {
			ec.add(c.Steps, quantityOf(c.EC))
		}
		if c.RSC.Measured.Distance != nil {
			rsc.add(c.Steps, quantityOf(c.RSC))
		}
	}
	if ec.raw.X == nil {
		return drawing{}, noResults
	}
	chart := &figure.Chart{XLabel: "steps", YLabel: "distance", FromZero: true}
	ec.plot(chart, "EC", figure.Colour(0, figure.Colours))
	rsc.plot(chart, "RSC", figure.Colour(1, figure.Colours))
	r.explainMarks(chart)
	caption := "Lines follow the ideal channel. EC is the largest " + observableIn(basis) + " of a node less the smallest."
	if rsc.raw.X != nil {
		caption += " RSC is the largest trace distance between two nodes."
	}
	return drawing{Figure: chart, caption: caption + r.aboutBars()}, nil
}

func quantityOf(d study.Distance) study.Quantity {
	q := study.Quantity{Calibrated: d.Calibrated, Ideal: d.Ideal}
	if m := d.Measured; m.Distance != nil {
		q.Measured = &verify.Estimate{Value: *m.Distance, Low: m.Low, High: m.High}
	}
	return q
}

func (r *Report) conserved(context.Context) (drawing, error) {
	var mean, parity comparison
	for _, p := range r.points() {
		if p.Conserved != nil {
			mean.add(p.Steps, p.Conserved.Mean)
			parity.add(p.Steps, p.Conserved.Parity)
		}
	}
	if mean.raw.X == nil {
		return drawing{}, absent("it takes results, of a protocol without local operations")
	}
	chart := &figure.Chart{XLabel: "steps", YLabel: "expectation"}
	mean.plot(chart, "mean", figure.Colour(0, figure.Colours))
	parity.plot(chart, "parity", figure.Colour(1, figure.Colours))
	r.explainMarks(chart)
	caption := "The mean of the nodes' " + r.observable() + " and that of their product, the parity. Lines are the ideal's. An error on any node flips the parity."
	return drawing{Figure: chart, caption: caption + r.aboutBars()}, nil
}

// margin says how far a witness is past its bound, as a share of that.
func margin(w verify.EntanglementWitness) float64 {
	if w.AtLeast {
		return (w.Threshold() - w.High) / w.Bound
	}
	return (w.Low - w.Threshold()) / w.Bound
}

// witnesses draws each kind that shows entanglement at some depth, or else the one that comes nearest.
func (r *Report) witnesses(context.Context) (drawing, error) {
	const mostCharts = 2
	var all []verify.EntanglementWitness
	for _, e := range r.Analysis.Entanglement {
		all = append(all, e.Witnesses...)
	}
	if all == nil {
		return drawing{}, absent("it takes results in two of the bases x, y and z")
	}
	slices.SortStableFunc(all, func(a, b verify.EntanglementWitness) int { return cmp.Compare(margin(b), margin(a)) })
	var charts figure.Stack
	drawn := map[string]bool{}
	for _, w := range all {
		if !drawn[w.Formula] && len(charts) < mostCharts && (w.Shown || charts == nil) {
			charts, drawn[w.Formula] = append(charts, r.witnessChart(w)), true
		}
	}
	caption := "From raw counts. No separable state passes the dashed line, which allows for biased readout. Gossip makes no entanglement: only a carried pair, which an idle device would not show, says that the steps moved some."
	return drawing{Figure: charts, caption: caption + " All the bars hold together."}, nil
}

func (r *Report) witnessChart(kind verify.EntanglementWitness) *figure.Chart {
	best := figure.Series{Style: calibratedStyle(figure.Colour(0, figure.Colours))}
	carried := figure.Series{Style: rawStyle(figure.Colour(1, figure.Colours))}
	bound := figure.Series{Style: dashed}
	for _, e := range r.Analysis.Entanglement {
		// The pairs are listed from the highest.
		strictest := kind
		strictest.Allowance = 0
		first := func(s *figure.Series, keep func(verify.EntanglementWitness) bool) {
			if at := slices.IndexFunc(e.Witnesses, func(w verify.EntanglementWitness) bool { return w.Formula == kind.Formula && keep(w) }); at >= 0 {
				estimate(s, e.Steps, &e.Witnesses[at].Estimate)
				strictest.Allowance = max(strictest.Allowance, e.Witnesses[at].Allowance)
			}
		}
		first(&best, func(verify.EntanglementWitness) bool { return true })
		first(&carried, func(w verify.EntanglementWitness) bool { return isCarried(e, w) })
		dot(&bound, e.Steps, new(strictest.Threshold()))
	}
	if len(bound.X) == 1 {
		bound.X, bound.Y = []float64{max(0, bound.X[0]-1), bound.X[0] + 1}, []float64{bound.Y[0], bound.Y[0]}
	}
	chart, label, side := &figure.Chart{XLabel: "steps", YLabel: kind.Formula}, measured, "separable: at most"
	if kind.Nodes != nil {
		label = "best pair"
	}
	if kind.AtLeast {
		side = "separable: at least"
	}
	plot(chart, label, best)
	plot(chart, "best carried pair", carried)
	plot(chart, side, bound)
	return chart
}

func isCarried(e study.Entanglement, w verify.EntanglementWitness) bool {
	return slices.ContainsFunc(e.Carried, func(pair []int) bool { return slices.Equal(pair, w.Nodes) })
}
