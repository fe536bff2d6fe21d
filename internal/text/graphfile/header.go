package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// columns says what each field of an edge list holds.
type columns struct {
	// names is the header, or nil.
	names          []string
	source, target int
}

const (
	headerReach = 5 // a title may stand above the header
	headerHint  = "name the columns source, target, weight and alpha; the last two are optional"
	settleFirst = "write header: true to pass over it, or header: false"
)

var (
	sourceNames  = []string{"source", "from", "src"}
	targetNames  = []string{"target", "to", "dst"}
	headerFiller = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "")
	// endName is a heading that programs give to an end of an edge, with its stem.
	endName = regexp.MustCompile(`^(?:(node|vertex|id|v|x|end|qubit)[12ab]|[uvij]|(?:from|to|source|target|src|dst|start|end)(?:node)?(?:id)?|origin|dest(?:ination)?)$`)
)

func heading(field string) string { return headerFiller.Replace(strings.ToLower(field)) }

func columnOf(fields []string, names ...string) int {
	return slices.IndexFunc(fields, func(f string) bool { return slices.Contains(names, heading(f)) })
}

// findKnownHeader looks for a line that names a source and a target, and leaves the table what follows it.
func (b *builder) findKnownHeader(t *table) columns {
	for i, l := range t.lines[:min(len(t.lines), headerReach)] {
		probe := table{separator: separatorOf(l.text)}
		_ = probe.splitLine(&l, 2) // a line that does not split is no header
		c := columns{l.fields, columnOf(l.fields, sourceNames...), columnOf(l.fields, targetNames...)}
		// Names such as node1 could be nodes, so they count only above numbers.
		if c.source < 0 && i+1 < len(t.lines) && strings.Trim(t.lines[i+1].text, "0123456789.,;\t \"") == "" {
			c.source, c.target = columnOf(l.fields, "node1", "nodea", "u", "i"), columnOf(l.fields, "node2", "nodeb", "v", "j")
		}
		if c.source < 0 || c.target < 0 || l.dictionary != "" {
			continue
		}
		if b.Header == nil {
			b.doubtHeader(&probe, t.lines, i, c)
		}
		// Files that were joined repeat the header.
		t.separator, t.lines = probe.separator, slices.DeleteFunc(t.lines[i+1:], func(row line) bool { return row.text == l.text })
		return c
	}
	return columns{}
}

// doubtHeader notes a header, or the title above it, that can be an edge. The probe splits lines as the header is.
func (b *builder) doubtHeader(probe *table, lines []line, at int, c columns) {
	const settle, reach = "write header: true, or header: false if every line is an edge", 1000
	nodes, isMatrix := map[string]bool{}, false
	for _, l := range lines[at+1 : min(len(lines), reach)] {
		if l.text != lines[at].text && probe.splitLine(&l, 2) == nil {
			nodes[l.field(c.source)], nodes[l.field(c.target)] = true, true
			isMatrix = isMatrix || c.names[0] == "" && l.field(0) == c.names[c.source]
		}
	}
	title := lines[0]
	likeEdge := at > 0 && probe.splitLine(&title, 2) == nil && len(title.fields) == len(c.names)
	switch {
	case likeEdge && (probe.separator != 0 || nodes[title.field(0)] || nodes[title.field(1)]):
		b.note(title.number, "this is read as a title above the header on line %d, but can be an edge; %s", lines[at].number, settle)
	case isMatrix:
		b.note(lines[at].number, "this line is read as the header of a list of edges, but can name the nodes of a matrix; write format: matrix or header: true")
	case nodes[c.names[c.source]] || nodes[c.names[c.target]]:
		b.note(lines[at].number, "this line is read as a header, but can be an edge, since a node below has one of its names; %s", settle)
	}
}

// findOtherHeader decides on a first line that names no source and target.
func (b *builder) findOtherHeader(t *table) (columns, error) {
	first, headed := t.lines[0], b.Header != nil && *b.Header
	if b.Header == nil {
		var err error
		if headed, err = b.judgeFirstLine(first, &table{lines: t.lines[1:]}); err != nil {
			return columns{}, err
		}
	}
	c := columns{source: 0, target: 1}
	if !headed {
		return c, nil
	}
	t.lines = t.lines[1:]
	if _, isCount := wholeNumbers(first.fields); !isCount && len(first.fields) > 1 {
		c.names = first.fields
	}
	if first.field(0) == "" { // pandas and R write their index under no name
		c.source, c.target = 1, 2
	}
	return c, nil
}

