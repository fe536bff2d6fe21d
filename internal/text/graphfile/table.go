package graphfile

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
)

// table is a text of lines and fields, before its shape says what they mean.
type table struct {
	lines []line
	// lastComment is the one above the first line, where SNAP names its columns.
	lastComment string
	separator   rune // 0 for spaces
	// stamped says that the file starts with NetworkX's time stamp, which only its adjacency lists have today.
	stamped bool
	// arrows says that each line is as in a -> b.
	arrows bool
	// tightComment is a line whose comment could be the end of a name, or 0.
	tightComment int
}

type line struct {
	number int
	text   string
	fields []string
	// cells counts the fields with the empty ones at the end, which are left out.
	cells int
	// dictionary is what NetworkX writes after an edge.
	dictionary string
}

func (l line) field(column int) string {
	if column < 0 || column >= len(l.fields) {
		return ""
	}
	return l.fields[column]
}

var (
	// A NetworkX line may end in a dictionary, and its nodes may be tuples.
	dictionary  = regexp.MustCompile(`(\{.*\})\s*(#.*)?$`)
	spacedField = regexp.MustCompile(`\([^()]*\)|"[^"]*"|\S+`)
	bracketed   = regexp.MustCompile(`\([^()]*\)|"[^"]*"|\{.*\}|\s#\s.*`)
	stamp       = regexp.MustCompile(`\A\s*#.*\n# GMT .*\n#`)
	// enclosed is a line that Python printed: [0, 1] or (0, 1), perhaps as an item of a list.
	enclosed    = regexp.MustCompile(`^\[?\s*(?:\[([^][]*)\]|\(([^()]*)\))\s*\]?[,;]?\s*(#.*)?$`)
	listStart   = regexp.MustCompile(`^\[\s*[[(]`)
	betweenRows = regexp.MustCompile(`([])]),\s*([[(])`)
	connector   = regexp.MustCompile(`^(<?[-–—=]+>?|[→↔])$`)
	joinedPair  = regexp.MustCompile(`^([^-–—<>→↔]+)(<?[-–—]+>?|[→↔])([^-–—<>→↔]+)$`)
)

// newTable keeps the lines that hold data. It stops after the given number.
func newTable(text string, most int) *table {
	t, number := &table{stamped: stamp.MatchString(text)}, 0
	trimmed := strings.TrimSpace(text)
	isList := listStart.MatchString(trimmed) && strings.HasSuffix(trimmed, "]")
	for raw := range strings.Lines(text) {
		number++
		content := strings.Trim(strings.ReplaceAll(raw, "\u00a0", " "), " \n")
		// KONECT and the Network Repository start their files with lines of %.
		remark := len(t.lines) == 0 && (content == "%" || strings.HasPrefix(content, "% ") || strings.HasPrefix(content, "%%"))
		switch {
		case strings.Trim(content, ",;\t \"") == "" || len(content) >= 4 && strings.EqualFold(content[:4], "sep="):
		case content[0] == '#' || remark || strings.HasPrefix(strings.TrimLeft(content, "\t "), "# "):
			if len(t.lines) == 0 {
				t.lastComment = content
			}
		case isList && (content == "[" || content == "]"):
		case isList:
			for row := range strings.SplitSeq(betweenRows.ReplaceAllString(content, "$1\n$2"), "\n") {
				t.lines = append(t.lines, line{number: number, text: row})
			}
		default:
			t.lines = append(t.lines, line{number: number, text: content})
		}
		if len(t.lines) > most {
			break
		}
	}
	t.openBrackets()
	return t
}

func (t *table) all(holds func(line) bool) bool {
	return !slices.ContainsFunc(t.lines, func(l line) bool { return !holds(l) })
}

// openBrackets removes the brackets that stand around every line.
func (t *table) openBrackets() {
	if !t.all(func(l line) bool { return enclosed.MatchString(l.text) }) {
		return
	}
	for i, l := range t.lines {
		parts := enclosed.FindStringSubmatch(l.text)
		t.lines[i].text = strings.ReplaceAll(strings.TrimSpace(parts[1]+parts[2]), "'", `"`)
	}
}

// bare leaves out the parts of a line in which a separator separates nothing.
func bare(text string) string {
	if !strings.ContainsAny(text, `("{#`) {
		return text
	}
	return bracketed.ReplaceAllString(text, "")
}

func separatorOf(text string) rune {
	for _, separator := range "\t;," {
		if strings.ContainsRune(bare(text), separator) {
			return separator
		}
	}
	return 0
}

