package tiling

import (
	"cmp"
	"math"
	"slices"

	"github.com/qgossip/qgossip/backend/density/internal/kernel"
	"github.com/qgossip/qgossip/backend/density/internal/transfer"
	"github.com/qgossip/qgossip/internal/text/number"
)

// dust is the size below which an entry of a fused map is rounding error.
const dust = 1e-14

// program is a map in the form that a kernel takes. It works in place on a local
// index, whose low bits are the map's input index.
type program struct {
	// pairs is set when the map falls into 2×2 pieces.
	pairs []kernel.Pair
	// rows holds any other map. Both have local indices in place of offsets.
	rows kernel.Rows
}

// align returns the local bit for each bit of the output index. An output takes
// the place of the input that it most resembles, so that more numbers stay put.
func align(m *transfer.Map) []uint8 {
	inBits, outBits := transfer.Bits(m.In), transfer.Bits(m.Out)
	type match struct {
		in, out, width int
		likeness       float64
	}
	var matches []match
	for o, w := range m.Out {
		for i := range m.In {
			if m.In[i] == w {
				in, out := transfer.Bits(m.In[:i]), transfer.Bits(m.Out[:o])
				matches = append(matches, match{in, out, int(w), likeness(m, in, inBits+out, w)})
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(b.likeness, a.likeness) })
	const unset = math.MaxUint8
	local := slices.Repeat([]uint8{unset}, outBits)
	for _, c := range matches {
		if local[c.out] == unset && !slices.Contains(local, uint8(c.in)) {
			for bit := range c.width {
				local[c.out+bit] = uint8(c.in + bit)
			}
		}
	}
	next := uint8(0)
	for bit := range local {
		for ; local[bit] == unset; next++ {
			if !slices.Contains(local, next) {
				local[bit] = next
			}
		}
	}
	return local
}

// likeness adds up the entries that lead from one digit to another while all the rest are 0.
func likeness(m *transfer.Map, first, second int, w transfer.Width) float64 {
	sum := 0.0
	for from := 1; from < 1<<w; from++ {
		for to := 1; to < 1<<w; to++ {
			sum += math.Abs(m.Data[from<<first|to<<second])
		}
	}
	return sum
}

// row is a row of a map that changes something.
type row struct {
	local   int
	entries []float64
	// columns lists the entries that are not dust.
	columns []int32
}

func compile(m *transfer.Map, outputs []uint8) *program {
	width := 1 << transfer.Bits(m.In)
	var rows []row
	columns := make([]int32, 0, len(m.Data))
	for index := range 1 << len(outputs) {
		r := row{entries: m.Data[index*width:][:width]}
		for bit, local := range outputs {
			r.local |= index >> bit & 1 << local
		}
		for column, v := range r.entries {
			if math.Abs(v) >= dust {
				columns = append(columns, int32(column))
			}
		}
		r.columns, columns = columns, columns[len(columns):]
		if len(r.columns) != 1 || int(r.columns[0]) != r.local || math.Abs(r.entries[r.local]-1) >= dust {
			rows = append(rows, r)
		}
	}
	if width == 1<<len(outputs) {
		if pairs := asPairs(rows, width); pairs != nil {
			return &program{pairs: pairs}
		}
	}
	return &program{rows: asGroups(rows, width)}
}

// asPairs returns nil unless each index mixes with at most one other.
func asPairs(rows []row, width int) []kernel.Pair {
	partner, entries := number.UpTo(width), make([][]float64, width)
	for _, r := range rows {
		entries[r.local] = r.entries
		for _, column := range r.columns {
			a, b := r.local, int(column)
			if a == b || partner[a] == b {
				continue
			}
			if partner[a] != a || partner[b] != b {
				return nil
			}
			partner[a], partner[b] = b, a
		}
	}
	var pairs []kernel.Pair
	for a, b := range partner {
		if a > b || entries[a] == nil && entries[b] == nil {
			continue
		}
		p := kernel.Pair{A: int32(a), B: int32(b), Matrix: [4]float64{1, 0, 0, 1}}
		if entries[a] != nil {
			p.Matrix[0], p.Matrix[1] = entries[a][a], entries[a][b]
		}
		if entries[b] != nil {
			p.Matrix[2], p.Matrix[3] = entries[b][a], entries[b][b]
		}
		if a == b {
			p.Matrix[1], p.Matrix[2] = 0, 0
		}
		pairs = append(pairs, p)
	}
	return pairs
}

// asGroups puts rows with like columns together.
func asGroups(rows []row, width int) kernel.Rows {
	slices.SortStableFunc(rows, func(a, b row) int { return slices.Compare(a.columns, b.columns) })
	var (
		m       kernel.Rows
		columns []int32
	)
	place := slices.Repeat([]int32{-1}, width)
	for group := range slices.Chunk(rows, kernel.GroupRows) {
		for len(group) < kernel.GroupRows {
			group = append(group, group[0])
		}
		columns = columns[:0]
		for _, r := range group {
			columns, m.Outputs = append(columns, r.columns...), append(m.Outputs, int32(r.local))
		}
		slices.Sort(columns)
		columns = slices.Compact(columns)
		m.Counts = append(m.Counts, int32(len(columns)))
		for _, column := range columns {
			if place[column] < 0 {
				place[column], m.Inputs = int32(len(m.Inputs)), append(m.Inputs, column)
			}
			m.Columns = append(m.Columns, place[column]*kernel.Lanes)
			for _, r := range group {
				m.Weights = append(m.Weights, r.entries[column])
			}
		}
	}
	return m
}
