package graphfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// grid is a table seen as a square matrix, which may have names above it and beside it.
type grid struct {
	header   []string
	rows     []line
	labelled bool
}

// cell takes a missing one as empty, since a table drops those at the end of a line.
func (g *grid) cell(row, column int) string {
	if g.labelled {
		column++
	}
	if fields := g.rows[row].fields; column < len(fields) {
		return fields[column]
	}
	return ""
}

// numeral writes a logical or an empty cell as a number.
func numeral(cell string) string {
	switch {
	case strings.EqualFold(cell, "true"):
		return "1"
	case strings.EqualFold(cell, "false"), cell == "":
		return "0"
	}
	return cell
}

func isZero(cell string) bool {
	value, err := looseNumber(cell)
	return err == nil && value == 0
}

// asGrid returns the way in which the table is a square of numbers, or nil.
func (t *table) asGrid(header *bool) *grid {
	named := &grid{header: t.lines[0].fields, rows: t.lines[1:], labelled: true}
	if (header == nil || *header) && named.isSquare() && named.isNamed() {
		return named
	}
	for _, headed := range []bool{false, true} {
		for _, labelled := range []bool{false, true} {
			g := &grid{rows: t.lines, labelled: labelled}
			if headed {
				g.header, g.rows = named.header, named.rows
			}
			if (header == nil || *header == headed) && g.isSquare() {
				return g
			}
		}
	}
	return nil
}

func (g *grid) isSquare() bool {
	size, width := len(g.rows), len(g.rows)
	if g.labelled {
		width++
	}
	if size == 0 || g.header != nil && len(g.header) != size && len(g.header) != width {
		return false
	}
	// Only where names show the size may a line end early.
	sized := g.isNamed()
	if g.header != nil && g.labelled && !g.namesAgree() && slices.ContainsFunc(g.columnNames(), isNumber) {
		return false
	}
	for _, l := range g.rows {
		if len(l.fields) > width || l.cells < width && !sized || len(l.fields) == 0 {
			return false
		}
		if slices.ContainsFunc(l.fields[width-size:], func(cell string) bool { return !isNumber(numeral(cell)) }) {
			return false
		}
	}
	return true
}

func (g *grid) columnNames() []string { return g.header[len(g.header)-len(g.rows):] }

func (g *grid) rowNames() []string {
	names := make([]string, len(g.rows))
	for i, l := range g.rows {
		names[i] = l.field(0)
	}
	return names
}

// namesAgree reports whether rows and columns have the same names, in any order.
func (g *grid) namesAgree() bool {
	if g.header == nil || !g.labelled {
		return false
	}
	names := slices.Sorted(slices.Values(g.columnNames()))
	// The first row of a symmetric matrix is its first column too, but weights may repeat or be fractions.
	_, whole := wholeNumbers(names)
	areWeights := !slices.ContainsFunc(names, func(name string) bool { return !isNumber(numeral(name)) }) &&
		(!whole || len(slices.Compact(slices.Clone(names))) < len(names))
	// Weights would have an empty corner only with an empty diagonal.
	onlyCornerEmpty := g.header[0] == "" && g.cell(0, 0) != ""
	return (!areWeights || onlyCornerEmpty) && slices.Equal(names, slices.Sorted(slices.Values(g.rowNames())))
}

// isNamed reports whether the names alone show a matrix. They may be numbers, but then its corner is none.
func (g *grid) isNamed() bool {
	hasCells := slices.ContainsFunc(g.rows, func(l line) bool { return l.cells > 1 })
	return len(g.rows) > 1 && hasCells && g.namesAgree() && (len(g.header) == len(g.rows) || !isNumber(g.header[0]))
}

// namesCanBeWeights reports whether the corner and the names can belong to a matrix with no figures on its diagonal.
func (g *grid) namesCanBeWeights() bool {
	if !g.labelled || len(g.header) <= len(g.rows) {
		return false
	}
	ids, whole := wholeNumbers(g.columnNames())
	return whole && (g.cell(0, 0) == "" || !slices.IsSorted(ids))
}

// isNetwork reports whether the square, which may be nil, seems to be meant as a matrix.
func (g *grid) isNetwork() bool { return g != nil && (g.isAdjacency() || g.isNamed()) }

// isAdjacency reports whether the square is like a network's: symmetric, or with no loops.
func (g *grid) isAdjacency() bool {
	hollow, symmetric := g.pattern()
	// Two edges of a path are often symmetric by chance.
	return len(g.rows) > 2 && (hollow || symmetric) || len(g.rows) == 2 && hollow && symmetric
}

// pattern reports whether the diagonal is all zeros, and whether the square mirrors in it.
func (g *grid) pattern() (hollow, symmetric bool) {
	hollow, symmetric = true, true
	for i := range g.rows {
		hollow = hollow && isZero(numeral(g.cell(i, i)))
		for j := range i {
			symmetric = symmetric && numeral(g.cell(i, j)) == numeral(g.cell(j, i))
		}
	}
	return hollow, symmetric
}

