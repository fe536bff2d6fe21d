package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/internal/text/number"
)

const spacesHint = "a name with a space in it needs quotes, or commas or tabs between the fields"

var (
	// A string or an inner dictionary is matched whole, so that nothing in it is taken for an entry.
	dictionaryEntry = regexp.MustCompile(`('[^']*'|"[^"]*"|\w+)\s*:\s*(?:np\.\w+\()?('[^']*'|"[^"]*"|\[?\{(?:[^{}]|\{[^{}]*\})*\}|[^,)]+)`)
	severalNumbers  = regexp.MustCompile(`^\d+ +\d+( +[\d.]+)?$`)
)

// entries returns what a Python dictionary holds.
func entries(dictionary string) (found []attribute) {
	if len(dictionary) <= len("{}") {
		return nil
	}
	for _, parts := range dictionaryEntry.FindAllStringSubmatch(dictionary[1:len(dictionary)-1], -1) {
		found = append(found, attribute{strings.Trim(parts[1], `'"`), strings.Trim(parts[2], ` '"`)})
	}
	return found
}

// readEdgeList reads one edge a line. The columns have names if a known header was found.
func (b *builder) readEdgeList(t *table, c columns) (err error) {
	if c.names == nil {
		if c, err = b.findOtherHeader(t); err != nil {
			return err
		}
	}
	if t.hasRowNames(c) {
		c = columns{slices.Insert(c.names, 0, ""), c.source + 1, c.target + 1}
	}
	names := b.attributeNames(c)
	b.exactNames = true
	for _, l := range t.lines {
		if err := b.checkRow(t, c, l); err != nil {
			return err
		}
		var attributes []attribute
		for i, cell := range l.fields[:min(len(l.fields), len(names))] {
			if i != c.source && i != c.target {
				attributes = append(attributes, attribute{names[i], cell})
			}
		}
		ends := [2]string{l.fields[c.source], l.fields[c.target]}
		if err := b.edge(l.number, ends, false, append(attributes, entries(l.dictionary)...)); err != nil {
			return err
		}
	}
	b.doubtNames(t, c)
	b.doubtSpellings()
	b.doubtKinds(t, c)
	if c.names == nil && b.Header == nil {
		b.doubtColumnOrder(t)
	}
	if c.names == nil && b.Weight == "" {
		b.doubtWeights(t)
	}
	b.settleIDs(t, c)
	return nil
}

// hasRowNames reports whether the rows are counted in a column that the header lacks, as R's write.table has it.
func (t *table) hasRowNames(c columns) bool {
	count := 0
	return c.names != nil && t.all(func(l line) bool {
		count++
		return len(l.fields) == len(c.names)+1 && strings.HasPrefix(l.text, `"`+strconv.Itoa(count)+`"`)
	})
}

// attributeNames returns the name under which each column's cell is passed on.
func (b *builder) attributeNames(c columns) []string {
	names, weight := slices.Clone(c.names), columnOf(c.names, heading(b.weightName()))
	if c.names == nil && b.Weight == "" {
		weight = 2
	}
	const widest = 1000
	if given, err := strconv.Atoi(b.Weight); err == nil && weight < 0 && given <= widest {
		weight = given - 1
	}
	for len(names) <= weight {
		names = append(names, "")
	}
	for i, name := range names {
		if name == b.weightName() || name == "alpha" { // only the first such column counts, and is named below
			names[i] = ""
		}
	}
	if alpha := columnOf(c.names, "alpha", "α"); alpha >= 0 {
		names[alpha] = "alpha"
	}
	if weight >= 0 {
		names[weight] = b.weightName()
	}
	return names
}

func (b *builder) checkRow(t *table, c columns, l line) error {
	width, ends := len(c.names), []string{l.field(c.source), l.field(c.target)}
	if c.names == nil {
		width = edgeFields
	}
	spaced := t.separator == 0 && c.names == nil
	switch {
	case slices.Contains(ends, ""):
		return failAt(l.number, "write one edge a line, as in 0,1, and start a comment with #; for a node and its neighbours on each line, write format: adjacency-list",
			"expected the two nodes of an edge")
	case spaced && l.dictionary != "" && len(l.fields) > 2:
		return failAt(l.number, spacesHint, "%d words stand before the edge's attributes, and it has two nodes: a name holds a space", len(l.fields))
	case len(l.fields) > width && (c.names != nil || b.Weight == ""):
		hint := "write decimals with a point, and " + headerHint
		if c.names == nil {
			hint = "write weight: 3 for the weights' column, or weight: none, or format: adjacency-list or matrix; write decimals with a point; " + spacesHint
		}
		return failAt(l.number, hint, "this line has %d fields, more than the %d expected", len(l.fields), width)
	case c.names == nil && b.Weight == "" && len(l.fields) == edgeFields && !isNumber(l.fields[2]) && !number.MayGroupThousands(l.fields[2]):
		return failAt(l.number, "write weight: none to pass over it, or format: adjacency-list if it is a node; "+spacesHint,
			"weight: expected a number, found %.40q", l.fields[2])
	}
	for _, end := range ends {
		if isPunctuation(end, l, t.separator) {
			return failAt(l.number, "write every line alike, as in 0,1; a name that is meant so needs quotes", "%.40q would be the name of a node", end)
		}
	}
	return nil
}

// isPunctuation reports whether a field without quotes shows that its line was split in the wrong way.
func isPunctuation(field string, l line, separator rune) bool {
	if plain := strings.Trim(field, "0123456789") == ""; plain || l.isQuoted(field) {
		return false
	}
	opens, closes := strings.ContainsAny(field, "[({"), strings.ContainsAny(field, "])}")
	halfBracket := strings.ContainsAny(field[:1], "[({") && !closes || strings.ContainsAny(field[len(field)-1:], "])}") && !opens
	strayMark := separator == 0 && strings.ContainsAny(field[len(field)-1:], ",;")
	// Alone in a cell, a dash can be a name. Between spaces it joins two.
	dash := separator == 0 && connector.MatchString(field)
	return halfBracket && strings.ContainsAny(l.text[:1], "[({") || strayMark || dash || separator == ',' && severalNumbers.MatchString(field)
}
