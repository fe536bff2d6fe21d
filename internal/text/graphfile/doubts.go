package graphfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// strangeNames are names that a line in another syntax leaves behind, each with what else it can be.
var strangeNames = []struct {
	pattern *regexp.Regexp
	other   string
}{
	{regexp.MustCompile(`#[^#]`), "hold the start of a comment; put a space on both sides of a comment's #"},
	{regexp.MustCompile(`(^| )//|^%| % `), "be a comment, or end in one; start a comment with #"},
	{regexp.MustCompile(` <?[-–—]+>? |->|\|`), "be an edge; write an edge as a,b"},
	{regexp.MustCompile(`^[^(]*[;,\t]|:( |$)|^[\d.]+( +[\d.]+)+$`), "be several fields; separate all fields alike"},
	{regexp.MustCompile(`^([-*•]|\d+[.)]) |^[[(<][^])>]*$`), "start with the mark of a list; write an edge as a,b"},
	{regexp.MustCompile(`^(NA|N/A|[Nn]a[Nn]|None|NULL|null)$`), "stand for a missing value; remove the line"},
}

// isQuoted reports whether the name has quotes on its line, which say that it is meant as it stands.
func (l line) isQuoted(name string) bool { return strings.Contains(l.text, `"`+name+`"`) }

// doubtNames notes a mark that can be part of a name, or can mean something else.
func (b *builder) doubtNames(t *table, c columns) {
	if t.tightComment > 0 {
		b.note(t.tightComment, "the # is read as the start of a comment, but can be part of a name; put a space after a comment's #, and quotes around such a name")
	}
	seen := map[string]bool{}
	for _, l := range t.lines {
		for _, name := range []string{l.fields[c.source], l.fields[c.target]} {
			if seen[name] || l.isQuoted(name) {
				continue
			}
			seen[name] = true
			for _, strange := range strangeNames {
				if strange.pattern.MatchString(name) {
					b.note(l.number, "%.40q is read as one name, but can %s, or put quotes around such a name", name, strange.other)
					return
				}
			}
		}
	}
}

// twoParts is a name that can be both ends of an edge.
var twoParts = regexp.MustCompile(`^\(?[^\s,-]+(, ?|[ -])[^\s,-]+$`)

// doubtKinds notes a table in which some nodes are numbers and others are not, as happens by a slip.
func (b *builder) doubtKinds(t *table, c columns) {
	if b.NodesGiven || b.Format != "" || len(t.lines) == 0 {
		return
	}
	pairsAndNumbers := c.names == nil && t.all(func(l line) bool {
		return len(l.fields) == 2 && twoParts.MatchString(l.fields[0]) && !l.isQuoted(l.fields[0]) && isNumber(l.fields[1])
	})
	if pairsAndNumbers {
		first := t.lines[0]
		b.note(first.number, "%.40q and %s are read as two nodes, but can be an edge and its weight; write those as a,b,2, or write format: edge-list", first.fields[0], first.fields[1])
		return
	}
	var words tally
	var word string
	for _, l := range t.lines {
		for _, name := range []string{l.fields[c.source], l.fields[c.target]} {
			if words.count < 2 && strings.Trim(name, "-0123456789.") != "" && !isNumber(name) {
				words.add(l.number)
				word = name
			}
		}
	}
	if words.count == 1 && len(t.lines) > 2 {
		b.note(words.line, "%.40q is the only node that is no number, so the numbers are read as names too, not as positions; if that is meant, write format: edge-list", word)
	}
}

// commentTitles returns the words of the comment above the table, where NumPy and SNAP put a header.
func (t *table) commentTitles() []string {
	return strings.Fields(strings.NewReplacer("#", " ", ",", " ", ";", " ").Replace(t.lastComment))
}

// doubtColumnOrder notes a header in a comment that has the ends of an edge elsewhere.
func (b *builder) doubtColumnOrder(t *table) {
	titles := t.commentTitles()
	source, target := columnOf(titles, sourceNames...), columnOf(titles, targetNames...)
	if first := t.lines[0]; len(titles) == len(first.fields) && min(source, target) >= 0 && max(source, target) > 1 {
		b.note(first.number, "the first two columns are read as the nodes, but the comment above has them elsewhere; remove its #, or write header: false")
	}
}

// doubtSpellings notes two names that differ only as a slip of the hand would.
func (b *builder) doubtSpellings() {
	spelled := map[string]string{}
	for _, e := range b.graph.Edges {
		for _, name := range e.Ends {
			key := strings.Map(visibleLower, strings.TrimRight(norm.NFKC.String(name), "."))
			if len(key) < len("Ash") || strings.Trim(key, "0123456789") == "" { // a and A are often meant
				continue
			}
			if earlier, seen := spelled[key]; !seen {
				spelled[key] = name
			} else if norm.NFC.String(earlier) != norm.NFC.String(name) {
				b.note(e.Line, "%.40q and %.40q are read as two nodes, but can be one; if so, spell them alike", earlier, name)
				return
			}
		}
	}
}

// visibleLower is for strings.Map. It drops spaces and marks without width.
func visibleLower(r rune) rune {
	if unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) {
		return -1
	}
	return unicode.ToLower(r)
}

// doubtWeights notes a third column without a header that seems to be other than weights.
func (b *builder) doubtWeights(t *table) {
	const settle = "write weight: 3 or weight: none"
	// Unix times since 1973.
	const earliestTime = 1e8
	edges := b.graph.Edges
	if len(edges) == 0 || !slices.ContainsFunc(t.lines, func(l line) bool { return len(l.fields) > 2 }) {
		return
	}
	titles := t.commentTitles()
	switch {
	case len(titles) == 3 && endName.MatchString(heading(titles[0])) && heading(titles[2]) != "weight":
		b.note(edges[0].Line, "the third column is read as weights, but the comment above calls it %.40q; %s", titles[2], settle)
	case !slices.ContainsFunc(edges, func(e Edge) bool { return e.Weight < earliestTime }):
		b.note(edges[0].Line, "the third column is read as weights, but can be times; %s", settle)
	case t.separator == 0:
		weights := map[[2]string]float64{}
		for _, e := range edges {
			if earlier, seen := weights[e.Ends]; seen && earlier != e.Weight {
				b.note(e.Line, "the third field is read as another weight for the same two nodes, but can be the end of a name; write weight: 3, or quotes around a name with a space")
				return
			}
			weights[e.Ends] = e.Weight
		}
	}
}
