package tensor

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/internal/sys/parallel"
)

// classes speeds up Project for the group of all permutations, whose orbits are
// the multisets of digits. The tensor is read as a matrix, and the multisets of a
// row's digits and a column's settle the orbit, so memory is read in order.
type classes struct {
	rows    [][]int // the rows of each class
	columns []int32 // the class of each column
	sizes   []int   // the number of columns in each class
	// orbits has, for each class of rows and of columns, the orbit's lowest index.
	orbits [][]int
}

// classes returns nil if the tables would not be much smaller than the tensor.
func (t *Tensor) classes() *classes {
	const leastSaving = 32
	split := t.Nodes / 2
	rowClasses, rowDigits := multisets(split, t.Base)
	columns, columnDigits := multisets(t.Nodes-split, t.Base)
	if len(rowDigits)*len(columnDigits)*leastSaving > len(t.Data) {
		return nil
	}
	c := &classes{rows: make([][]int, len(rowDigits)), columns: columns, sizes: make([]int, len(columnDigits))}
	for row, class := range rowClasses {
		c.rows[class] = append(c.rows[class], row)
	}
	for _, class := range columns {
		c.sizes[class]++
	}
	for _, high := range rowDigits {
		orbits := make([]int, len(columnDigits))
		for i, low := range columnDigits {
			orbits[i] = lowestIndex(slices.Concat(high, low), t.Base)
		}
		c.orbits = append(c.orbits, orbits)
	}
	return c
}

// multisets numbers the multisets of count digits. It returns the number for each
// index, and the digits for each number.
func multisets(count, base int) (class []int32, members [][]int) {
	class = make([]int32, Power(base, count))
	digits := make([]int, count)
	for index := range class {
		for i, rest := 0, index; i < count; i, rest = i+1, rest/base {
			digits[i] = rest % base
		}
		if lowest := lowestIndex(digits, base); lowest < index {
			class[index] = class[lowest]
		} else {
			class[index], members = int32(len(members)), append(members, slices.Clone(digits))
		}
	}
	return class, members
}

// lowestIndex sorts the digits and returns the index that they then spell.
func lowestIndex(digits []int, base int) int {
	slices.Sort(digits)
	index := 0
	for _, digit := range digits {
		index = index*base + digit
	}
	return index
}

func (c *classes) project(ctx context.Context, t *Tensor, keep Part) (float64, error) {
	means, err := c.means(ctx, t)
	if err != nil {
		return 0, err
	}
	width := len(c.columns)
	squares := make([]float64, len(c.rows))
	err = parallel.For(ctx, t.Threads, len(c.rows), func(_, class int) {
		mean, deviation := make([]float64, width), make([]float64, width)
		for i, column := range c.columns {
			mean[i] = means[c.orbits[class][column]]
		}
		for _, row := range c.rows[class] {
			x := t.Data[row*width:][:width]
			floats.AddScaledTo(deviation, x, -1, mean)
			squares[class] += floats.Dot(deviation, deviation)
			switch keep {
			case Average:
				copy(x, mean)
			case Deviation:
				copy(x, deviation)
			}
		}
	})
	return math.Sqrt(floats.Sum(squares)), err
}

// means returns the mean of each orbit, by its lowest index.
func (c *classes) means(ctx context.Context, t *Tensor) (map[int]float64, error) {
	width := len(c.columns)
	shifts := make([][]float64, len(c.rows))
	err := parallel.For(ctx, t.Threads, len(c.rows), func(_, class int) {
		first, sum := make([]float64, width), make([]float64, width)
		for i, column := range c.columns {
			first[i] = t.Data[c.orbits[class][column]]
		}
		for _, row := range c.rows[class] {
			for i, v := range t.Data[row*width:][:width] {
				sum[i] += v - first[i]
			}
		}
		shifts[class] = make([]float64, len(c.sizes))
		for i, column := range c.columns {
			shifts[class][column] += sum[i]
		}
	})
	if err != nil {
		return nil, err
	}
	means, sizes := map[int]float64{}, map[int]int{}
	for class, orbits := range c.orbits {
		for column, orbit := range orbits {
			means[orbit] += shifts[class][column]
			sizes[orbit] += len(c.rows[class]) * c.sizes[column]
		}
	}
	for orbit, size := range sizes {
		means[orbit] = t.Data[orbit] + means[orbit]/float64(size)
	}
	return means, nil
}
