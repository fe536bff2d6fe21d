package schedule

import (
	"fmt"

	"github.com/qgossip/qgossip/internal/text/graphfile"
	"github.com/qgossip/qgossip/internal/text/yamldoc"
)

func (d *decoder) network(n yamldoc.Node) {
	m := n.Map(networkKeys...)
	network := &d.p.Network
	d.labels.network = network
	network.Dimension = 2
	if levels := m.Get("dimension"); levels.Present() {
		network.Dimension = levels.Int()
		levels.Check(checkDimension(network.Dimension))
	}
	d.nodes(m.Get("nodes"))
	switch key, value := m.OneOf("topology", "edges"); {
	case key == "topology":
		d.topology(m)
	case key == "edges" && (value.IsList() || value.IsMap()):
		d.edges(value)
	case key == "edges":
		d.edgeFile(value)
	default:
		m.Need("nodes", "give their number, or a list of names")
	}
	if key, value := firstGiven(m, "rows", "cols"); key != "" && network.shape.name != "grid" {
		value.Fail(fmt.Sprintf("%q belongs to a grid", key), "add topology: grid, or remove it")
	}
	for _, item := range m.Get("neighborhoods").List() {
		network.Neighborhoods = append(network.Neighborhoods, d.neighborhood(item))
	}
}

func firstGiven(m yamldoc.Map, keys ...string) (string, yamldoc.Node) {
	for _, key := range keys {
		if m.Get(key).Present() {
			return key, m.Get(key)
		}
	}
	return "", m.Node
}

func (d *decoder) nodes(n yamldoc.Node) {
	if n.IsList() {
		for _, name := range n.List() {
			name.Check(d.labels.add(name.Text()))
		}
	} else {
		d.p.Network.Nodes = n.Int()
	}
	if n.Present() {
		n.Check(checkNodeCount(d.p.Network.Nodes))
	}
}

func (d *decoder) topology(m yamldoc.Map) {
	network := &d.p.Network
	shape := topology{name: m.Get("topology").Word("topology", topologies...)}
	if shape.name == "grid" {
		side := func(key string) int {
			n := m.Need(key, "a grid needs rows and cols")
			n.Check(checkNodeCount(n.Int()))
			return n.Int()
		}
		rows := side("rows")
		shape.cols = side("cols")
		if network.Nodes != 0 && network.Nodes != rows*shape.cols {
			m.Get("nodes").Failf("a grid of %d by %d has %d nodes, not %d", rows, shape.cols, rows*shape.cols, network.Nodes)
		}
		network.Nodes = rows * shape.cols
		m.Get("cols").Check(checkNodeCount(network.Nodes))
	} else {
		m.Need("nodes", "give their number, or a list of names")
	}
	if !m.Failed() {
		var err error
		network.Edges, err = shape.edges(network.Nodes)
		m.Get("topology").Check(err)
		network.shape = shape
	}
}

// edgeParts returns the two ends of an edge in either of its forms, and its other keys.
func edgeParts(n yamldoc.Node) ([]yamldoc.Node, yamldoc.Map) {
	pair, m := n, yamldoc.Map{}
	if n.IsMap() {
		m = n.Map(edgeKeys...)
		pair = m.Need("nodes", "write an edge as [0, 1] or {nodes: [0, 1], alpha: 0.25}")
	}
	ends := pair.List()
	if len(ends) != 2 {
		pair.Fail(fmt.Sprintf("an edge has 2 nodes, not %d", len(ends)), "write it as [0, 1] or {nodes: [0, 1], weight: 2}")
		return nil, m
	}
	return ends, m
}

func (d *decoder) edges(n yamldoc.Node) {
	items := n.List()
	if d.p.Network.Nodes == 0 {
		var used []string
		for _, item := range items {
			ends, _ := edgeParts(item)
			for _, end := range ends {
				used = append(used, end.Text())
			}
		}
		n.Check(d.labels.infer(used))
	}
	for _, item := range items {
		d.p.Network.Edges = append(d.p.Network.Edges, d.edge(item))
	}
}

func (d *decoder) edge(n yamldoc.Node) Edge {
	ends, m := edgeParts(n)
	e := Edge{Weight: 1}
	copy(e.Nodes[:], d.nodeList(ends))
	if m.Present() {
		e.Weight = weight(m)
		if given := m.Get("alpha"); given.Present() {
			e.Alpha = new(alpha(given))
		}
	}
	if !n.Failed() {
		n.Check(d.p.Network.checkEdge(e))
	}
	return e
}

func (d *decoder) edgeFile(n yamldoc.Node) {
	network := &d.p.Network
	network.File = d.path(n)
	if n.Failed() {
		return
	}
	text, err := d.edgeList(network.File)
	if n.Check(err); err != nil {
		return
	}
	rows, err := graphfile.Parse(network.File, text, maxEdges)
	n.Check(err)
	if network.Nodes == 0 && err == nil {
		used := make([]string, 0, 2*len(rows))
		for _, row := range rows {
			used = append(used, row.Ends[:]...)
		}
		n.Check(d.labels.infer(used))
	}
	for _, row := range rows {
		if n.Failed() {
			return
		}
		e := Edge{Weight: row.Weight, Alpha: row.Alpha}
		for i := range e.Nodes {
			e.Nodes[i], err = d.labels.find(row.Ends[i])
			n.Check(graphfile.At(network.File, row.Line, err))
		}
		n.Check(graphfile.At(network.File, row.Line, network.checkEdge(e)))
		network.Edges = append(network.Edges, e)
	}
}

func (d *decoder) neighborhood(n yamldoc.Node) Neighborhood {
	const form = "write {nodes: [0, 1, 2], permutations: [{to: [1, 2, 0], p: 0.3}]}"
	m := n.Map(neighborhoodKeys...)
	step := Step{Nodes: d.nodeList(m.Need("nodes", form).List())}
	if !n.Failed() {
		m.Get("nodes").Check(d.p.Network.checkMixture(step))
	}
	for _, item := range m.Need("permutations", form).List() {
		permutation := item.Map("to", "p")
		move := Move{From: step.Nodes, To: d.nodeList(permutation.Need("to", form).List()), P: permutation.Need("p", form).Float()}
		item.Check(checkMove(step.Nodes, move))
		step.Moves = append(step.Moves, move)
	}
	if !n.Failed() {
		m.Get("permutations").Check(d.p.Network.checkMixture(step))
	}
	return Neighborhood{Step: step, Weight: weight(m)}
}

func (d *decoder) nodeList(items []yamldoc.Node) []int {
	nodes := make([]int, len(items))
	for i, item := range items {
		if item.Failed() {
			break
		}
		var err error
		nodes[i], err = d.labels.find(item.Text())
		item.Check(err)
	}
	return nodes
}

func weight(m yamldoc.Map) float64 {
	n := m.Get("weight")
	if !n.Present() {
		return 1
	}
	n.Check(checkWeight(n.Float()))
	return n.Float()
}

func alpha(n yamldoc.Node) float64 {
	n.Check(checkAlpha(n.Float()))
	return n.Float()
}
