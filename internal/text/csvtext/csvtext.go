// Package csvtext makes cells for encoding/csv that spreadsheets show as they are meant.
package csvtext

import (
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
)

// Text returns a cell for text from a user. It stays on one line, and an
// apostrophe goes before anything that a spreadsheet would take for a formula.
func Text(text string) string {
	text = diag.Printable(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}

// Number returns the shortest cell that reads back as the value, and never -0.
func Number(value float64) string {
	if value == 0 {
		return "0"
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}
