package report

import (
	"context"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/qgossip/qgossip/internal/app/figure"
)

// Bounds on a picture of a network or a chip.
const (
	mostVertices = 1200
	mostLinks    = 2500
)

func (r *Report) network(context.Context) (drawing, error) {
	network := r.Protocol.Network
	g, shown := &figure.Graph{}, min(network.Nodes, mostVertices)
	for node := range shown {
		v := figure.Vertex{Label: strconv.Itoa(node), Colour: r.colour(node)}
		if network.Names != nil {
			v.Name = r.name(node)
		}
		g.Vertices = append(g.Vertices, v)
	}
	whole := shown == network.Nodes
	fits := func(nodes []int) bool {
		fits := slices.Max(nodes) < shown && len(g.Links)+len(nodes) <= mostLinks
		whole = whole && fits
		return fits
	}
	lightest, heaviest := r.weightRange()
	for _, e := range network.Edges {
		style := line(figure.Grey)
		if lightest < heaviest {
			style.Width = 0.7 + 2.8*vg.Length(e.Weight/heaviest)
		}
		if fits(e.Nodes[:]) {
			g.Links = append(g.Links, figure.Link{Ends: e.Nodes, Style: style})
		}
	}
	for _, h := range network.Neighborhoods {
		if !fits(h.Step.Nodes) {
			continue
		}
		for _, node := range h.Step.Nodes {
			g.Links = append(g.Links, figure.Link{Ends: [2]int{node, len(g.Vertices)}, Style: dashed})
		}
		g.Vertices = append(g.Vertices, figure.Vertex{Colour: figure.Ink, Junction: true})
	}
	if !whole {
		r.note("the network figure has only the first %d nodes and %d links", shown, len(g.Links))
	}
	g.Arrange()

	caption := "Lines join the nodes that exchange their states."
	if lightest < heaviest {
		caption += " Thicker ones have more weight."
	}
	if len(network.Neighborhoods) > 0 {
		caption += " Each square is a neighborhood."
	}
	return drawing{Figure: g, caption: caption}, nil
}

func (r *Report) weightRange() (lightest, heaviest float64) {
	for i, e := range r.Protocol.Network.Edges {
		if heaviest = max(heaviest, e.Weight); i == 0 || e.Weight < lightest {
			lightest = e.Weight
		}
	}
	return lightest, heaviest
}