// judgeFirstLine reports whether the line is a header, and notes or refuses one that can be read in two ways.
func (b *builder) judgeFirstLine(first line, rest *table) (bool, error) {
	from, to := first.field(0), first.field(1)
	if from == "" && len(first.fields) > 2 {
		from, to = to, first.fields[2]
	}
	hasNode := func(is func(string) bool) bool {
		return slices.ContainsFunc(rest.lines, func(l line) bool { return is(l.field(0)) || is(l.field(1)) })
	}
	isWord := func(f string) bool { return strings.Trim(f, "0123456789.") != "" }
	alone := len(rest.lines) > 0 && !hasNode(func(f string) bool { return f == from || f == to })
	namesEnds := endName.MatchString(heading(from)) && endName.MatchString(heading(to))
	wordAboveNumbers := len(first.fields) > 2 && !isNumber(first.fields[2]) && len(rest.lines) > 0 && isNumber(rest.lines[0].field(2))
	countsColumns := first.text == "0,1" || first.text == "0,1,2" // as pandas heads columns without names
	switch {
	case isCount(first, rest):
		if len(first.fields) == 1 || from == to {
			return false, failAt(first.number, "write header: true to pass over it", "this line seems to count the nodes or the edges")
		}
		b.note(first.number, "this line is read as an edge between %s and %s, but can count the nodes and the edges; %s", from, to, settleFirst)
	case namesEnds && wordAboveNumbers, first.field(0) == "" && len(first.fields) > 2 && (namesEnds || rest.isIndexed()):
		return true, nil
	case columnOf(first.fields, "weight") >= 0 && (alone || len(rest.lines) == 0):
		return false, failAt(first.number, headerHint+"; with header: true, the first two are the ends", "this header does not name both ends of an edge")
	case namesEnds && alone && !hasNode(func(f string) bool { return isLike(f, from) }):
		b.note(first.number, "this line is read as a header, but can be an edge between %.40q and %.40q; %s", from, to, settleFirst)
		return true, nil
	case alone && (wordAboveNumbers || first.field(0) == "" || (isWord(from) || isWord(to)) && !hasNode(isWord)):
		return false, failAt(first.number, settleFirst+" if it is an edge", "this line looks like a header, but its names are not known")
	case alone && (isWord(from) || hasNode(isWord) || countsColumns) && first.dictionary == "":
		b.note(first.number, "this line is read as an edge between %.40q and %.40q, which no other line names, but can be a header; %s", from, to, settleFirst)
	}
	return false, nil
}

// isIndexed reports whether the first column counts the lines from 0, as pandas has it.
func (t *table) isIndexed() bool {
	index := -1
	return t.all(func(l line) bool {
		index++
		return l.field(0) == strconv.Itoa(index)
	})
}

// isLike reports whether two names are of one series, as u and w or node1 and node7 are.
func isLike(a, b string) bool {
	stem := func(name string) string {
		name = heading(name)
		if trimmed := strings.TrimRight(name, "0123456789"); trimmed != name {
			return trimmed + "#"
		}
		_, size := utf8.DecodeLastRuneInString(name)
		return name[:len(name)-size]
	}
	return stem(a) == stem(b)
}

// isCount reports whether the line can give the number of nodes, of edges, or both, for the lines below it.
func isCount(first line, rest *table) bool {
	counts, ok := wholeNumbers(first.fields)
	if !ok || len(counts) == 0 || len(counts) > 3 || len(rest.lines) == 0 {
		return false
	}
	if len(counts) == 1 {
		return rest.all(func(l line) bool { return len(l.fields) > 1 })
	}
	nodes, within := map[string]bool{}, true
	for _, l := range rest.lines {
		for _, end := range []string{l.field(0), l.field(1)} {
			id, err := strconv.Atoi(end)
			nodes[end], within = true, within && (err != nil || id <= counts[0])
		}
	}
	countsNodes := len(nodes) == counts[0] || within && len(nodes) < counts[0]
	// A sparse matrix gives its rows, its columns and its entries.
	countsEdges := counts[1] == len(rest.lines) || counts[0] == counts[1] && counts[len(counts)-1] == len(rest.lines)
	return countsNodes && countsEdges
}
