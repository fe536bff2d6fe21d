package results

import (
	"regexp"
	"slices"
	"strings"
)

// This file reads counts that come as rows: CSV, the table that simulate prints, and lists of pairs.

const rowsHint = `each row has an outcome and its count, such as 0101,498; or give JSON, such as {"0101": 498}`

var (
	// simulateTitle opens the table of simulate, whose rows end at the next empty line.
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
	return p.rows()
}

// line returns the next line that is no comment, and whether an empty one came before it.
func (p *parser) line() (line value, afterGap bool) {
	start := p.at
	p.peek()
	text, _, _ := strings.Cut(p.text[p.at:], "\n")
	line = value{kind: quoted, at: p.at, text: strings.TrimSpace(text)}
	p.at += int32(len(text))
	return line, strings.Count(p.text[start:line.at], "\n") > 1
}

// cells splits a line at the separator, or else at spaces.
func cells(line value, separator string) []value {
	texts := strings.Fields(line.text)
	if separator != "" {
		texts = strings.Split(line.text, separator)
	}
	row := make([]value, len(texts))
	for i, text := range texts {
		row[i] = value{kind: quoted, at: line.at, text: strings.Trim(text, `"'= `+"\t")}
	}
	return row
}

func isOutcome(text string) bool {
	return isBits(strings.TrimPrefix(text, "0b")) || isHex(text) || isDecimal(text)
}

// rows reads lines as a map from outcomes to counts, or as single shots if they have one column.
func (p *parser) rows() (value, error) {
	root, counts := value{kind: object}, value{kind: object, at: p.at}
	put := func(key string, v value) { root.items = append(root.items, value{kind: quoted, text: key}, v) }
	line, _ := p.line()
	title := simulateTitle.FindStringSubmatch(line.text)
	if title != nil {
		put("shots", value{at: line.at, text: title[1]})
		line, _ = p.line()
	} else if strings.HasPrefix(line.text, "Exact, on the ") {
		return root, p.fault("add --shots to simulate", "these are exact probabilities, and not counts")
	}
	ours := slices.Equal(strings.Fields(line.text), []string{"outcome", "count", "frequency"})
	if ours {
		put("bit_order", value{kind: quoted, text: Left})
	}
	separator := ""
	for _, candidate := range []string{":", ",", ";", "\t"} {
		if strings.Contains(line.text, candidate) && !ours {
			separator = candidate
		}
	}
	header := cells(line, separator)
	outcome, weight, named := columnsOf(header)
	if !named && len(header) > 2 {
		return root, p.errorAt(line.at, rowsHint, "expected two columns, or a header that names the outcome and the count")
	}
	if named || !isOutcome(header[outcome].text) {
		if line, _ = p.line(); line.text == "" {
			return root, p.errorAt(header[0].at, rowsHint, "expected rows of counts")
		}
	}
	if len(header) == 1 {
		counts.kind = list
	}
	for afterGap := false; line.text != ""; line, afterGap = p.line() {
		row := cells(line, separator)
		switch {
		case ours && strings.HasPrefix(line.text, "These are the likeliest"):
			return root, p.errorAt(line.at, "add --json to simulate", "the table leaves out some of its outcomes")
		case ours && afterGap && !isOutcome(row[0].text):
			continue
		case len(counts.items) >= maxValues:
			return root, p.errorAt(line.at, "save counts in place of single shots", "the file has more values than the limit of %d", maxValues)
		case len(row) != len(header) && (!ours || len(row) < 2):
			return root, p.errorAt(line.at, rowsHint, "this row has %d columns, and the first has %d", len(row), len(header))
		}
		if counts.items = append(counts.items, row[outcome]); counts.kind == object {
			counts.items = append(counts.items, row[weight])
		}
	}
	if counts.kind == list {
		return counts, nil
	}
	put("counts", counts)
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
