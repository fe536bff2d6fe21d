// Package graphfile reads a network's edges from the text that NetworkX, pandas
// and spreadsheets write: one edge a line, with an optional header.
package graphfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/internal/text/textfile"
)

const maxBytes = 64 << 20

// Row is one edge.
type Row struct {
	Line   int
	Ends   [2]string
	Weight float64
	Alpha  *float64
}

// ReadText returns the text of the file at path, for Parse.
func ReadText(path string) (string, error) { return textfile.Read(path, maxBytes) }

// At places an error, which may be nil, on a line of the file.
func At(path string, line int, err error) error {
	if err == nil {
		return nil
	}
	placed := diag.Error{Msg: err.Error()}
	if detailed, ok := errors.AsType[*diag.Error](err); ok {
		placed = *detailed
	}
	placed.File, placed.Line = path, line
	return &placed
}

type line struct {
	number int
	text   string
}

// Parse is Read for text in memory.
func Parse(path, text string, limit int) ([]Row, error) {
	var lines []line
	count := 0
	for raw := range strings.Lines(text) {
		count++
		content := strings.Trim(strings.ReplaceAll(raw, "\u00a0", " "), " \n")
		if strings.Trim(content, ",;\t \"") == "" || content[0] == '#' || strings.HasPrefix(strings.ToLower(content), "sep=") {
			continue
		}
		if lines = append(lines, line{count, content}); len(lines) > limit+headerReach {
			break
		}
	}
	table, lines := findLayout(lines)
	if len(lines) == 0 {
		return nil, &diag.Error{File: path, Msg: "the file lists no edge"}
	}
	if !table.named && columnName.MatchString(lines[0].text) {
		return nil, &diag.Error{File: path, Line: lines[0].number, Msg: "this header does not name both ends of an edge", Hint: headerHint}
	}
	table.decimalComma = table.separator == ';' || table.separator == '\t' && commaInNumber.MatchString(text)
	if len(lines) > limit {
		return nil, &diag.Error{Kind: fault.TooLarge, File: path, Msg: fmt.Sprintf("the file lists more than the limit of %d edges", limit)}
	}
	rows := make([]Row, len(lines))
	for i, l := range lines {
		var err error
		if rows[i], err = table.row(l); err != nil {
			return nil, At(path, l.number, err)
		}
	}
	if !table.named && hasUnknownHeader(rows) {
		return nil, &diag.Error{File: path, Line: rows[0].Line, Msg: "this line looks like a header, but its names are not known", Hint: headerHint}
	}
	return rows, nil
}

func hasUnknownHeader(rows []Row) bool {
	named := func(r Row) bool { return strings.Trim(r.Ends[0]+r.Ends[1], "0123456789.") != "" }
	return len(rows) > 1 && named(rows[0]) && !slices.ContainsFunc(rows[1:], named)
}

// layout says how a line splits and what each column holds; -1 is a missing column.
type layout struct {
	separator                     rune // 0 for spaces
	source, target, weight, alpha int
	// named says that a header gave the columns, and width how many it has.
	named bool
	width int
	// decimalComma says that the file is from where 1.500 can mean 1500.
	decimalComma bool
}

const (
	headerReach = 5 // a title may stand above the header
	headerHint  = "name the columns source, target, weight and alpha; the last two are optional"
)

var (
	// A NetworkX line may end in a dictionary, and its nodes may be tuples.
	attributes    = regexp.MustCompile(`\{.*\}\s*$`)
	attribute     = regexp.MustCompile(`['"](weight|alpha)['"]\s*:\s*(?:np\.\w+\()?([^,})]+)`)
	spacedField   = regexp.MustCompile(`\([^()]*\)|"[^"]*"|\S+`)
	bracketed     = regexp.MustCompile(`\([^()]*\)|"[^"]*"|\{.*\}`)
	columnName    = regexp.MustCompile(`(?i)(^|[,;\t])[ "]*weight[ "]*($|[,;\t])`)
	commaInNumber = regexp.MustCompile(`\d,\d`)
	headerFiller  = strings.NewReplacer(" ", "", "_", "", "-", "")
)

