package graphfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// byID is the Options.NameBy that takes the ids as the names.
const byID = "id"

// node is one that the file declares. Edges refer to its id.
type node struct {
	line      int
	id, label string
}

func (b *builder) tooManyNodes() error {
	return diag.TooLarge("", "the file has more than the limit of %d nodes", b.MaxNodes)
}

func (b *builder) node(line int, id string, attributes []attribute) error {
	switch {
	case id == "":
		return failAt(line, "", "this node has no id")
	case len(b.declared) >= b.MaxNodes:
		return b.tooManyNodes()
	}
	label := cmp.Or(valueOf(attributes, "name"), valueOf(attributes, "label"))
	switch {
	case strings.EqualFold(b.NameBy, byID):
		label = id
	case b.NameBy != "":
		label = valueOf(attributes, b.NameBy)
	case b.Format == gml || b.Format == gexf: // NetworkX keeps its own name for the node there
		label = cmp.Or(valueOf(attributes, "label"), label)
	}
	b.declared = append(b.declared, node{line, id, strings.Join(strings.Fields(label), " ")})
	return nil
}

// positions gives the graph so many nodes without names.
func (b *builder) positions(count int) error {
	if count > b.MaxNodes {
		return b.tooManyNodes()
	}
	b.graph.Unnamed, b.graph.Nodes = true, counting(count)
	return nil
}

func counting(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}

// nameNodes lists the declared nodes by name, and rewrites the edges' ids to match.
func (b *builder) nameNodes() error {
	labelled := slices.ContainsFunc(b.declared, func(n node) bool { return n.label != "" })
	if b.NameBy != "" && !strings.EqualFold(b.NameBy, byID) && !labelled {
		return diag.Hinted("write name_by: id, or remove the key", "no node has a %.40q to take as its name", b.NameBy)
	}
	if b.declared == nil {
		return nil
	}
	b.graph.Nodes = b.names()
	names := make(map[string]string, len(b.declared))
	for i, n := range b.declared {
		if _, taken := names[n.id]; taken {
			return failAt(n.line, "", "two nodes have the id %.40q", n.id)
		}
		names[n.id] = b.graph.Nodes[i]
	}
	for i, e := range b.graph.Edges {
		for end, id := range e.Ends {
			name, known := names[id]
			if !known {
				return failAt(e.Line, "", "this edge names the node %.40q, which the file does not declare", id)
			}
			b.graph.Edges[i].Ends[end] = name
		}
	}
	return nil
}

// names prefers labels where the ids only count, unless the labels are classes that many nodes share.
func (b *builder) names() []string {
	uses, counting := map[string]int{}, true
	for _, n := range b.declared {
		uses[cmp.Or(n.label, n.id)]++
		counting = counting && strings.Trim(strings.TrimPrefix(n.id, "n"), "0123456789.") == ""
	}
	byLabel := b.NameBy != "" || (counting || b.Format == gexf) && 2*len(uses) > len(b.declared)
	var shared tally
	names := make([]string, len(b.declared))
	for i, n := range b.declared {
		switch label := cmp.Or(n.label, n.id); {
		case !byLabel:
			names[i] = n.id
		case uses[label] == 1:
			names[i] = label
		default:
			names[i] = fmt.Sprintf("%s (%s)", label, n.id)
			shared.add(n.line)
		}
	}
	if shared.count > 0 && b.NameBy == "" {
		b.note(shared.line, "%d nodes share their labels, so each has its id added in brackets; name_by: id takes the ids alone", shared.count)
	}
	return names
}
