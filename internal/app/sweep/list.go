package sweep

import "github.com/qgossip/qgossip/internal/text/number"

// AppendWholes adds a list such as 1,4..6,10..100:10 to one axis of a grid.
func AppendWholes[T int | uint64](values []T, list string) ([]T, error) {
	return number.AppendWholes(values, list, MaxRuns)
}

// AppendProbabilities is AppendWholes for numbers from 0 to 1, whose ranges need a stride.
func AppendProbabilities(values []float64, list string) ([]float64, error) {
	return number.AppendProbabilities(values, list, MaxRuns)
}
