package graphfile

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// otherSyntax is another program's comment, or a dash or an arrow between two words.
var otherSyntax = regexp.MustCompile(` (//|% |<?[-–—]+>? )`)

// doubtNames notes a mark that can be part of a name, or can start a comment or join two nodes.
func (b *builder) doubtNames(t *table, c columns) {
	const settle = "put a space on both sides of a comment's #, and quotes around such a name"
	if t.tightComment > 0 {
		b.note(t.tightComment, "the # is read as the start of a comment, but can be part of a name; %s", settle)
	}
	for _, l := range t.lines {
		for _, name := range []string{l.fields[c.source], l.fields[c.target]} {
			if strings.Contains(strings.TrimRight(name, "#"), "#") && !strings.Contains(l.text, `"`+name+`"`) {
				b.note(l.number, "the # is read as part of the name %.40q, but can start a comment; %s", name, settle)
				return
			}
			if strings.Contains(name, " ") && otherSyntax.MatchString(name) && !strings.Contains(l.text, `"`+name+`"`) {
				b.note(l.number, "%.40q is read as one name, but can be an edge or end in a comment; write an edge as a,b, a comment after #, and such a name in quotes", name)
				return
			}
		}
	}
}

// doubtSpellings notes two names that differ only as a slip of the hand would.
func (b *builder) doubtSpellings() {
	spelled := map[string]string{}
	for _, e := range b.graph.Edges {
		for _, name := range e.Ends {
			key := strings.ToLower(strings.TrimRight(norm.NFKC.String(name), "."))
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

// doubtWeights notes a third column without a header that seems to be other than weights.
func (b *builder) doubtWeights(t *table) {
	const settle = "write weight: 3 or weight: none"
	// Unix times since 1973.
	const earliestTime = 1e8
	edges := b.graph.Edges
	if len(edges) == 0 || !slices.ContainsFunc(t.lines, func(l line) bool { return len(l.fields) > 2 }) {
		return
	}
	titles := strings.Fields(strings.NewReplacer("#", " ", ",", " ").Replace(t.lastComment))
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
