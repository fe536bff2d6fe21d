package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/channel"
	"github.com/qgossip/qgossip/internal/app/figure"
)

func distanceChart() *figure.Chart {
	return &figure.Chart{XLabel: "steps", YLabel: "distance to the limit", Log: true}
}

// aboutFloor explains the points of a logarithmic chart that have no true place on it.
func aboutFloor(chart *figure.Chart) string {
	if slices.ContainsFunc(chart.Series, func(s figure.Series) bool { return !s.Guide && slices.Min(s.Y) < figure.Floor }) {
		return fmt.Sprintf(" Distances below %g, and 0 itself, are drawn at %[1]g.", figure.Floor)
	}
	return ""
}

func (r *Report) distance(ctx context.Context) (drawing, error) {
	if err := r.gather(ctx); err != nil {
		return drawing{}, err
	}
	chart, caption := distanceChart(), "The Frobenius distance from the whole state to the ideal channel's limit."
	plot(chart, ideal, r.pick(distance, ideal).series(byStep, line(figure.Colour(0, 1))))
	plot(chart, r.sourceLabel(simulated), r.pick(distance, simulated).series(byStep, markerOf(simulated, figure.Colour(2, figure.Colours))))
	rate := r.pick(distance, predicted).series(byStep, dashed)
	rate.Guide = r.Forecast == nil
	if plot(chart, "predicted rate", rate); rate.X != nil {
		caption += " The predicted rate is that of the slowest initial state, so this one may fall faster."
		if !r.Protocol.OnlyPermutes() {
			caption += " It holds in the long run: at first the distance may fall more slowly, or rise."
		}
	}
	if unknown := channel.CheckLimit(r.Protocol); unknown != nil {
		return drawing{}, absent(unknown.Error())
	}
	if chart.Series == nil {
		return drawing{}, absent("the whole state is too large to follow")
	}
	if r.Forecast != nil {
		goal := figure.Series{X: []float64{0, slices.Max(chart.Series[len(chart.Series)-1].X)}, Y: []float64{r.Forecast.Epsilon, r.Forecast.Epsilon}}
		goal.Style = line(figure.Colour(1, figure.Colours))
		plot(chart, fmt.Sprintf("ε = %g", r.Forecast.Epsilon), goal)
	}
	return drawing{Figure: chart, caption: caption + aboutFloor(chart)}, nil
}

func (r *Report) depth(ctx context.Context) (drawing, error) {
	if r.Depths == nil {
		return drawing{}, absent("it comes from plan with --device and --noise")
	}
	if err := r.gather(ctx); err != nil {
		return drawing{}, err
	}
	chart := &figure.Chart{XLabel: "steps", YLabel: "consensus error and gain", FromZero: true}
	var nearest []figure.Series
	deepest := 0
	for i, d := range r.Depths {
		if d.Best == nil {
			continue
		}
		style := line(figure.Colour(i, len(r.Depths)))
		style.Marker = figure.Dot
		trials := r.pick(consensusError, string(d.Gadget))
		plot(chart, string(d.Gadget), trials.series(byStep, style))
		style.Marker, style.Dashed = figure.NoMarker, true
		plot(chart, "its gain", r.pick(gain, string(d.Gadget)).series(byStep, style))
		nearest = append(nearest, trials.atStep(d.Best.Steps).series(byStep, markerOf(simulated, figure.Ink)))
		deepest = max(deepest, trials[len(trials)-1].step)
	}
	baseline := r.Depths[0].WhiteNoise.ConsensusError
	plot(chart, white, figure.Series{X: []float64{0, float64(deepest)}, Y: []float64{baseline, baseline}, Style: line(figure.Grey)})
	chart.Series = append(chart.Series, nearest...)
	return drawing{Figure: chart, caption: "Each point is the consensus error of a circuit of that many steps, simulated with the device's noise: " +
		"the nodes' disagreement plus the signal lost. Rings mark the least. The gain is the share of the signal that is still read."}, nil
}

func (r *Report) heisenberg(ctx context.Context) (drawing, error) {
	h := r.Heisenberg
	if h == nil {
		return drawing{}, absent("it comes from ideal with --heisenberg")
	}
	if h.Values == nil {
		r.note("left out the Heisenberg figure: the observable has too many terms")
		return drawing{}, absent("the observable has too many terms")
	}
	if err := r.gather(ctx); err != nil {
		return drawing{}, err
	}
	chart := &figure.Chart{XLabel: "steps", YLabel: "⟨S⟩"}
	plot(chart, "expectation", r.pick(heisenberg, ideal).series(byStep, line(figure.Colour(0, 1))))
	if limit := h.LimitValue; limit != nil {
		plot(chart, "in the limit", figure.Series{X: []float64{0, float64(slices.Max(h.Steps))}, Y: []float64{*limit, *limit}, Style: dashed})
	}
	return drawing{Figure: chart, caption: "The expectation of the network's observable S under the ideal channel."}, nil
}

func (r *Report) weights(ctx context.Context) (drawing, error) {
	if r.Forecast == nil || r.Forecast.BestWeights == nil {
		return drawing{}, absent("it comes from plan, where some weights connect the network")
	}
	if err := r.gather(ctx); err != nil {
		return drawing{}, err
	}
	n := len(r.Forecast.BestWeights)
	chart := &figure.Chart{XLabel: "edge or neighborhood, as listed", YLabel: "share of the steps", FromZero: true}
	if n <= mostNamed {
		for i := range n {
			chart.XNames = append(chart.XNames, r.choiceName(i))
		}
	} else if n > mostPlaced {
		r.note("the weights figure has the first %d of the %d weights; --csv has each", mostPlaced, n)
	}
	styles := map[string]figure.Style{given: markerOf(simulated, figure.Grey), best: markerOf(measured, figure.Colour(0, 1))}
	for _, source := range []string{given, best} {
		if n > mostMarked {
			styles[source] = line(styles[source].Colour)
		}
		plot(chart, source, r.pick(weight, source)[:min(n, mostPlaced)].series(byItem, styles[source]))
	}
	return drawing{Figure: chart, caption: "The weights that give a random or synchronous schedule the largest gap."}, nil
}

// choiceName names an edge, or past the edges a neighborhood, by its nodes.
func (r *Report) choiceName(i int) string {
	var nodes []int
	if network := r.Protocol.Network; i < len(network.Edges) {
		nodes = network.Edges[i].Nodes[:]
	} else {
		nodes = network.Neighborhoods[i-len(network.Edges)].Step.Nodes
	}
	names := make([]string, len(nodes))
	for k, node := range nodes {
		names[k] = r.name(node)
	}
	return strings.Join(names, "–")
}
