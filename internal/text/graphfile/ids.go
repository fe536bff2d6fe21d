package graphfile

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// settleIDs decides whether numbers are positions or names, and whether an edge that
// is listed both ways is two. They are positions and two wherever that reading is possible.
func (b *builder) settleIDs(t *table, c columns) {
	ids, lowest, highest := t.numericIDs(c)
	asked := b.Format == snap || strings.EqualFold(b.NameBy, byID)
	unfit := ids != nil && !b.NodesGiven && (lowest != 0 || highest >= b.MaxNodes)
	switch {
	case ids != nil && (asked || unfit):
		b.nameByNumber(ids)
		if !asked {
			b.note(0, "the numbers, from %d to %d, are read as the names of %s, not as positions from 0; write name_by: id to say so, or count the nodes under nodes",
				lowest, highest, diag.Count(len(b.graph.Nodes), "node"))
		}
	case b.loops.count > 0 && ids == nil:
		b.nameInOrder(t, c)
	case ids != nil && !b.NodesGiven:
		if b.loops.count > 0 { // the last node may have no other edge
			b.graph.Nodes = counting(highest + 1)
		}
		if used := len(slices.Compact(slices.Sorted(maps.Values(ids)))); used <= highest {
			b.note(0, "the numbers are read as positions, so there are %d nodes, %d of them without an edge; write format: snap to have only the %d that the file names, or nodes: %[1]d",
				highest+1, highest+1-used, used)
		}
	}
	b.directed = b.Format == snap || t.arrows || b.Format == "" && (unfit || b.loops.count > 0)
	if !b.directed && b.Format == "" {
		b.doubtReversed()
	}
}

// numericIDs returns the number that each node's name is, or nil if some is none.
func (t *table) numericIDs(c columns) (ids map[string]int, lowest, highest int) {
	ids = map[string]int{}
	for _, l := range t.lines {
		for _, end := range []string{l.fields[c.source], l.fields[c.target]} {
			if _, seen := ids[end]; !seen {
				id, err := number.Int(end)
				if err != nil {
					return nil, 0, 0
				}
				ids[end] = id
			}
		}
	}
	if len(ids) == 0 {
		return nil, 0, 0
	}
	values := slices.Collect(maps.Values(ids))
	return ids, slices.Min(values), slices.Max(values)
}

// nameByNumber lists the nodes in rising order. The 2.0 of a table of floats is the node 2.
func (b *builder) nameByNumber(ids map[string]int) {
	name := func(text string) string {
		if strings.Contains(text, ".") {
			return strconv.Itoa(ids[text])
		}
		return text
	}
	values := map[string]int{}
	for text, id := range ids {
		values[name(text)] = id
	}
	b.graph.Nodes = slices.Sorted(maps.Keys(values))
	slices.SortStableFunc(b.graph.Nodes, func(x, y string) int { return cmp.Compare(values[x], values[y]) })
	for i, e := range b.graph.Edges {
		b.graph.Edges[i].Ends = [2]string{name(e.Ends[0]), name(e.Ends[1])}
	}
}

// nameInOrder lists the nodes as they first appear, those with only a self-loop too.
func (b *builder) nameInOrder(t *table, c columns) {
	seen := map[string]bool{}
	for _, l := range t.lines {
		for _, end := range []string{l.fields[c.source], l.fields[c.target]} {
			if !seen[end] {
				seen[end], b.graph.Nodes = true, append(b.graph.Nodes, end)
			}
		}
	}
}

func (b *builder) doubtReversed() {
	seen := make(map[[2]string]bool, len(b.graph.Edges))
	for _, e := range b.graph.Edges {
		if seen[[2]string{e.Ends[1], e.Ends[0]}] {
			b.note(e.Line, "an edge that is listed both ways is read as two, but can be one; write format: snap to count it once, or format: edge-list")
			return
		}
		seen[e.Ends] = true
	}
}