func separatorOf(text string) rune {
	bare := bracketed.ReplaceAllString(text, "")
	for _, separator := range "\t;," {
		if strings.ContainsRune(bare, separator) {
			return separator
		}
	}
	return 0
}

// findLayout looks for a header, and returns the lines after it.
func findLayout(lines []line) (layout, []line) {
	for i, l := range lines[:min(len(lines), headerReach)] {
		table := layout{separator: separatorOf(l.text), named: true}
		fields, _ := table.split(l.text) // a line that does not split is no header
		column := func(names ...string) int {
			return slices.IndexFunc(fields, func(f string) bool { return slices.Contains(names, headerFiller.Replace(strings.ToLower(f))) })
		}
		table.source, table.target = column("source", "from", "src"), column("target", "to", "dst")
		// Names such as node1 could be nodes, so they count only above numbers.
		if table.source < 0 && i+1 < len(lines) && strings.Trim(lines[i+1].text, "0123456789.,;\t \"") == "" {
			table.source, table.target = column("node1", "nodea", "u", "i"), column("node2", "nodeb", "v", "j")
		}
		if table.source >= 0 && table.target >= 0 {
			table.weight, table.alpha, table.width = column("weight"), column("alpha", "α"), len(fields)
			return table, lines[i+1:]
		}
	}
	table := layout{source: 0, target: 1, weight: 2, alpha: -1, width: 3}
	if len(lines) > 0 {
		table.separator = separatorOf(lines[0].text)
	}
	return table, lines
}

func (t layout) split(text string) ([]string, error) {
	var fields []string
	switch {
	case t.separator == 0:
		text, _, _ = strings.Cut(text, " #")
		fields = spacedField.FindAllString(text, -1)
	case !strings.Contains(text, `"`):
		fields = strings.Split(text, string(t.separator))
	default:
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.TrimLeadingSpace = t.separator, t.separator != '\t'
		var err error
		if fields, err = reader.Read(); err != nil {
			return nil, errors.New("the quotes on this line do not pair up")
		}
	}
	for i, f := range fields {
		fields[i] = strings.Trim(f, ` "`)
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

func (t layout) row(l line) (Row, error) {
	dictionary := attributes.FindString(l.text)
	fields, err := t.split(strings.TrimSuffix(l.text, dictionary))
	if err != nil {
		return Row{}, err
	}
	cell := func(column int) string {
		if column < 0 || column >= len(fields) {
			return ""
		}
		return fields[column]
	}
	row := Row{Line: l.number, Ends: [2]string{cell(t.source), cell(t.target)}, Weight: 1}
	if row.Ends[0] == "" || row.Ends[1] == "" {
		return Row{}, &diag.Error{Msg: "expected the two nodes of an edge", Hint: "write one edge a line, as in 0,1; start a comment with #"}
	}
	if len(fields) > t.width {
		return Row{}, &diag.Error{
			Msg:  fmt.Sprintf("this line has %d fields, more than the %d expected", len(fields), t.width),
			Hint: "write decimals with a point, and " + headerHint,
		}
	}
	values := map[string]string{"weight": cell(t.weight), "alpha": cell(t.alpha)}
	for _, found := range attribute.FindAllStringSubmatch(dictionary, -1) {
		values[found[1]] = found[2]
	}
	if text := values["weight"]; text != "" {
		if row.Weight, err = t.decimal(text); err != nil {
			return Row{}, fmt.Errorf("weight: %w", err)
		}
	}
	if text := values["alpha"]; text != "" {
		alpha, err := t.decimal(text)
		if err != nil {
			return Row{}, fmt.Errorf("alpha: %w", err)
		}
		row.Alpha = &alpha
	}
	return row, nil
}

// decimal also takes a decimal comma, which within one cell can mean nothing
// else unless it could separate thousands.
func (t layout) decimal(text string) (float64, error) {
	if number.MayGroupThousands(text) && (t.decimalComma || strings.Contains(text, ",")) {
		return 0, fmt.Errorf("%q could have a decimal mark or a thousands separator: write 1500, or 1.5", text)
	}
	if pointed, err := number.WithPoint(text, true); err == nil {
		text = pointed
	}
	return number.Float(text)
}
