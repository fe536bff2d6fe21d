package report

import (
	"cmp"
	"context"
	"fmt"
	"image/color"

	"github.com/qgossip/qgossip/internal/app/figure"
	"github.com/qgossip/qgossip/verify"
)

// Bounds on the nodes that a chart draws one by one.
const (
	mostLines  = 24
	mostMarked = 48
	mostPlaced = 2000
	mostNamed  = 8
)

const noIdealRun absent = "the ideal run could not be followed"

func line(colour color.RGBA) figure.Style { return figure.Style{Colour: colour, Width: 1.4} }

var dashed = figure.Style{Colour: figure.Ink, Width: 1.1, Dashed: true}

// markerOf returns the look of points from a source.
func markerOf(source string, colour color.RGBA) figure.Style {
	if source == measured {
		return figure.Style{Colour: colour, Marker: figure.Diamond}
	}
	return figure.Style{Colour: colour, Marker: figure.Ring}
}

// valueLabel is sourceLabel for a node's value, which readout changes.
func (r *Report) valueLabel(source string) string {
	switch label := r.sourceLabel(source); {
	case label == source:
		return label
	case r.Run != nil && r.Run.Sampled == nil:
		return label + ", before readout"
	default:
		return label + ", after readout"
	}
}

func (r *Report) sourceLabel(source string) string {
	if source == simulated && r.Options.Noise {
		return "simulated with noise"
	}
	return source
}

// plot adds a series and its key, unless the series is empty.
func plot(chart *figure.Chart, label string, s figure.Series) {
	if s.X == nil {
		return
	}
	if len(s.X) == 1 && s.Marker == figure.NoMarker {
		s.Width, s.Marker = 0, figure.Dot
	}
	chart.Series, chart.Legend = append(chart.Series, s), append(chart.Legend, figure.Key{Label: label, Style: s.Style})
}

func (r *Report) observable() string { return observableIn(r.Protocol.Observable.Name) }

func observableIn(basis string) string { return "⟨σ" + axisName(basis) + "⟩" }

// axisName is x, y or z, or empty for any other observable.
func axisName(basis string) string {
	if len(basis) == 1 {
		return basis
	}
	return ""
}

func (r *Report) colour(node int) color.RGBA { return figure.Colour(node, r.Protocol.Network.Nodes) }

// spread picks at most some of the numbers below n, evenly, with the first and the last.
func spread(n, most int) []int {
	picked := make([]int, min(n, most))
	for i := 1; i < len(picked); i++ {
		picked[i] = i * (n - 1) / (len(picked) - 1)
	}
	return picked
}

func (r *Report) values(ctx context.Context) (drawing, error) {
	if r.Protocol.Network.Nodes > mostLines {
		return r.heatOfValues(ctx)
	}
	if err := r.gather(ctx); err != nil {
		return drawing{}, err
	}
	n, exact := r.Protocol.Network.Nodes, r.pick(expectation, ideal)
	if exact == nil {
		return drawing{}, noIdealRun
	}
	chart := &figure.Chart{XLabel: "steps", YLabel: r.observable()}
	for node := range n {
		s := exact.ofItem(node).series(byStep, line(r.colour(node)))
		if n > figure.Colours {
			s.Width = 0.9
		}
		if n <= figure.Colours || node == 0 || node == n-1 {
			plot(chart, r.label(node), s)
		} else {
			chart.Series = append(chart.Series, s)
		}
	}
	plot(chart, "mean", r.pick(mean, ideal).series(byStep, dashed))
	for _, source := range []string{simulated, measured} {
		points := r.pick(expectation, source)
		if points == nil {
			continue
		}
		for node := range n {
			chart.Series = append(chart.Series, points.ofItem(node).series(byStep, markerOf(source, r.colour(node))))
		}
		chart.Legend = append(chart.Legend, figure.Key{Label: r.valueLabel(source), Style: markerOf(source, figure.Ink)})
	}
	caption := "Lines follow the ideal channel, which conserves the mean."
	if !r.Protocol.OnlyPermutes() {
		caption = "Lines follow the ideal channel, whose local operations may change the mean."
	}
	return drawing{Figure: chart, caption: caption + r.aboutPoints()}, nil
}

func (r *Report) aboutPoints() (text string) {
	if r.Run != nil && r.Run.Backend != "none" {
		text = " Each ring is a circuit of that many steps, compiled and simulated."
	}
	if r.Fit != nil || r.Run != nil && r.Run.Sampled != nil {
		text += fmt.Sprintf(" Bars are %.4g%% intervals.", 100*(1-cmp.Or(r.Options.Level, verify.DefaultLevel)))
	}
	return text
}

func (r *Report) nodes(ctx context.Context) (drawing, error) {
	if err := r.gather(ctx); err != nil {
		return drawing{}, err
	}
	n, exact := r.Protocol.Network.Nodes, r.pick(expectation, ideal)
	if exact == nil {
		return drawing{}, noIdealRun
	}
	chart := r.chartOfNodes()
	at := func(all rows, step int) rows {
		return all.where(func(w row) bool { return w.step == step && w.item < mostPlaced })
	}
	start, end := line(figure.Faint), line(figure.Colour(0, 1))
	if n <= mostMarked {
		start.Marker, end.Marker = figure.Dot, figure.Dot
	}
	// Beside counts the start would only shrink the differences that matter, and among many nodes hide them.
	if r.Fit == nil && n <= mostMarked {
		plot(chart, "at the start", at(exact, 0).series(byItem, start))
	}
	plot(chart, "ideal at the end", at(exact, r.steps).series(byItem, end))
	for i, source := range []string{measured, simulated} {
		style := markerOf(source, figure.Colour(1+i, figure.Colours))
		if n > mostMarked {
			style.Marker = figure.Dot
		}
		plot(chart, r.valueLabel(source), at(r.pick(expectation, source), r.steps).series(byItem, style))
	}
	read := figure.Style{Colour: figure.Colour(3, figure.Colours), Marker: figure.Dot}
	plot(chart, "predicted after readout", at(r.pick(readExpectation, simulated), r.steps).series(byItem, read))
	return drawing{Figure: chart, caption: fmt.Sprintf("Where each node stands after step %d.", r.steps) + r.aboutPoints()}, nil
}

// chartOfNodes returns an empty chart of values against nodes.
func (r *Report) chartOfNodes() *figure.Chart {
	n := r.Protocol.Network.Nodes
	chart := &figure.Chart{XLabel: "node", YLabel: r.observable()}
	if n <= mostNamed {
		for node := range n {
			chart.XNames = append(chart.XNames, r.name(node))
		}
	} else if n > mostPlaced {
		r.note("the nodes figure has the first %d of the %d nodes; --csv has each", mostPlaced, n)
	}
	return chart
}
