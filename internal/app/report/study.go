package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/experiment"
	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/study"
)

// studyKinds is in the order of a study's page.
var studyKinds = []kind{
	{"heatmap", "Every node against depth", (*Report).studyHeat},
	{"values", "Some nodes against depth", (*Report).studyValues},
	{"nodes", "Node by node", (*Report).studyNodes},
	{"gain", "The gain", (*Report).gain},
	{"consensus", "Distance to consensus", (*Report).consensus},
	{"conserved", "What gossip conserves", (*Report).conserved},
	{"witnesses", "Witnesses of entanglement", (*Report).witnesses},
	{"correlators", "Pair correlators", (*Report).correlators},
	{"network", "The network", (*Report).network},
	{"chip", "On the chip", (*Report).chip},
	{"circuit", "The first steps", (*Report).circuit},
}

// OfStudy returns the report on an analysis. Figures of one basis show the given one, or
// if that is empty the observable's, or else the first. The circuit drawn is its deepest.
func OfStudy(s *study.Study, a *study.Analysis, basis string, o experiment.Options) (*Report, error) {
	var deepest study.Circuit
	for _, wanted := range []string{cmp.Or(basis, s.Circuits[0].Basis), cmp.Or(basis, s.Protocol.Observable.Name)} {
		for _, c := range s.Circuits {
			if c.Basis == wanted && c.Role == study.Experiment {
				deepest = c
			}
		}
	}
	if deepest.Name == "" {
		return nil, fmt.Errorf("the study has no circuit in the basis %s", basis)
	}
	text, err := s.Load(deepest)
	if err != nil {
		return nil, err
	}
	o.Compile.Device = s.Chip
	r := &Report{Protocol: s.ProtocolOf(deepest), Options: o, Analysis: a}
	r.Ran = &compile.Result{Circuit: text, Gadget: compile.Gadget(s.Gadget), Inputs: deepest.Inputs, Outputs: deepest.Outputs}
	if a.Rehearsal {
		r.Verdict, r.banner = Rehearsal, figure.Banner("Rehearsal: simulated counts, not a device's")
	} else if a.Simulated {
		r.Verdict, r.banner = Simulation, figure.Banner("Simulated counts, not a device's")
	}
	return r, nil
}

func (r *Report) bases() (bases []string) {
	for _, p := range r.Analysis.Points {
		if !slices.Contains(bases, p.Basis) {
			bases = append(bases, p.Basis)
		}
	}
	return bases
}

func (r *Report) pointsIn(basis string) []*study.Point {
	return slices.DeleteFunc(slices.Clone(r.Analysis.Points), func(p *study.Point) bool { return p.Basis != basis })
}

// points are those in the basis of the figures.
func (r *Report) points() []*study.Point { return r.pointsIn(r.Protocol.Observable.Name) }

func (r *Report) aboutBars() string {
	return fmt.Sprintf(" Bars are %.4g%% intervals of shot noise.", 100*(1-r.Analysis.Level))
}

func (r *Report) studyHeat(context.Context) (drawing, error) {
	bases := []string{r.Protocol.Observable.Name}
	if r.forPage {
		bases = append(bases, slices.DeleteFunc(r.bases(), func(basis string) bool { return basis == bases[0] })...)
	}
	var narrow, wide figure.Stack
	caption := "Each row is one node."
	for _, basis := range bases {
		points := r.pointsIn(basis)
		var steps []int
		for _, p := range points {
			steps = append(steps, p.Steps)
		}
		panels := []heatPanel{
			{ideal, func(i int) []float64 { return points[i].Ideal }},
			{measured, func(i int) []float64 { return points[i].Measured }},
		}
		if r.Protocol.OnlyPermutes() {
			panels = append(panels, heatPanel{calibrated, func(i int) []float64 { return points[i].Calibrated }})
			caption = "Each row is one node. Noise fades the measured values towards white, and the references take that out."
		}
		if len(steps) > mostHeatColumns {
			r.note("a heat map has %d of the %d depths, evenly spaced; --csv has each", mostHeatColumns, len(steps))
		}
		h := r.heat("steps", observableIn(basis), steps, panels...)
		h.Gap = "no result, or gain too low"
		narrow, wide = append(narrow, h), append(wide, widened(h))
	}
	return drawing{Figure: narrow, wide: wide, saveWide: true, caption: caption}, nil
}

// bar adds a value with its interval, unless it is missing.
func bar(s *figure.Series, x int, value, low, high float64) {
	if !math.IsNaN(value) {
		s.X, s.Y, s.Low, s.High = append(s.X, float64(x)), append(s.Y, value), append(s.Low, low), append(s.High, high)
	}
}

// dot adds a value, unless it is missing.
func dot(s *figure.Series, x int, value *float64) {
	if value != nil && !math.IsNaN(*value) {
		s.X, s.Y = append(s.X, float64(x)), append(s.Y, *value)
	}
}

