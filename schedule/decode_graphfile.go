package schedule

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/graphfile"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

// fileKeys are the keys of a network that say how to read its file.
var fileKeys = []string{"format", "header", "weight", "name_by"}

func fileOptions(m yamldoc.Map) graphfile.Options {
	o := graphfile.Options{
		Format: m.Get("format").Word("format", graphfile.Formats...), Weight: m.Get("weight").Text(), NameBy: m.Get("name_by").Text(),
		NodesGiven: m.Get("nodes").Present(), MaxNodes: maxNodes, MaxEdges: maxEdges,
	}
	if header := m.Get("header"); header.Present() {
		o.Header = new(header.Bool())
	}
	return o
}

func (d *decoder) graphFile(m yamldoc.Map) {
	network, n := &d.p.Network, m.Get("edges")
	network.File = d.path(n)
	options := fileOptions(m)
	if n.Failed() {
		return
	}
	g, err := d.graph(network.File, options)
	if n.Check(err); err != nil {
		return
	}
	for _, note := range g.Notes {
		network.notes = append(network.notes, note.In(network.File))
	}
	if options.NodesGiven {
		m.Get("nodes").Check(d.matchNodes(g))
	} else {
		n.Check(d.takeNodes(g))
	}
	find := d.labels.find
	if g.Unnamed {
		find = strconv.Atoi
	}
	for _, row := range g.Edges {
		if n.Failed() {
			return
		}
		e := Edge{Weight: row.Weight, Alpha: row.Alpha}
		for i := range e.Nodes {
			e.Nodes[i], err = find(row.Ends[i])
			n.Check(graphfile.At(network.File, row.Line, err))
		}
		n.Check(graphfile.At(network.File, row.Line, network.checkEdge(e)))
		network.Edges = append(network.Edges, e)
	}
}

// takeNodes gives the network the nodes of its file.
func (d *decoder) takeNodes(g *graphfile.Graph) error {
	switch {
	case len(g.Nodes) == 0:
		used := make([]string, 0, 2*len(g.Edges))
		for _, e := range g.Edges {
			used = append(used, e.Ends[:]...)
		}
		return d.labels.infer(used)
	case arePositions(g.Nodes):
		d.p.Network.Nodes = len(g.Nodes)
		return nil
	}
	for _, name := range g.Nodes {
		if err := d.labels.add(name); err != nil {
			return err
		}
	}
	return nil
}

// matchNodes checks that the protocol's nodes take in the file's. A mere count leaves them their names.
func (d *decoder) matchNodes(g *graphfile.Graph) error {
	network := &d.p.Network
	count, named := network.Nodes, !arePositions(g.Nodes)
	if count < len(g.Nodes) || named && network.Names == nil && count != len(g.Nodes) {
		return diag.Hinted("remove the key nodes: the file gives them", "%s has %s, not %d", network.File, diag.Count(len(g.Nodes), "node"), count)
	}
	if named && network.Names == nil {
		network.Nodes = 0
		return d.takeNodes(g)
	}
	if missing := slices.IndexFunc(g.Nodes, func(name string) bool { _, err := d.labels.find(name); return err != nil }); missing >= 0 && !g.Unnamed {
		return fmt.Errorf("%s has a node %.40q, which is not among these", network.File, g.Nodes[missing])
	}
	return nil
}

// arePositions reports whether the names are the numbers from 0, in any order.
func arePositions(names []string) bool {
	seen := make([]bool, len(names))
	for _, name := range names {
		node, err := strconv.Atoi(name)
		if err != nil || node < 0 || node >= len(names) || seen[node] || name != strconv.Itoa(node) {
			return false
		}
		seen[node] = true
	}
	return true
}
