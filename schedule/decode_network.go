package schedule

import (
	"fmt"
	"regexp"
	"strings"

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
		d.graphFile(m)
	default:
		m.Need("nodes", "give their number, or a list of names")
	}
	if key, value := firstGiven(m, "rows", "cols"); key != "" && network.shape.name != "grid" {
		value.Fail(fmt.Sprintf("%q belongs to a grid", key), "add topology: grid, or remove it")
	}
	if key, value := firstGiven(m, fileKeys...); key != "" && network.File == "" {
		value.Fail(fmt.Sprintf("%q says how to read a file of edges", key), "name the file under edges, or remove it")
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
	switch {
	case n.IsList():
		names := n.List()
		for _, name := range names {
			name.Check(d.labels.add(name.Text()))
			d.doubtCommas(name, len(names) == 1)
		}
	case n.IsText() && severalWords.MatchString(n.Text()):
		n.Fail("expected a number of nodes, or a list of names", "put the names in brackets, with commas between them: [A, B, C]")
	default:
		d.p.Network.Nodes = n.Int()
	}
	if n.Present() {
		n.Check(checkNodeCount(d.p.Network.Nodes))
	}
}

var (
	severalWords = regexp.MustCompile(`\pL\S*[\s,;]+\S`)
	// series is several letters or numbers, which are seldom one name.
	series = regexp.MustCompile(`^(\pL?\d+|\pL)([\s;]+(\pL?\d+|\pL))+$`)
)

// doubtCommas warns of a name that seems to be several. Where it is the only one, it
// also stands in for any later error, which would follow from it.
func (d *decoder) doubtCommas(name yamldoc.Node, only bool) {
	text := name.Text()
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ;，、", r) })
	if len(words) < 2 || !only && !series.MatchString(text) {
		return
	}
	doubt := name.Error(fmt.Sprintf("%.60q is the name of one node, since only commas separate names", text),
		fmt.Sprintf("put commas between the names: [%.60s]", strings.Join(words, ", ")))
	if d.p.Network.notes == nil {
		d.p.Network.notes = []string{doubt.Headline()}
	}
	if only {
		d.likelyCause = doubt
	}
}

func (d *decoder) topology(m yamldoc.Map) {
	network := &d.p.Network
	given := m.Get("topology")
	if name, known := topologyAliases[aliasSpelling.Replace(strings.ToLower(given.Text()))]; known {
		given = given.WithText(name)
	}
	shape := topology{name: given.Word("topology", topologies...)}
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

// edgeItems lists edges. YAML cuts an edge such as (0, 1) at its comma, so the halves are joined again.
func edgeItems(n yamldoc.Node) (items []yamldoc.Node) {
	isHalf := func(item yamldoc.Node) bool {
		return item.IsText() && strings.HasPrefix(item.Text(), "(") && !strings.HasSuffix(item.Text(), ")")
	}
	for _, item := range n.List() {
		if last := len(items) - 1; last >= 0 && isHalf(items[last]) && item.IsText() && strings.Count(items[last].Text(), ",") < 2 {
			items[last] = items[last].WithText(items[last].Text() + ", " + item.Text())
		} else {
			items = append(items, item)
		}
	}
	return items
}

// edgeSpellings are the ways to write an edge as one value. The first that parts it is taken.
var edgeSpellings = []*regexp.Regexp{
	regexp.MustCompile(`\s*,\s*`), regexp.MustCompile(`\s+(<?[-–—]+>?|↔)\s+`), regexp.MustCompile(`<?[-–—]+>?|↔`), regexp.MustCompile(`\s+`),
}

// endsOf returns the nodes of an edge that is written [0, 1], (0, 1) or 0-1.
func endsOf(pair yamldoc.Node) (ends []yamldoc.Node) {
	if !pair.IsText() {
		return pair.List()
	}
	text := pair.Text()
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		text = text[1 : len(text)-1]
	}
	for _, spelling := range edgeSpellings {
		if parts := spelling.Split(text, -1); len(parts) > 1 {
			for _, part := range parts {
				ends = append(ends, pair.WithText(strings.Trim(part, ` '"`)))
			}
			return ends
		}
	}
	return []yamldoc.Node{pair}
}

// edgeParts returns the two ends of an edge in any of its forms, and its other keys.
func edgeParts(n yamldoc.Node) ([]yamldoc.Node, yamldoc.Map) {
	pair, m := n, yamldoc.Map{}
	if n.IsMap() {
		m = n.Map(edgeKeys...)
		pair = m.Need("nodes", "write an edge as [0, 1] or {nodes: [0, 1], alpha: 0.25}")
	}
	ends := endsOf(pair)
	if len(ends) != 2 {
		pair.Fail(fmt.Sprintf("an edge has 2 nodes, not %d", len(ends)), "write it as [0, 1] or {nodes: [0, 1], weight: 2}")
		return nil, m
	}
	return ends, m
}

func (d *decoder) edges(n yamldoc.Node) {
	items := edgeItems(n)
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
