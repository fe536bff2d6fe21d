package schedule

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/qgossip/qgossip/internal/diag"
)

// Warnings lists what is valid in the protocol but probably not intended.
func (p *Protocol) Warnings() []string {
	warnings := slices.Clone(p.Network.notes)
	if parts := p.components(); len(parts) > 1 {
		names := make([]string, len(parts))
		for i, part := range parts {
			members := make([]string, len(part))
			for j, node := range part {
				members[j] = diag.Printable(p.Network.Name(node))
			}
			names[i] = "{" + abridge(members) + "}"
		}
		cause := ""
		if p.Schedule.Alpha == 0 && p.UsesAlpha() {
			cause = " at α = 0"
		}
		warnings = append(warnings, fmt.Sprintf("the network is disconnected%s, so only each of its %d components can reach consensus: %s",
			cause, len(parts), abridge(names)))
	}
	if s := p.Schedule; len(p.Local) > 0 && s.Steps > 0 {
		if _, rounds := p.measure(s.Steps, 0); rounds == 0 {
			warnings = append(warnings, "the local operations never happen: they follow each whole round, and the steps end within the first")
		}
	}
	edges := p.Network.Edges
	if !p.Schedule.Kind.weighted() && p.Schedule.Kind != Continuous && slices.ContainsFunc(edges, func(e Edge) bool { return e.Weight != edges[0].Weight }) {
		warnings = append(warnings, fmt.Sprintf("a %s schedule ignores the edges' weights; random, synchronous and continuous ones use them", p.Schedule.Kind))
	}
	seen := make(map[[2]int]bool, len(edges))
	for _, e := range edges {
		if seen[e.unordered()] {
			return append(warnings, diag.Printable(fmt.Sprintf("the edge between %s and %s is listed more than once, and counts each time",
				p.Network.Name(e.Nodes[0]), p.Network.Name(e.Nodes[1]))))
		}
		seen[e.unordered()] = true
	}
	return warnings
}

// components returns the sets of nodes between which the schedule can move a state.
func (p *Protocol) components() [][]int {
	g := simple.NewUndirectedGraph()
	for node := range p.Network.Nodes {
		g.AddNode(simple.Node(node))
	}
	for _, in := range p.Interactions() {
		if p.Schedule.Kind.weighted() && in.Share == 0 {
			continue
		}
		hasRate := p.Schedule.Kind == Continuous && in.Share > 0 // even if no time passes
		for _, m := range in.Step.Moves {
			for i, from := range m.From {
				if (m.P > 0 || hasRate) && from != m.To[i] {
					g.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(m.To[i])})
				}
			}
		}
	}
	var parts [][]int
	for _, component := range topo.ConnectedComponents(g) {
		part := make([]int, len(component))
		for i, node := range component {
			part[i] = int(node.ID())
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	slices.SortFunc(parts, func(a, b []int) int { return a[0] - b[0] })
	return parts
}

func abridge(items []string) string {
	const shown = 12
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}