// findSeparator takes the one that every line has, or else spaces if they part every line.
func (t *table) findSeparator() rune {
	for _, separator := range "\t;," {
		if t.all(func(l line) bool { return strings.ContainsRune(bare(l.text), separator) }) {
			return separator
		}
	}
	if separator := t.listSeparator(); separator != 0 {
		return separator
	}
	if t.all(func(l line) bool { return strings.ContainsAny(l.text, " \t") && !strings.Contains(bare(l.text), ", ") }) {
		return 0
	}
	// Lines of one field, as in an adjacency list, have none.
	for _, l := range t.lines {
		if separator := separatorOf(l.text); separator != 0 || strings.Contains(l.text, " ") {
			return separator
		}
	}
	return 0
}

// split finds the fields of every line, of which a whole one has at least width.
func (t *table) split(width int) error {
	for i := range t.lines {
		if err := t.splitLine(&t.lines[i], width); err != nil {
			return err
		}
	}
	t.dropConnectors()
	return nil
}

func (t *table) splitLine(l *line, width int) error {
	text := l.text
	if strings.Contains(text, "}") {
		if at := dictionary.FindStringSubmatchIndex(text); at != nil && !strings.Contains(text[:at[0]], " # ") {
			text, l.dictionary = text[:at[0]], text[at[2]:at[3]]
		}
	}
	switch text = t.withoutComment(l.number, text, width); {
	case t.separator == 0 && !strings.ContainsAny(text, `("`):
		l.fields = strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\t' })
	case t.separator == 0:
		l.fields = spacedField.FindAllString(text, -1)
	case !strings.Contains(text, `"`):
		l.fields = splitOutsideTuples(text, string(t.separator))
	default:
		reader := csv.NewReader(strings.NewReader(strings.TrimRight(text, " ")))
		reader.Comma, reader.TrimLeadingSpace = t.separator, t.separator != '\t'
		var err error
		if l.fields, err = reader.Read(); err != nil {
			return failAt(l.number, "", "the quotes on this line do not pair up")
		}
	}
	for i, f := range l.fields {
		l.fields[i] = strings.Trim(f, ` "`)
	}
	for l.cells = len(l.fields); len(l.fields) > 0 && l.fields[len(l.fields)-1] == ""; {
		l.fields = l.fields[:len(l.fields)-1]
	}
	return nil
}

// splitOutsideTuples keeps a node such as (0, 1) whole.
func splitOutsideTuples(text, separator string) (fields []string) {
	if !strings.Contains(text, ")") {
		return strings.Split(text, separator)
	}
	for more := true; more; {
		skip := 0
		if strings.HasPrefix(strings.TrimLeft(text, " "), "(") {
			const longestTuple = 256
			skip = max(0, strings.IndexByte(text[:min(len(text), longestTuple)], ')'))
		}
		var field, rest string
		field, rest, more = strings.Cut(text[skip:], separator)
		fields, text = append(fields, text[:skip]+field), rest
	}
	return fields
}

// withoutComment cuts a line at a # that starts a word outside quotes. Where fields
// may hold spaces, the # of "Room #2" and one with a needed field after it start none.
func (t *table) withoutComment(number int, text string, width int) string {
	last := strings.LastIndexByte(text, '#')
	quoted, fields, lastSeparator := false, 1, strings.LastIndexByte(text, byte(t.separator))
	for i := range last + 1 {
		switch {
		case text[i] == '"':
			quoted = !quoted
		case quoted:
		case rune(text[i]) == t.separator:
			fields++
		case text[i] == '#' && i > 0:
			before, after := rune(text[i-1]), (text[i+1:min(i+2, len(text))] + " ")[0]
			if t.separator == 0 && (before == ' ' || before == '\t') {
				return text[:i]
			}
			spaced := after == ' ' && (before == ' ' || before == t.separator)
			tight := before == ' ' && after != ' ' && (after < '0' || after > '9') && !strings.HasSuffix(strings.TrimRight(text[:i], " "), string(t.separator))
			if (spaced || tight) && fields > 1 && (fields >= width || lastSeparator < i) {
				if tight && t.tightComment == 0 {
					t.tightComment = number
				}
				return text[:i]
			}
		}
	}
	return text
}

// dropConnectors takes the dash or the arrow out of lines that are all as in 0 - 1 or a->b.
func (t *table) dropConnectors() {
	parted := func(l line) []string {
		if len(l.fields) > 2 && connector.MatchString(l.fields[1]) {
			return l.fields
		}
		if parts := joinedPair.FindStringSubmatch(l.field(0)); parts != nil && len(l.fields) == 1 {
			return []string{strings.TrimSpace(parts[1]), parts[2], strings.TrimSpace(parts[3])}
		}
		return nil
	}
	if !t.all(func(l line) bool { return parted(l) != nil }) {
		return
	}
	for i, l := range t.lines {
		fields := parted(l)
		t.arrows = t.arrows || strings.ContainsAny(fields[1], ">→")
		t.lines[i].fields = slices.Delete(fields, 1, 2)
	}
}
