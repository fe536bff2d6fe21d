package graphfile

import (
	"slices"
	"strconv"
	"strings"
)

// marketReader reads a Matrix Market file: a banner, the size, and an entry a line.
type marketReader struct {
	*builder
	// dense says that entries have no indexes, general that both triangles are
	// stored, and skew that the diagonal is not.
	dense, general, skew bool
	// values is the number of fields that an entry's value takes.
	values int

	size, promised, entries int
	// row and column are the place of a dense matrix's next entry.
	row, column int
}

func (b *builder) readMatrixMarket(text string) error {
	r := marketReader{builder: b}
	banner, line := false, 0
	for content := range strings.Lines(text) {
		line++
		var err error
		switch fields := strings.Fields(content); {
		case len(fields) == 0 || banner && fields[0][0] == '%':
		case !banner:
			banner, err = true, r.readBanner(line, strings.Fields(strings.ToLower(strings.TrimLeft(content, "% \t"))))
		case r.size == 0:
			err = r.readSize(line, fields)
		default:
			err = r.readEntry(line, fields)
		}
		if err != nil {
			return err
		}
	}
	if r.entries != r.promised {
		return failAt(line, "", "the file promises %d entries, and has %d", r.promised, r.entries)
	}
	b.finishMatrix()
	return nil
}

func (r *marketReader) readBanner(line int, words []string) error {
	const example = "the first line is as in %%MatrixMarket matrix coordinate real symmetric"
	if len(words) != 5 || words[1] != "matrix" {
		return failAt(line, example, "this is not the banner of a matrix")
	}
	layout, field, symmetry := words[2], words[3], words[4]
	values, known := map[string]int{"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}[field]
	known = known && (layout == "coordinate" || layout == "array" && values > 0)
	if !known || !slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, symmetry) {
		return failAt(line, example, "a matrix of the kind %.60q is not known", strings.Join(words[2:], " "))
	}
	r.dense, r.general, r.skew, r.values = layout == "array", symmetry == "general", symmetry == "skew-symmetric", values
	if (field == "complex" || r.skew) && !r.ignoresWeights() {
		return failAt(line, "to take each entry that is not 0 as an edge, write weight: none", "the entries of a %s %s matrix are not weights", field, symmetry)
	}
	return nil
}

func (r *marketReader) readSize(line int, fields []string) error {
	sizes, ok := wholeNumbers(fields)
	if !ok || r.dense != (len(sizes) == 2) || len(sizes) < 2 || len(sizes) > 3 || sizes[0] < 1 {
		return failAt(line, "", "expected the matrix's rows and columns, and for coordinates the number of entries")
	}
	if r.size = sizes[0]; sizes[1] != r.size {
		return failAt(line, "", "the matrix is %d by %d, and an adjacency matrix is square", r.size, sizes[1])
	}
	switch r.row = r.firstRow(); {
	case !r.dense:
		r.promised = sizes[2]
	case r.general:
		r.promised = r.size * r.size
	default:
		r.promised = (r.size - r.row) * (r.size - r.row + 1) / 2
	}
	return r.positions(r.size)
}

// firstRow returns where a dense matrix's present column starts.
func (r *marketReader) firstRow() int {
	switch {
	case r.general:
		return 0
	case r.skew:
		return r.column + 1
	}
	return r.column
}

func (r *marketReader) readEntry(line int, fields []string) error {
	if r.entries++; r.entries > r.promised {
		return failAt(line, "", "the file has more than the %d entries that it promises", r.promised)
	}
	row, column := r.row, r.column
	if !r.dense {
		place, ok := wholeNumbers(fields[:min(2, len(fields))])
		if !ok || len(place) < 2 || slices.Min(place) < 1 || slices.Max(place) > r.size {
			return failAt(line, "", "expected a row and a column from 1 to %d", r.size)
		}
		row, column, fields = place[0]-1, place[1]-1, fields[2:]
	} else if r.row++; r.row == r.size {
		r.column++
		r.row = r.firstRow()
	}
	if len(fields) != r.values {
		return failAt(line, "", "this entry's value has %d fields, and the banner asks for %d", len(fields), r.values)
	}
	value := "1"
	for _, part := range fields {
		if value = part; !isZero(part) {
			break
		}
	}
	return r.entry(line, row, column, value, r.general)
}

func wholeNumbers(fields []string) ([]int, bool) {
	numbers := make([]int, len(fields))
	for i, f := range fields {
		var err error
		if numbers[i], err = strconv.Atoi(f); err != nil {
			return nil, false
		}
	}
	return numbers, true
}