// telling picks a few nodes, evenly among those whose ideal value changes much.
func (r *Report) telling() []int {
	const most = 6
	points, n := r.points(), r.Protocol.Network.Nodes
	changes := make([]float64, n)
	for _, p := range points {
		for node, value := range p.Ideal {
			changes[node] = max(changes[node], math.Abs(value-points[0].Ideal[node]))
		}
	}
	threshold := min(slices.Max(changes)/10, slices.Sorted(slices.Values(changes))[max(0, n-most)])
	var candidates, picked []int
	for node, change := range changes {
		if change >= threshold {
			candidates = append(candidates, node)
		}
	}
	for _, i := range spread(len(candidates), most) {
		picked = append(picked, candidates[i])
	}
	return picked
}

func (r *Report) studyValues(ctx context.Context) (drawing, error) {
	history, err := experiment.History(ctx, r.Protocol, max(2, min(mostPoints, mostValues/r.Protocol.Network.Nodes)), false, r.Options)
	if err != nil {
		return drawing{}, r.cannotDraw(ctx, "the nodes against depth", err)
	}
	chart, nodes := &figure.Chart{XLabel: "steps", YLabel: r.observable()}, r.telling()
	var marks []figure.Series
	for i, node := range nodes {
		colour := figure.Colour(i, len(nodes))
		exact, raw, cal := figure.Series{Style: line(colour)}, figure.Series{Style: rawStyle(colour)}, figure.Series{Style: calibratedStyle(colour)}
		for k, step := range history.Steps {
			dot(&exact, step, &history.Expectations[k][node])
		}
		for _, p := range r.points() {
			if p.Measured != nil {
				bar(&raw, p.Steps, p.Measured[node], p.MeasuredLow[node], p.MeasuredHigh[node])
			}
			if p.Calibrated != nil {
				bar(&cal, p.Steps, p.Calibrated[node], p.Low[node], p.High[node])
			}
		}
		if cal.X != nil {
			raw.Low, raw.High = nil, nil
		}
		plot(chart, r.label(node), exact)
		marks = append(marks, raw, cal)
	}
	chart.Series = append(chart.Series, marks...)
	r.explainMarks(chart)
	return drawing{Figure: chart, caption: "Lines follow the ideal channel." + r.aboutBars()}, nil
}

// deepest returns the last point in the figures' basis that has something, or nil.
func (r *Report) deepest(has func(*study.Point) bool) *study.Point {
	for _, p := range slices.Backward(r.points()) {
		if has(p) {
			return p
		}
	}
	return nil
}

func (r *Report) studyNodes(context.Context) (drawing, error) {
	p := cmp.Or(
		r.deepest(func(p *study.Point) bool { return len(p.GainTooLow) < len(p.Calibrated) && p.Steps > 0 }),
		r.deepest(func(p *study.Point) bool { return p.Measured != nil }),
	)
	if p == nil {
		return drawing{}, noResults
	}
	chart := r.chartOfNodes()
	exact, model := figure.Series{Style: line(figure.Colour(0, 1))}, figure.Series{Style: figure.Style{Colour: figure.Grey, Width: 0.9, Dashed: true}}
	raw, cal := figure.Series{Style: rawStyle(figure.Grey)}, figure.Series{Style: calibratedStyle(figure.Colour(1, figure.Colours))}
	if len(p.Ideal) > mostMarked {
		raw.Marker, cal.Marker = figure.Dot, figure.Dot
	}
	for node := range min(len(p.Ideal), mostPlaced) {
		dot(&exact, node, &p.Ideal[node])
		if p.Predicted != nil {
			dot(&model, node, &p.Predicted[node])
		}
		if p.Calibrated == nil {
			bar(&raw, node, p.Measured[node], p.MeasuredLow[node], p.MeasuredHigh[node])
			continue
		}
		dot(&raw, node, &p.Measured[node])
		bar(&cal, node, p.Calibrated[node], p.Low[node], p.High[node])
	}
	plot(chart, ideal, exact)
	plot(chart, "noise model", model)
	plot(chart, measured, raw)
	plot(chart, calibrated, cal)
	return drawing{Figure: chart, caption: fmt.Sprintf("Where each node stands after %s.", diag.Count(p.Steps, "step")) + r.aboutBars()}, nil
}

func (r *Report) correlators(context.Context) (drawing, error) {
	p := r.deepest(func(p *study.Point) bool { return p.Correlations != nil })
	if p == nil {
		return drawing{}, absent("it takes --correlators and a result")
	}
	offDiagonal := func(table [][]float64) func(int) []float64 {
		return func(node int) []float64 {
			row := slices.Clone(table[node])
			row[node] = math.NaN()
			return row
		}
	}
	h := r.heat("node", "⟨σ"+axisName(p.Basis)+" σ"+axisName(p.Basis)+"⟩", spread(len(p.Ideal), len(p.Ideal)),
		heatPanel{ideal, offDiagonal(p.IdealCorrelators)}, heatPanel{measured, offDiagonal(p.Values)})
	caption := fmt.Sprintf("The mean product of each two nodes after %s, from raw counts.", diag.Count(p.Steps, "step"))
	return drawing{Figure: h, wide: widened(h), saveWide: true, caption: caption}, nil
}
