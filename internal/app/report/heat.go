package report

import (
	"context"
	"math"
	"slices"

	"github.com/qgossip/qgossip/internal/app/figure"
)

// Bounds on a heat map.
const (
	mostHeatRows    = 160
	mostHeatColumns = 51
	mostNamedRows   = 16
)

// heatPanel is a panel before it is thinned: of gives the nodes' values in a column, or nil.
type heatPanel struct {
	title string
	of    func(column int) []float64
}

// heat draws the nodes against the given places, each panel beside the last.
func (r *Report) heat(xLabel, scaleLabel string, places []int, panels ...heatPanel) *figure.Heat {
	n := r.Protocol.Network.Nodes
	nodes, columns := spread(n, mostHeatRows), spread(len(places), mostHeatColumns)
	if len(places) == n && xLabel == "node" {
		columns = nodes
	}
	if len(nodes) < n {
		r.note("a heat map has %d of the %d nodes, evenly spaced; --csv has each", len(nodes), n)
	}
	values, _ := r.Protocol.Observable.Eigenbasis()
	h := &figure.Heat{Width: figure.Width, XLabel: xLabel, YLabel: "node", ScaleLabel: scaleLabel, Low: slices.Min(values), High: slices.Max(values)}
	for _, node := range nodes {
		if h.Y = append(h.Y, float64(node)); n <= mostNamedRows {
			h.YNames = append(h.YNames, r.name(node))
		}
	}
	for _, column := range columns {
		h.X = append(h.X, float64(places[column]))
	}
	for _, p := range panels {
		panel := figure.Panel{Title: p.title}
		for _, column := range columns {
			all, shown := p.of(column), slices.Repeat([]float64{math.NaN()}, len(nodes))
			for i := 0; all != nil && i < len(nodes); i++ {
				shown[i] = all[nodes[i]]
			}
			panel.Columns = append(panel.Columns, shown)
		}
		h.Panels = append(h.Panels, panel)
	}
	return h
}

// widened is the same heat map across a page.
func widened(h *figure.Heat) *figure.Heat {
	wide := *h
	wide.Width = figure.WideWidth
	return &wide
}

func (r *Report) heatmap(ctx context.Context) (drawing, error) {
	if r.forPage {
		return drawing{}, absent("the values figure is the heat map, where lines would not do")
	}
	return r.heatOfValues(ctx)
}

// byStep returns the steps at which a source has the nodes' values, and those values.
func (r *Report) byStep(source string) (steps []int, values map[int][]float64) {
	values = map[int][]float64{}
	for point := range slices.Chunk(r.pick(expectation, source), r.Protocol.Network.Nodes) {
		steps, values[point[0].step] = append(steps, point[0].step), point.series(byItem, figure.Style{}).Y
	}
	return steps, values
}

func (r *Report) heatOfValues(ctx context.Context) (drawing, error) {
	if err := r.gather(ctx); err != nil {
		return drawing{}, err
	}
	steps, exact := r.byStep(ideal)
	if steps == nil {
		return drawing{}, noIdealRun
	}
	panels := []heatPanel{{ideal, func(column int) []float64 { return exact[steps[column]] }}}
	if r.Run == nil || !r.Options.Noise {
		return drawing{Figure: r.heat("steps", r.observable(), steps, panels...), caption: "Each row is one node under the ideal channel."}, nil
	}
	_, noisy := r.byStep(underway)
	h := r.heat("steps", r.observable(), steps, append(panels, heatPanel{"with noise", func(column int) []float64 { return noisy[steps[column]] }})...)
	h.Gap = "not predicted"
	return drawing{Figure: h, caption: "Each row is one node: under the ideal channel, and on its way through the circuit with the device's noise, before readout."}, nil
}
