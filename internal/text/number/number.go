// Package number reads, writes and lists numbers. It reads them as people type
// them, and refuses the spellings that mean different things in different countries.
package number

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimal   = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	withComma = regexp.MustCompile(`^[+-]?[\d.]+,[\d,.]+([eE][+-]?\d+)?$`)
	thousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.,]\d{3})+$`)
	tidy      = strings.NewReplacer("−", "-", "_", "")
)

// Float reads a finite decimal number, a fraction such as 1/4, or a percentage.
func Float(text string) (float64, error) {
	clean := strings.TrimSpace(tidy.Replace(text))
	if withComma.MatchString(clean) {
		return 0, fmt.Errorf("%q has a comma in it: write decimals with a point, and no thousands separator", text)
	}
	top, bottom, isFraction := strings.Cut(clean, "/")
	if !isFraction {
		bottom = "1"
		if percent, ok := strings.CutSuffix(clean, "%"); ok {
			top, bottom = percent, "100"
		}
	}
	value := plain(top) / plain(bottom)
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("expected a number, found %q", text)
	}
	return value, nil
}

// plain returns NaN for anything but a decimal number within range.
func plain(text string) float64 {
	text = strings.TrimSpace(text)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !decimal.MatchString(text) {
		return math.NaN()
	}
	return value
}

// Int reads a whole number, which may be written 12.0 or 1e3. Leading zeros do not make it octal.
func Int(text string) (int, error) {
	clean := strings.TrimSpace(tidy.Replace(text))
	if whole, err := strconv.Atoi(clean); err == nil {
		return whole, nil
	}
	if MayGroupThousands(clean) {
		return 0, fmt.Errorf("%q could have a decimal mark or a thousands separator: write the digits alone", text)
	}
	value, err := Float(text)
	switch {
	case err != nil:
		return 0, err
	case value != math.Trunc(value):
		return 0, fmt.Errorf("expected a whole number, found %q", text)
	case math.Abs(value) > 1<<53:
		return 0, fmt.Errorf("%s is too large", text)
	}
	return int(value), nil
}

// MayGroupThousands reports whether text, like 1,500 or 1.500, reads both as a
// decimal and as a whole number with its digits grouped.
func MayGroupThousands(text string) bool { return thousands.MatchString(text) }

// WithPoint rewrites a number whose decimal mark is known with a point, and refuses the other mark.
func WithPoint(text string, decimalComma bool) (string, error) {
	mark, other := ".", ","
	if decimalComma {
		mark, other = other, mark
	}
	if strings.Contains(text, other) {
		return "", fmt.Errorf("%q is ambiguous where the decimal mark is %q: write it without %q", text, mark, other)
	}
	return strings.ReplaceAll(text, mark, "."), nil
}
