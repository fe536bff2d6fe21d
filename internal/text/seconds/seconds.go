// Package seconds reads and writes times with their units.
package seconds

import (
	"strconv"
	"strings"
)

// perSecond is keyed by lower-case names. Both the micro sign and the letter mu occur.
var perSecond = map[string]float64{"s": 1, "ms": 1e3, "us": 1e6, "\u00b5s": 1e6, "\u03bcs": 1e6, "ns": 1e9}

// From converts a time in the named unit (s, ms, us, µs or ns, in either case) to seconds.
func From(value float64, unit string) (seconds float64, known bool) {
	scale, known := perSecond[strings.ToLower(strings.TrimSpace(unit))]
	if !known {
		return 0, false
	}
	return value / scale, true
}

// Format writes a time to three figures, in the largest unit that keeps it at 1 or more.
func Format(seconds float64) string {
	for _, unit := range []string{"s", "ms", "\u00b5s", "ns"} {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(seconds*perSecond[unit], 'g', 3, 64), 64)
		if rounded >= 1 || unit == "ns" {
			return strconv.FormatFloat(rounded, 'f', -1, 64) + " " + unit
		}
	}
	return ""
}
