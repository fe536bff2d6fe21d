package snapshot

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/text/frozen"
	"github.com/qgossip/qgossip/internal/text/graphfile"
	"github.com/qgossip/qgossip/internal/text/number"
)

// A folder of version 1 holds its edge list as text, and its results belong to the way
// in which release 0.1.0 read that, even where the reading was not what the file meant.
// This file is that reading. It shares nothing with graphfile's, and must never change.

var (
	firstDictionary = regexp.MustCompile(`\{.*\}\s*$`)
	firstAttribute  = regexp.MustCompile(`['"](weight|alpha)['"]\s*:\s*(?:np\.\w+\()?([^,})]+)`)
	firstField      = regexp.MustCompile(`\([^()]*\)|"[^"]*"|\S+`)
	firstBracketed  = regexp.MustCompile(`\([^()]*\)|"[^"]*"|\{.*\}`)
	firstFiller     = strings.NewReplacer(" ", "", "_", "", "-", "")
)

// firstLayout says how a line splits and what each column holds; -1 is a missing column.
type firstLayout struct {
	separator                     rune // 0 for spaces
	source, target, weight, alpha int
}

// firstReading returns the reading for schedule.ParseFrozen. It checks little, since a text was stored only if it could be read.
func firstReading(text string) (string, error) {
	var lines []string
	for raw := range strings.Lines(text) {
		content := strings.Trim(strings.ReplaceAll(raw, "\u00a0", " "), " \n")
		if strings.Trim(content, ",;\t \"") != "" && content[0] != '#' && !strings.HasPrefix(strings.ToLower(content), "sep=") {
			lines = append(lines, content)
		}
	}
	if len(lines) == 0 {
		return "", errors.New("the stored edge list is empty")
	}
	layout, lines := findFirstLayout(lines)
	g := &graphfile.Graph{}
	for _, line := range lines {
		e, err := layout.edge(line)
		if err != nil {
			return "", err
		}
		g.Edges = append(g.Edges, e)
	}
	data, err := json.Marshal(frozen.Reading{Graph: g, LettersOnly: true})
	return string(data), err
}

func firstSeparator(line string) rune {
	bare := firstBracketed.ReplaceAllString(line, "")
	for _, separator := range "\t;," {
		if strings.ContainsRune(bare, separator) {
			return separator
		}
	}
	return 0
}

// findFirstLayout looks for a header, and returns the lines after it.
func findFirstLayout(lines []string) (firstLayout, []string) {
	const headerReach = 5
	for i, line := range lines[:min(len(lines), headerReach)] {
		l := firstLayout{separator: firstSeparator(line)}
		fields := l.split(line)
		column := func(names ...string) int {
			return slices.IndexFunc(fields, func(f string) bool { return slices.Contains(names, firstFiller.Replace(strings.ToLower(f))) })
		}
		l.source, l.target = column("source", "from", "src"), column("target", "to", "dst")
		if l.source < 0 && i+1 < len(lines) && strings.Trim(lines[i+1], "0123456789.,;\t \"") == "" {
			l.source, l.target = column("node1", "nodea", "u", "i"), column("node2", "nodeb", "v", "j")
		}
		if l.source >= 0 && l.target >= 0 {
			l.weight, l.alpha = column("weight"), column("alpha", "α")
			return l, lines[i+1:]
		}
	}
	return firstLayout{firstSeparator(lines[0]), 0, 1, 2, -1}, lines
}

func (l firstLayout) split(line string) (fields []string) {
	switch {
	case l.separator == 0:
		line, _, _ = strings.Cut(line, " #")
		fields = firstField.FindAllString(line, -1)
	case !strings.Contains(line, `"`):
		fields = strings.Split(line, string(l.separator))
	default:
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.TrimLeadingSpace = l.separator, l.separator != '\t'
		var err error
		if fields, err = reader.Read(); err != nil {
			return nil
		}
	}
	for i, f := range fields {
		fields[i] = strings.Trim(f, ` "`)
	}
	return fields
}

func (l firstLayout) edge(line string) (e graphfile.Edge, err error) {
	dictionary := firstDictionary.FindString(line)
	fields := l.split(strings.TrimSuffix(line, dictionary))
	cell := func(column int) string {
		if column < 0 || column >= len(fields) {
			return ""
		}
		return fields[column]
	}
	values := map[string]string{"weight": cell(l.weight), "alpha": cell(l.alpha)}
	for _, found := range firstAttribute.FindAllStringSubmatch(dictionary, -1) {
		values[found[1]] = found[2]
	}
	decimal := func(text string) (float64, error) { return number.Float(strings.ReplaceAll(text, ",", ".")) }
	e.Ends = [2]string{cell(l.source), cell(l.target)}
	if e.Weight, err = decimal(cmp.Or(values["weight"], "1")); err == nil && values["alpha"] != "" {
		e.Alpha = new(float64)
		*e.Alpha, err = decimal(values["alpha"])
	}
	return e, err
}
