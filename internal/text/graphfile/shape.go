package graphfile

import (
	"regexp"
	"slices"
)

var commaInNumber = regexp.MustCompile(`\d,\d`)

// readTable decides what a table is from the whole of it, unless the format is given, and reads it.
func (b *builder) readTable(text string) error {
	most := 2*b.MaxEdges + b.MaxNodes + headerReach
	t := newTable(text, most)
	switch {
	case len(t.lines) == 0:
		return nil
	case len(t.lines) > most:
		return b.tooManyEdges()
	}
	var c columns
	if b.Format != matrix && b.Format != adjacencyList && (b.Header == nil || *b.Header) {
		c = b.findKnownHeader(t)
	}
	if c.names == nil {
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
	return b.readEdgeList(t, c)
}

// decideShape sets the format if the table cannot be an edge list and is something
// else. A table that can be an edge list stays one, and gets a note if it can be more.
func (b *builder) decideShape(t *table) error {
	const edgeFields = 3
	first, g := t.lines[0], t.asGrid(b.Header)
	isMatrix := g != nil && (g.isAdjacency() || g.isNamed())
	fitsEdges := t.all(func(l line) bool {
		return len(l.fields) >= 2 && len(l.fields) <= edgeFields && l.fields[0] != "" && (len(l.fields) < edgeFields || isNumber(l.fields[2]))
	})
	const settle = "write format: matrix or format: edge-list"
	switch {
	case isMatrix && !fitsEdges:
		b.Format = matrix
	case isMatrix && slices.ContainsFunc(t.lines, func(l line) bool { return l.fields[0] == l.fields[1] }):
		return failAt(first.number, settle, "this can be an adjacency matrix of %d nodes, or a list of %d edges with a self-loop", len(g.rows), len(t.lines))
	case isMatrix:
		b.note(first.number, "this is read as a list of %d edges, but can be an adjacency matrix of %d nodes; %s", len(t.lines), len(g.rows), settle)
	case b.Weight != "" || b.Header != nil:
		// These keys speak of an edge list.
	case t.hasColons() || t.isMultiline():
		b.Format = adjacencyList
	case !fitsEdges && t.listsEveryNode():
		b.Format = adjacencyList
		b.note(first.number, "this is read as an adjacency list, since each node has a line of its own and not every line is an edge; write format: adjacency-list to say so")
	case fitsEdges:
		if l, fits := t.thirdFieldAsNode(); fits {
			b.note(l.number, "%.40q is read as the weight of an edge, but can be a neighbour in an adjacency list; write format: edge-list or format: adjacency-list", l.fields[2])
		}
	}
	return nil
}
