package graphfile

import (
	"slices"
	"strconv"
	"strings"
)

// hasColons reports whether every line is as in "0: 1 2".
func (t *table) hasColons() bool {
	return t.all(func(l line) bool { return strings.HasSuffix(l.field(0), ":") || strings.Contains(l.field(0), ": ") }) &&
		!slices.ContainsFunc(t.lines, func(l line) bool { return strings.Contains(l.field(1), ":") })
}

// colonsCanBeInNames reports whether the lines are as in "Site: A,Hub", with no node on both sides of a colon.
func (t *table) colonsCanBeInNames() bool {
	if t.separator == 0 || !t.all(func(l line) bool { return strings.Contains(l.field(0), ": ") }) {
		return false
	}
	trial, before := table{lines: slices.Clone(t.lines)}, map[string]bool{}
	trial.dropColons()
	for _, l := range trial.lines {
		before[l.fields[0]] = true
	}
	return trial.all(func(l line) bool { return !slices.ContainsFunc(l.fields[1:], func(f string) bool { return before[f] }) })
}

// isMultiline reports whether the table is NetworkX's multiline list: a node and
// its number of neighbours on one line, then each neighbour with a dictionary.
func (t *table) isMultiline() bool {
	return len(t.lines[0].fields) == 2 && t.lines[0].dictionary == "" &&
		slices.ContainsFunc(t.lines, func(l line) bool { return len(l.fields) == 1 && l.dictionary != "" })
}

// heads returns the first fields, or nil if one of them repeats.
func (t *table) heads() map[string]bool {
	heads := map[string]bool{}
	for _, l := range t.lines {
		if heads[l.field(0)] || l.dictionary != "" {
			return nil
		}
		heads[l.field(0)] = true
	}
	return heads
}

// listsEveryNode reports whether each field is the first of exactly one line, and some line joins two.
func (t *table) listsEveryNode() bool {
	heads := t.heads()
	joins := func(l line) bool { return len(l.fields) > 1 && l.fields[1] != l.fields[0] }
	return heads != nil && slices.ContainsFunc(t.lines, joins) && t.all(func(l line) bool {
		return !slices.ContainsFunc(l.fields, func(f string) bool { return f == "" || !heads[f] })
	})
}

// listSeparator returns one that makes the table a whole adjacency list, or 0. Since a
// node without neighbours has no separator on its line, the spaces in names could pass for one.
func (t *table) listSeparator() rune {
	if strings.HasSuffix(t.lines[0].text, "}") { // an edge with its dictionary
		return 0
	}
	for _, separator := range "\t;," {
		if !slices.ContainsFunc(t.lines, func(l line) bool { return strings.ContainsRune(bare(l.text), separator) }) {
			continue
		}
		trial := table{lines: slices.Clone(t.lines), separator: separator}
		if trial.split(2) == nil && (trial.listsEveryNode() || trial.isMultiline()) {
			return separator
		}
	}
	return 0
}

// thirdFieldAsNode returns a line of three fields, if every third field could be a neighbour.
func (t *table) thirdFieldAsNode() (example line, fits bool) {
	nodes, ragged := t.heads(), false
	if nodes == nil {
		return line{}, false
	}
	for _, l := range t.lines {
		nodes[l.fields[1]], ragged = true, ragged || len(l.fields) == 2
	}
	for _, l := range slices.Backward(t.lines) {
		if len(l.fields) == 2 {
			continue
		}
		// Where lines differ in length, a neighbour may be one that stands nowhere else.
		_, whole := wholeNumbers(l.fields)
		if !nodes[l.fields[2]] && (!ragged || !whole) || slices.Contains(l.fields[:2], l.fields[2]) {
			return line{}, false
		}
		example, fits = l, true
	}
	return example, fits
}

// readAdjacencyList reads lines of a node and its neighbours.
func (b *builder) readAdjacencyList(t *table) error {
	if b.Header != nil && *b.Header {
		if t.lines = t.lines[1:]; len(t.lines) == 0 {
			return nil
		}
	}
	b.mirrored, b.exactNames = true, true
	if t.hasColons() {
		t.dropColons()
	}
	read := b.readNeighbours
	if t.isMultiline() {
		read = b.readMultiline
	}
	heads, err := read(t.lines)
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	for _, l := range heads {
		if seen[l.fields[0]] {
			return failAt(l.number, "a name with a space in it needs quotes", "the node %.40q already has a line of neighbours", l.fields[0])
		}
		seen[l.fields[0]], b.graph.Nodes = true, append(b.graph.Nodes, l.fields[0])
	}
	return b.addNeighbours(t, seen)
}

// addNeighbours lists the nodes that have no line of their own, after those that are seen to have one.
func (b *builder) addNeighbours(t *table, seen map[string]bool) error {
	doubted := false
	for _, e := range b.graph.Edges {
		name := e.Ends[1]
		if seen[name] {
			continue
		}
		if t.stamped {
			return failAt(e.Line, spacesHint, "%.40q has no line of its own, though NetworkX writes one for each node: a name may hold a space", name)
		}
		if end := strings.IndexAny(name, " :(="); !doubted && end > 0 && (seen[name[:end]] || isNumber(name[:end])) {
			doubted = true
			b.note(e.Line, "%.40q is read as one neighbour, but can be several, or one with its weight; separate all neighbours alike, or give this one a line of its own", name)
		}
		seen[name], b.graph.Nodes = true, append(b.graph.Nodes, name)
	}
	return nil
}

func (t *table) dropColons() {
	for i, l := range t.lines {
		head, neighbour, _ := strings.Cut(l.fields[0], ":")
		fields := append([]string{head, neighbour}, l.fields[1:]...)
		for j := range fields {
			fields[j] = strings.Trim(fields[j], " ,[]")
		}
		t.lines[i].fields = fields
	}
}

// readNeighbours returns the lines that start with a node, which are all.
func (b *builder) readNeighbours(lines []line) ([]line, error) {
	for _, l := range lines {
		if l.field(0) == "" || l.dictionary != "" {
			return nil, failAt(l.number, "if each line is an edge, write format: edge-list", "expected a node and its neighbours")
		}
		for _, neighbour := range l.fields[1:] {
			if neighbour == "" {
				continue
			}
			if err := b.edge(l.number, [2]string{l.fields[0], neighbour}, true, nil); err != nil {
				return nil, err
			}
		}
	}
	return lines, nil
}

// readMultiline returns the lines that start with a node.
func (b *builder) readMultiline(lines []line) (heads []line, err error) {
	for len(lines) > 0 {
		head := lines[0]
		count, err := strconv.Atoi(head.field(1))
		if err != nil || len(head.fields) != 2 || head.fields[0] == "" || count < 0 || count >= len(lines) {
			return nil, failAt(head.number, "", "expected a node and the number of lines of neighbours that follow")
		}
		for _, l := range lines[1 : 1+count] {
			if len(l.fields) != 1 {
				return nil, failAt(l.number, "", "expected one neighbour of %.40q", head.fields[0])
			}
			if err := b.edge(l.number, [2]string{head.fields[0], l.fields[0]}, true, entries(l.dictionary)); err != nil {
				return nil, err
			}
		}
		heads, lines = append(heads, head), lines[1+count:]
	}
	return heads, nil
}