// isLikeEdges reports whether the square is as narrow as a list of edges, below a header and perhaps beside pandas's index.
func (g *grid) isLikeEdges() bool {
	return g.header != nil && len(g.rows) <= edgeFields && (!g.labelled || (&table{lines: g.rows}).isIndexed())
}

// weightsCanBeNames reports whether the first row and the first column count up from 0, as names would with 0 in their corner.
func (g *grid) weightsCanBeNames() bool {
	return g.header == nil && !g.labelled && len(g.rows) > edgeFields && (&table{lines: g.rows}).isIndexed() && slices.Equal(g.rows[0].fields, g.rowNames())
}

func (b *builder) readMatrix(t *table) error {
	g := t.asGrid(b.Header)
	if g == nil {
		return t.whyNotSquare()
	}
	names, columns, err := g.nodes()
	if err != nil {
		return At("", t.lines[0].number, err)
	}
	if b.Header == nil && g.namesCanBeWeights() {
		b.note(t.lines[0].number, "the first row and column are read as names, but can be weights; write header: true or header: false")
	}
	if b.Header == nil && g.weightsCanBeNames() {
		b.note(t.lines[0].number, "the first row and column are read as weights, but can be names; write header: true or header: false")
	}
	if err := b.positions(len(g.rows)); err != nil {
		return err
	}
	for i, l := range g.rows {
		for j, column := range columns {
			if err := b.entry(l.number, i, column, numeral(g.cell(i, j)), true); err != nil {
				return err
			}
		}
	}
	b.finishMatrix()
	if names != nil {
		b.graph.Unnamed, b.graph.Nodes = false, names
		for i, e := range b.graph.Edges {
			b.graph.Edges[i].Ends = [2]string{names[position(e.Ends[0])], names[position(e.Ends[1])]}
		}
	}
	return nil
}

// nodes returns the rows' names, or nil, and for each column the row of its node.
func (g *grid) nodes() (names []string, columns []int, err error) {
	if g.labelled {
		names = g.rowNames()
	} else if g.header != nil {
		names = g.columnNames()
	}
	rows, counted := map[string]int{}, true
	for i := range g.rows {
		columns = append(columns, i)
		if names == nil {
			continue
		}
		if _, taken := rows[names[i]]; taken || names[i] == "" {
			return nil, nil, failAt(0, "", "each row of a matrix needs a name of its own, and %.40q is not one", names[i])
		}
		rows[names[i]] = i
	}
	if g.header == nil {
		return names, columns, nil
	}
	agree := g.namesAgree()
	for j, name := range g.columnNames() {
		row, isRow := rows[name]
		if agree {
			columns[j] = row
		} else if isRow && row != j {
			return nil, nil, failAt(0, "", "the rows and the columns have different names, and %.40q is row %d but column %d", name, row+1, j+1)
		}
		// R calls columns without names V1, V2, …, and their rows 1, 2, ….
		counted = counted && name == "V"+strconv.Itoa(j+1) && (!g.labelled || names[j] == name[1:])
	}
	if counted {
		names = nil
	}
	return names, columns, nil
}

func (t *table) whyNotSquare() error {
	const hint = "a matrix has a number for each row and column, and may have names above and beside it; if each line is an edge, write format: edge-list"
	last := t.lines[len(t.lines)-1]
	for _, l := range t.lines[1:] {
		if l.cells != last.cells {
			return failAt(l.number, hint, "this row has %d fields, and the last has %d", l.cells, last.cells)
		}
		for _, cell := range l.fields[min(1, len(l.fields)):] {
			if !isNumber(numeral(cell)) {
				return failAt(l.number, hint, "expected a number, found %.40q", cell)
			}
		}
	}
	if len(t.lines) == last.cells {
		return failAt(t.lines[0].number, hint, "the first row and column are neither numbers nor the same names")
	}
	return failAt(t.lines[0].number, hint, "%d lines of %d fields, with this one first, are not a square matrix", len(t.lines), last.cells)
}

// entry adds an edge for a matrix's entry, unless that is 0.
func (b *builder) entry(line, row, column int, value string, arc bool) error {
	if isZero(value) {
		return nil
	}
	if !isNumber(value) {
		return failAt(line, "", "expected a number, found %.40q", value)
	}
	return b.edge(line, [2]string{b.graph.Nodes[row], b.graph.Nodes[column]}, arc, []attribute{{"weight", value}})
}

func position(node string) int {
	i, _ := strconv.Atoi(node) // positions wrote it
	return i
}

// finishMatrix lists the edges as the upper triangle has them, row by row, however the matrix was stored.
func (b *builder) finishMatrix() {
	b.mirrored = true
	b.mergeArcs()
	for i, e := range b.graph.Edges {
		if position(e.Ends[0]) > position(e.Ends[1]) {
			b.graph.Edges[i].Ends = [2]string{e.Ends[1], e.Ends[0]}
		}
	}
	slices.SortStableFunc(b.graph.Edges, func(x, y Edge) int {
		return cmp.Or(position(x.Ends[0])-position(y.Ends[0]), position(x.Ends[1])-position(y.Ends[1]))
	})
}
