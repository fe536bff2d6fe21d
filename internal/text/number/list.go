package number

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

func longList(limit int) error { return fmt.Errorf("the list is longer than the limit of %d", limit) }

// AppendWholes adds a list such as 1,4..6,10..100:10 to values. A range includes
// both ends, and may have a stride after a colon. There are at most limit values in all.
func AppendWholes[T int | uint64](values []T, list string, limit int) ([]T, error) {
	for item := range strings.SplitSeq(list, ",") {
		first, last, stride, err := readRange(item, whole[T])
		if err != nil {
			return nil, err
		}
		stride = cmp.Or(stride, 1)
		further := (last - first) / stride
		if further >= T(limit-len(values)) {
			return nil, longList(limit)
		}
		for i := T(0); i <= further; i++ {
			values = append(values, first+i*stride)
		}
	}
	return values, nil
}

// AppendProbabilities is AppendWholes for numbers from 0 to 1, whose ranges need a stride.
func AppendProbabilities(values []float64, list string, limit int) ([]float64, error) {
	for item := range strings.SplitSeq(list, ",") {
		first, last, stride, err := readRange(item, probability)
		if err != nil {
			return nil, err
		}
		if stride == 0 && last > first {
			return nil, fmt.Errorf("the range %q needs a stride, as in 0.1..0.9:0.2", item)
		}
		const slack = 1e-9 // keeps an end that rounding would drop
		further := math.Floor((last-first)/cmp.Or(stride, 1) + slack)
		if further >= float64(limit-len(values)) {
			return nil, longList(limit)
		}
		values = append(values, first)
		for i := 1.0; i <= further; i++ {
			// Rounding to 15 digits makes 0.1 + 0.2 the 0.3 that a user would type.
			value, _ := strconv.ParseFloat(strconv.FormatFloat(first+i*stride, 'g', 15, 64), 64)
			values = append(values, min(value, last))
		}
	}
	return values, nil
}

// readRange reads N, N..M or N..M:S. A stride that is not given is 0.
func readRange[T cmp.Ordered](item string, read func(string) (T, error)) (first, last, stride T, err error) {
	var zero T
	from, rest, isRange := strings.Cut(item, "..")
	if first, err = read(from); err != nil || !isRange {
		return first, first, zero, err
	}
	to, by, hasStride := strings.Cut(rest, ":")
	if last, err = read(to); err == nil && hasStride {
		stride, err = read(by)
	}
	switch {
	case strings.HasPrefix(to, "."):
		err = fmt.Errorf("the range %q has three dots: write two, and 0.5 for .5", item)
	case err != nil:
	case last < first:
		err = fmt.Errorf("the range %q ends before it starts", item)
	case hasStride && stride == zero:
		err = errors.New("a stride is above 0")
	}
	return first, last, stride, err
}

func whole[T int | uint64](text string) (T, error) {
	if large, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64); err == nil && T(large) >= 0 {
		return T(large), nil
	}
	value, err := Int(text)
	if err == nil && value < 0 {
		err = fmt.Errorf("%d is negative", value)
	}
	if err != nil {
		return 0, fmt.Errorf("%w; a list is written 1,2,5 or 0..9 or 10..100:10", err)
	}
	return T(value), nil
}

func probability(text string) (float64, error) {
	value, err := Float(text)
	if err == nil && (value < 0 || value > 1) {
		err = fmt.Errorf("%g is outside [0, 1]; decimals take a point, and commas separate values", value)
	}
	return math.Abs(value), err
}
