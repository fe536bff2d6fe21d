// Package kernel holds the inner loops of the density engine.
//
// They work on lines of eight numbers, one cache line each, and treat all eight
// alike. Offsets count numbers, and the caller answers for their range. Each
// loop has a twin in AVX2 or AVX-512 assembly, which runs where the processor allows and
// the build tag purego is absent.
package kernel

import "math/bits"

const (
	// LaneBits is the number of index bits that lie within a line.
	LaneBits = 3
	// Lanes is the length of a line.
	Lanes = 1 << LaneBits
	// GroupRows is the number of rows in each group of a Rows.
	GroupRows = 4
)

type line = [Lanes]float64

// Pair is a 2×2 matrix on the lines at two offsets.
type Pair struct {
	A, B   int32
	Matrix [4]float64
}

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
	// Ahead is the State of a line to ask for in the next slice.
	Ahead int
}

// Routing ties lines of a tile to the state. A number's place there is the exclusive
// or of an origin, its route's State, and the entry of Lanes for each bit of its lane.
type Routing struct {
	// Routes starts at the place 0. If the place 1 follows, all come in such twos.
	Routes []Route
	Lanes  [LaneBits]int
}

type (
	gatherLoop  = func(tile, state []float64, origin int, r *Routing, next int)
	scatterLoop = func(tile, state []float64, origin int, r *Routing)
)

// A tag names the letters of a line. Its lowest bits are the digits of the qubits that reach
// into the lanes. Each other qubit has a bit from LowTags on, and one as far from HighTags.
const (
	Letters  = 1 << (2 * LaneBits)
	LowTags  = 8
	HighTags = 36
)

// Signs gives each line factors that depend on its letters.
type Signs struct {
	// Tags holds a tag for each base.
	Tags []uint64
	// Factors is indexed by a tag's lowest bits, and by its other Y letters modulo 4.
	Factors *[Letters][4]line
}

// Kernels is one implementation of the loops. None takes an empty list of bases, pairs or routes.
type Kernels struct {
	// Pairs applies each pair at each base.
	Pairs func(tile []float64, bases []int32, list []Pair)
	// Rows applies a matrix at each base. The buffer must hold a line for each input.
	Rows func(tile []float64, bases []int32, m *Rows, buffer []float64)
	// Signs multiplies the line at each base by its factors. The bits of shared count as set in every tag.
	Signs func(tile []float64, bases []int32, s *Signs, shared uint64)
	// Gather copies from the state to the tile, and may ask memory for what lies at the origin next.
	Gather gatherLoop
	// Scatter copies back.
	Scatter scatterLoop
}

// Plain is the implementation in Go.
var Plain = Kernels{Pairs: pairs, Rows: rows, Signs: signs, Gather: gather, Scatter: scatter}

// Best returns the fastest implementation that this processor runs.
func Best() Kernels {
	all := append([]Kernels{Plain}, assembled()...)
	return all[len(all)-1]
}

func pairs(tile []float64, bases []int32, list []Pair) {
	for _, p := range list {
		m0, m1, m2, m3 := p.Matrix[0], p.Matrix[1], p.Matrix[2], p.Matrix[3]
		for _, base := range bases {
			first, second := (*line)(tile[base+p.A:]), (*line)(tile[base+p.B:])
			for i := range Lanes {
				x, y := first[i], second[i]
				first[i], second[i] = m0*x+m1*y, m2*x+m3*y
			}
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

func signs(tile []float64, bases []int32, s *Signs, shared uint64) {
	for i, base := range bases {
		tag := shared | s.Tags[i]
		ys, x := bits.OnesCount64(tag>>HighTags&^(tag>>LowTags)), (*line)(tile[base:])
		for lane, factor := range &s.Factors[tag%Letters][ys%4] {
			x[lane] *= factor
		}
	}
}

func (r *Routing) places(origin int) [Lanes]int {
	a, b, c := r.Lanes[0], r.Lanes[1], origin^r.Lanes[2]
	return [Lanes]int{origin, origin ^ a, origin ^ b, origin ^ a ^ b, c, c ^ a, c ^ b, c ^ a ^ b}
}

func gather(tile, state []float64, origin int, r *Routing, _ int) {
	places := r.places(origin)
	for _, route := range r.Routes {
		to := (*line)(tile[route.Tile:])
		for i, place := range &places {
			to[i] = state[route.State^place]
		}
	}
}

func scatter(tile, state []float64, origin int, r *Routing) {
	places := r.places(origin)
	for _, route := range r.Routes {
		from := (*line)(tile[route.Tile:])
		for i, place := range &places {
			state[route.State^place] = from[i]
		}
	}
}
