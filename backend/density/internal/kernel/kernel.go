// Package kernel holds the inner loops of the density engine.
//
// They work on lines of eight numbers, one cache line each, and treat all eight
// alike. Offsets count numbers, and the caller answers for their range. Each
// loop has a twin in AVX2 assembly, which runs where the processor allows and
// the build tag purego is absent.
package kernel

const (
	// LaneBits is the number of index bits that lie within a line.
	LaneBits = 3
	// Lanes is the length of a line.
	Lanes = 1 << LaneBits
	// GroupRows is the number of rows in each group of a Rows.
	GroupRows = 4
)

type line = [Lanes]float64

// Rows is a sparse or dense matrix, as groups of rows that share their columns.
type Rows struct {
	// Inputs holds the offsets of the lines that are read.
	Inputs []int32
	// Outputs holds the offset of each row of each group.
	Outputs []int32
	// Counts holds the number of columns of each group.
	Counts []int32
	// Columns holds, for each column of each group, Lanes times its place in Inputs.
	Columns []int32
	// Weights holds GroupRows entries for each of Columns.
	Weights []float64
}

// Route ties a line of a tile to its place in the state.
type Route struct {
	Tile, State int
	// Ahead is a place in the state that will soon be wanted.
	Ahead int
}

// Kernels is one implementation of the loops. None takes an empty list of bases or routes.
type Kernels struct {
	// Pair applies a 2×2 matrix to the lines at the offsets a and b from each base.
	Pair func(tile []float64, bases []int32, a, b int, m *[4]float64)
	// Rows applies a matrix at each base. The buffer must hold a line for each input.
	Rows func(tile []float64, bases []int32, m *Rows, buffer []float64)
	// Gather fills lines of the tile from numbers at the offsets lanes in the state.
	Gather func(tile, state []float64, routes []Route, lanes *[Lanes]int)
	// Scatter is the reverse of Gather.
	Scatter func(tile, state []float64, routes []Route, lanes *[Lanes]int)
}

// Plain is the implementation in Go.
var Plain = Kernels{Pair: pair, Rows: rows, Gather: gather, Scatter: scatter}

func pair(tile []float64, bases []int32, a, b int, m *[4]float64) {
	m0, m1, m2, m3 := m[0], m[1], m[2], m[3]
	for _, base := range bases {
		first, second := (*line)(tile[int(base)+a:]), (*line)(tile[int(base)+b:])
		for i := range Lanes {
			x, y := first[i], second[i]
			first[i], second[i] = m0*x+m1*y, m2*x+m3*y
		}
	}
}

func rows(tile []float64, bases []int32, m *Rows, buffer []float64) {
	for _, base := range bases {
		for i, offset := range m.Inputs {
			*(*line)(buffer[i*Lanes:]) = line(tile[base+offset:])
		}
		columns, weights := m.Columns, m.Weights
		for group, count := range m.Counts {
			for row, offset := range m.Outputs[group*GroupRows:][:GroupRows] {
				var s0, s1, s2, s3, s4, s5, s6, s7 float64
				for i, column := range columns[:count] {
					w, x := weights[i*GroupRows+row], (*line)(buffer[column:])
					s0, s1, s2, s3 = s0+w*x[0], s1+w*x[1], s2+w*x[2], s3+w*x[3]
					s4, s5, s6, s7 = s4+w*x[4], s5+w*x[5], s6+w*x[6], s7+w*x[7]
				}
				*(*line)(tile[base+offset:]) = line{s0, s1, s2, s3, s4, s5, s6, s7}
			}
			columns, weights = columns[count:], weights[count*GroupRows:]
		}
	}
}

func gather(tile, state []float64, routes []Route, lanes *[Lanes]int) {
	for _, r := range routes {
		to := (*line)(tile[r.Tile:])
		for i, offset := range lanes {
			to[i] = state[r.State+offset]
		}
	}
}

func scatter(tile, state []float64, routes []Route, lanes *[Lanes]int) {
	for _, r := range routes {
		from := (*line)(tile[r.Tile:])
		for i, offset := range lanes {
			state[r.State+offset] = from[i]
		}
	}
}
