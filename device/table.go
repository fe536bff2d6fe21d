package device

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/number"
)

// table is a CSV file as a spreadsheet saves it: with any usual separator and either
// decimal mark, with a title above its header, and with empty rows.
type table struct {
	name         string
	header       row
	rows         []row
	decimalComma bool
}

type row struct {
	line  int
	cells []string
}

var (
	// tableHeader finds the line of column names: one with the cell "Qubit" and, unlike YAML, no colon.
	tableHeader = regexp.MustCompile(`(?im)^(?:[^#:\n]*([,;\t|]))?[" \x{a0}]*qubit[" \x{a0}]*(?:([,;\t|])[^:\n]*)?$`)
	// belowOne shows the decimal mark, since no group of thousands follows a lone 0.
	belowOne = regexp.MustCompile(`^0([.,])\d`)
)

// findHeader returns where the header starts, and its separator, or 0 if there is none.
func findHeader(text string) (start int, separator rune) {
	const searched = 1 << 16
	for _, at := range tableHeader.FindAllStringSubmatchIndex(text[:min(len(text), searched)], -1) {
		if mark := max(at[2], at[4]); mark >= 0 {
			return at[0], rune(text[mark])
		}
	}
	return 0, 0
}

func readTable(name, text string) (*table, error) {
	if err := checkValues(name, text, ",;\t|\n"); err != nil {
		return nil, err
	}
	start, separator := findHeader(text)
	above := strings.Count(text[:start], "\n")
	reader := csv.NewReader(strings.NewReader(text[start:]))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	t := &table{name: name}
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, &diag.Error{File: name, Line: above + fault.Line, Msg: "this is not valid CSV: " + fault.Err.Error()}
		}
		line, _ := reader.FieldPos(0)
		if err := t.add(row{above + line, cells}); err != nil {
			return nil, err
		}
	}
	t.decimalComma = t.decimalMark() == ","
	return t, nil
}

func (t *table) add(r row) error {
	for i, cell := range r.cells {
		r.cells[i] = strings.TrimSpace(width.Fold.String(cell))
	}
	filled := func(cell string) bool { return cell != "" }
	switch columns := len(t.header.cells); {
	case !slices.ContainsFunc(r.cells, filled), strings.HasPrefix(r.cells[0], "#"):
	case columns == 0:
		t.header = r
	case len(r.cells) > columns && slices.ContainsFunc(r.cells[columns:], filled):
		return t.errorf(r, "this row has %d cells, and the header %d: quote the cells that hold the separator", len(r.cells), columns)
	default:
		t.rows = append(t.rows, r)
	}
	return nil
}

func (t *table) decimalMark() string {
	for _, r := range t.rows {
		for _, cell := range r.cells {
			if found := belowOne.FindStringSubmatch(cell); found != nil {
				return found[1]
			}
		}
	}
	return "."
}

func (t *table) errorf(r row, format string, args ...any) error {
	return &diag.Error{File: t.name, Line: r.line, Msg: fmt.Sprintf(format, args...)}
}

var noValue = []string{"", "-", "n/a", "#n/a", "na", "nan", "none", "null", "undefined"}

func isBlank(cell string) bool { return slices.Contains(noValue, strings.ToLower(cell)) }

// number reads a figure. It refuses the mark that is not the file's decimal one, since
// 1,560 and 1.560 each mean two things.
func (t *table) number(cell string) (float64, error) {
	if isBlank(cell) {
		return missing, nil
	}
	pointed, err := number.WithPoint(cell, t.decimalComma)
	if err != nil {
		return 0, err
	}
	digits, percent := strings.CutSuffix(pointed, "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%q is not a number", cell)
	}
	if percent {
		value /= 100
	}
	return value, nil
}
