// Package display makes values fit to stand in a message.
package display

import (
	"fmt"
	"math"
	"strings"
	"unicode"
)

// Printable replaces control characters and line separators with spaces, so that
// text from a user's file stays on its line in a terminal or a comment.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return ' '
		}
		return r
	}, text)
}

// Bytes writes a number of bytes for people.
func Bytes(bytes float64) string {
	for _, unit := range []string{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"} {
		if bytes < 1024 {
			return fmt.Sprintf("%.4g %s", float64(int(bytes*10+0.5))/10, unit)
		}
		bytes /= 1024
	}
	return "more than 1024 EiB"
}

// UpperBound writes a bound to two digits, rounded up so that it stays one.
func UpperBound(bound float64) string {
	if bound <= 0 {
		return "0"
	}
	unit := math.Pow(10, math.Floor(math.Log10(bound))-1)
	return fmt.Sprintf("%.2g", math.Ceil(bound/unit)*unit)
}
