package results

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// This file reads counts that come as rows: CSV, the table that simulate prints, and lists of pairs.

const rowsHint = `each row has an outcome and its count, such as 0101,498; or give JSON, such as {"0101": 498}`

var (
	// simulateTitle opens the table of simulate.
	simulateTitle = regexp.MustCompile(`^(\d+) shots?, on the \S+ backend\.$`)
	literalStart  = regexp.MustCompile(`^[\w.]*\s*[{[(]`)
	outcomeNames  = []string{"outcome", "outcomes", "bitstring", "bitstrings", "bits", "state", "key"}
	weightNames   = []string{"count", "counts", "shots", "frequency", "probability"}
)

// parse returns the file's values, whether it is a literal or lines of text.
func parse(s source) (value, error) {
	p := &parser{source: s}
	if p.peek() == 0 || literalStart.MatchString(s.text[p.at:]) {
		return parseLiteral(s)
	}
	if strings.HasPrefix(s.text[p.at:], "Exact, on the ") {
		return value{}, s.fault("add --shots to simulate", "these are exact probabilities, and not counts")
	}
	return p.rows()
}

// lines returns those that have more than a comment or a rule.
func (p *parser) lines() ([]value, error) {
	var lines []value
	for p.peek() != 0 {
		if len(lines) == maxValues/2 {
			return nil, diag.PastLimit(p.errorAt(p.at, "save counts in place of single shots", "the file has more rows than the limit of %d", maxValues/2))
		}
		text, _, _ := strings.Cut(p.text[p.at:], "\n")
		if strings.Trim(text, ",;-= \t\r") != "" {
			lines = append(lines, value{kind: quoted, at: p.at, text: strings.TrimSpace(text)})
		}
		p.at += int32(len(text))
	}
	return lines, nil
}

// cells splits a line at its separators, or else at spaces, and drops the empty cells at its end.
func cells(line value) []value {
	texts := strings.Fields(line.text)
	for _, separator := range []string{"\t", ";", ",", ":"} {
		if strings.Contains(line.text, separator) {
			texts = strings.Split(strings.TrimRight(line.text, separator), separator)
			break
		}
	}
	row := make([]value, len(texts))
	for i, text := range texts {
		row[i] = value{kind: quoted, at: line.at, text: strings.Trim(text, `"'= `)}
	}
	return row
}

func isOutcome(text string) bool {
	return isBits(strings.TrimPrefix(text, "0b")) || isHex(text) || isDecimal(text)
}

func startsWithCount(line value) bool {
	return isOutcome(cells(line)[0].text) && !simulateTitle.MatchString(line.text)
}

func entry(key string, v value) []value { return []value{{kind: quoted, text: key}, v} }

// rows reads lines as a map from outcomes to counts, or as single shots if they have one column.
func (p *parser) rows() (value, error) {
	lines, err := p.lines()
	if err != nil || len(lines) == 0 {
		return value{}, cmp.Or(err, p.fault(rowsHint, "expected rows of counts"))
	}
	// A title may stand above a header that names its columns, as long as it has no count in it.
	for i := 0; i < len(lines) && !startsWithCount(lines[i]); i++ {
		if strings.Join(strings.Fields(lines[i].text), " ") == "outcome count frequency" {
			return p.ownTable(lines[0], lines[i+1:])
		}
		if _, _, named := columnsOf(cells(lines[i])); named {
			lines = lines[i:]
			break
		}
	}
	header := cells(lines[0])
	outcome, weight, named := columnsOf(header)
	if !named && len(header) > 2 {
		return value{}, p.errorAt(lines[0].at, rowsHint, "expected two columns, or a header that names the outcome and the count")
	}
	if named || !isOutcome(header[outcome].text) {
		lines = lines[1:]
	}
	if len(lines) == 0 {
		return value{}, p.errorAt(header[0].at, rowsHint, "expected rows of counts")
	}
	counts := value{kind: object, at: lines[0].at}
	for _, line := range lines {
		row := cells(line)
		if hasBoth := named && len(row) > max(outcome, weight); len(row) > len(header) || len(row) < len(header) && !hasBoth {
			return value{}, p.errorAt(line.at, rowsHint, "this row has %s, and the first has %d", diag.Count(len(row), "column"), len(header))
		}
		if counts.items = append(counts.items, row[outcome]); len(row) > 1 {
			counts.items = append(counts.items, row[weight])
		}
	}
	switch {
	case len(header) == 1:
		counts.kind = list
		return counts, nil
	case !named && mayBeShots(counts):
		return value{}, p.errorAt(counts.at, "add the header outcome,count; or join each shot's bits", "these rows could be single shots in two columns, or outcomes with their counts")
	}
	return value{kind: object, items: entry("counts", counts)}, nil
}

// mayBeShots reports whether outcomes repeat, and all their counts look like bits.
func mayBeShots(counts value) bool {
	seen := map[string]bool{}
	for outcome, count := range counts.entries {
		if seen[outcome.text] = true; !isBits(count.text) {
			return false
		}
	}
	return len(seen) < len(counts.items)/2
}

// ownTable reads the table of simulate, which has bit 0 leftmost, and remarks below it.
func (p *parser) ownTable(title value, lines []value) (value, error) {
	counts := value{kind: object, at: title.at}
	for _, line := range lines {
		switch row := cells(line); {
		case strings.HasPrefix(line.text, "These are the likeliest"):
			return value{}, p.errorAt(line.at, "add --json to simulate", "the table leaves out some of its outcomes")
		case !isOutcome(row[0].text):
		case len(row) < 2:
			return value{}, p.errorAt(line.at, "", "expected an outcome and its count")
		default:
			counts.items = append(counts.items, row[0], row[1])
		}
	}
	root := value{kind: object, items: slices.Concat(entry("bit_order", value{kind: quoted, text: Left}), entry("counts", counts))}
	if stated := simulateTitle.FindStringSubmatch(title.text); stated != nil {
		root.items = append(root.items, entry("shots", value{at: title.at, text: stated[1]})...)
	}
	return root, nil
}

// columnsOf finds the outcome and its count in a first row, and reports whether that names both.
func columnsOf(header []value) (outcome, weight int, named bool) {
	find := func(names []string) int {
		for _, name := range names {
			if i := slices.IndexFunc(header, func(cell value) bool { return strings.EqualFold(cell.text, name) }); i >= 0 {
				return i
			}
		}
		return -1
	}
	outcome, weight = find(outcomeNames), find(weightNames)
	switch {
	case outcome >= 0 && weight >= 0:
		return outcome, weight, true
	case len(header) == 2 && (outcome == 1 || weight == 0):
		return 1, 0, false
	}
	return 0, 1, false
}

// asPairs returns a list of outcomes with their counts as a map, and whether it is one.
// An item is a pair such as ["001", 5], or a record such as {"outcome": "001", "count": 5}.
func asPairs(v value) (value, bool) {
	counts := value{kind: object, at: v.at}
	for _, item := range v.items {
		outcome, weight := item.either(outcomeNames...), item.either(weightNames...)
		if item.kind == list && len(item.items) == 2 {
			outcome, weight = item.items[0], item.items[1]
		}
		if outcome.kind != quoted && outcome.kind != bitRow || weight.kind != word || !weight.present() {
			return v, false
		}
		counts.items = append(counts.items, outcome, weight)
	}
	return counts, true
}
