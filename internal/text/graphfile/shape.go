package graphfile

import (
	"regexp"
	"slices"
	"strings"
)

// edgeFields is the most that an edge has without a header: two nodes and a weight.
const edgeFields = 3

var commaInNumber = regexp.MustCompile(`\d,\d`)

// readTable decides what a table is from the whole of it, unless the format is given, and reads it.
func (b *builder) readTable(text string) error {
	if strings.HasPrefix(text, "% bip ") {
		return failAt(1, "give the second column's nodes numbers of their own, and remove this line",
			"this is a bipartite graph from KONECT, in which a number means one node in the first column and another in the second")
	}
	most := 2*b.MaxEdges + b.MaxNodes + headerReach
	t := newTable(text, most)
	switch {
	case len(t.lines) == 0:
		return nil
	case len(t.lines) > most:
		return b.tooManyEdges()
	}
	var c columns
	canBeHeaded := b.Header == nil && !t.stamped || b.Header != nil && *b.Header
	if b.Format != matrix && b.Format != adjacencyList && canBeHeaded {
		c = b.findKnownHeader(t)
	}
	if c.names == nil {
		t.dropMatrixTitle()
		t.separator = t.findSeparator()
	}
	if err := t.split(max(2, len(c.names))); err != nil {
		return err
	}
	b.decimalComma = t.separator == ';' || t.separator == '\t' && commaInNumber.MatchString(text)
	if b.Format == "" && c.names == nil {
		if err := b.decideShape(t); err != nil {
			return err
		}
	}
	switch b.Format {
	case matrix:
		return b.readMatrix(t)
	case adjacencyList:
		return b.readAdjacencyList(t)
	}
	brokenMatrix := b.Format == "" && c.names == nil && t.isNearlySquare(t.lines[len(t.lines)-1]) && t.asGrid(b.Header) == nil
	whole := *t
	err := b.readEdgeList(t, c)
	if err != nil && brokenMatrix {
		return whole.whyNotSquare()
	}
	return err
}

// isNearlySquare reports whether the line is wider than an edge, and about as wide as the table is long.
func (t *table) isNearlySquare(l line) bool {
	return l.cells > edgeFields && len(t.lines) > edgeFields && len(t.lines) >= l.cells-2 && len(t.lines) <= l.cells+headerReach
}

// dropMatrixTitle leaves out short lines of words, if a matrix stands below them.
func (t *table) dropMatrixTitle() {
	last := t.lines[len(t.lines)-1]
	below := table{separator: separatorOf(last.text)}
	if below.splitLine(&last, 2) != nil || !t.isNearlySquare(last) {
		return
	}
	title := slices.IndexFunc(t.lines, func(l line) bool {
		return below.splitLine(&l, 2) != nil || len(l.fields) >= last.cells-1 || isNumber(numeral(l.field(0)))
	})
	if title < 1 || title > headerReach {
		return
	}
	if below.lines = slices.Clone(t.lines[title:]); below.split(2) == nil && len(below.lines) > edgeFields && below.asGrid(nil).isNetwork() {
		t.lines = t.lines[title:]
	}
}

// decideShape sets the format if the table cannot be an edge list and is something
// else. A table that can be an edge list stays one, and gets a note if it can be more.
func (b *builder) decideShape(t *table) error {
	first, g := t.lines[0], t.asGrid(b.Header)
	isMatrix := g.isNetwork()
	fitsEdges := t.all(func(l line) bool {
		return len(l.fields) >= 2 && len(l.fields) <= edgeFields && l.fields[0] != "" && (len(l.fields) < edgeFields || isNumber(l.fields[2]))
	})
	const settle = "write format: matrix or format: edge-list"
	switch {
	case t.stamped && (t.listsEveryNode() || !fitsEdges):
		b.Format = adjacencyList
	case isMatrix && !fitsEdges:
		b.Format = matrix
		if hollow, symmetric := g.pattern(); g.isLikeEdges() && (!hollow || !symmetric) {
			b.note(first.number, "this is read as an adjacency matrix of %d nodes, but can be a list of edges below a header; %s", len(g.rows), settle)
		}
	case isMatrix && slices.ContainsFunc(t.lines, func(l line) bool { return l.fields[0] == l.fields[1] }):
		return failAt(first.number, settle, "this can be an adjacency matrix of %d nodes, or a list of %d edges with a self-loop", len(g.rows), len(t.lines))
	case isMatrix:
		b.note(first.number, "this is read as a list of %d edges, but can be an adjacency matrix of %d nodes; %s", len(t.lines), len(g.rows), settle)
	case b.Weight != "" || b.Header != nil:
		// These keys speak of an edge list.
	case t.isMultiline(), t.hasColons() && (!fitsEdges || !t.colonsCanBeInNames()):
		b.Format = adjacencyList
	case !fitsEdges && t.listsEveryNode():
		b.Format = adjacencyList
		b.note(first.number, "this is read as an adjacency list, since each node has a line of its own and not every line is an edge; write format: adjacency-list to say so")
	case t.stamped:
		b.note(first.number, "this is read as a list of edges, but NetworkX starts an adjacency list so; write format: edge-list or format: adjacency-list; %s", spacesHint)
	case fitsEdges:
		if l, fits := t.thirdFieldAsNode(); fits {
			b.note(l.number, "%.40q is read as the weight of an edge, but can be a neighbour in an adjacency list; write format: edge-list or format: adjacency-list", l.fields[2])
		}
	}
	return nil
}
