package driver

import (
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/backend"
	"github.com/qgossip/qgossip/backend/internal/ket"
	"github.com/qgossip/qgossip/backend/internal/plan"
	"github.com/qgossip/qgossip/internal/sys/memory"
	"github.com/qgossip/qgossip/state"
)

// unlisted is the probability below which a basis state is left out of the sums.
const unlisted = backend.Negligible / 1e6

// tabulate returns the distribution of the digits before any readout error.
func (e *ensemble) tabulate(p *plan.Plan) (map[string]float64, error) {
	table, text := map[string]float64{}, make([]byte, len(p.Digits))
	weights, others := make([]float64, 1<<e.width), ket.Mask(p.Others)
	entriesAllowed := 0
	for _, b := range e.branches {
		clear(weights)
		for _, v := range b.vectors {
			for i, z := range v {
				weights[i&^others] += ket.Abs2(z)
			}
		}
		if listed := floats.Count(func(w float64) bool { return w > unlisted }, weights); len(table)+listed > entriesAllowed {
			entriesAllowed = 2*len(table) + listed
			if err := requireTable(entriesAllowed, len(text)); err != nil {
				return nil, err
			}
		}
		for i, w := range weights {
			if w <= unlisted {
				continue
			} else if err := e.ctx.Err(); err != nil {
				return nil, err
			}
			spell(text, p.Digits, b.cells, func(slot int) byte { return byte(i >> slot & 1) })
			table[string(text)] += w
		}
	}
	return table, nil
}

// probabilities returns the exact distribution of the digits.
func (e *ensemble) probabilities(p *plan.Plan) (map[string]float64, error) {
	table, err := e.tabulate(p)
	if err != nil {
		return nil, err
	}
	for i, d := range p.Digits {
		if d.Flip == [2]float64{} {
			continue
		}
		if err := requireTable(3*len(table), len(p.Digits)); err != nil {
			return nil, err
		}
		if table = misread(table, i, d.Flip); e.ctx.Err() != nil {
			return nil, e.ctx.Err()
		}
	}
	maps.DeleteFunc(table, func(_ string, p float64) bool { return p < backend.Negligible })
	return table, nil
}

// spell writes the digits as they are before any readout error.
func spell(text []byte, digits []plan.Digit, cells []byte, slot func(int) byte) {
	for i, d := range digits {
		switch text[i] = '0'; {
		case d.Slot >= 0:
			text[i] += slot(d.Slot)
		case d.Cell >= 0:
			text[i] += cells[d.Cell]
		}
	}
}

// requireTable checks the memory for a table, whose size is known only once the state is.
func requireTable(outcomes, digits int) error {
	return memory.Require(tableBytes(float64(outcomes), digits),
		fmt.Sprintf("a table of up to %d probabilities", outcomes), "ask for fewer qubits with --keep, or sample with --shots N")
}

// misread applies a readout error to one digit. An entry is a sum of at most two
// terms, so the order of the map does not show in its rounding.
func misread(table map[string]float64, digit int, flip [2]float64) map[string]float64 {
	next := make(map[string]float64, len(table))
	for outcome, p := range table {
		flipped, chance := []byte(outcome), flip[outcome[digit]-'0']
		flipped[digit] ^= 1
		// The conversions keep a compiler from fusing the product with the sum.
		if stays := float64(p * (1 - chance)); stays > unlisted {
			next[outcome] += stays
		}
		if moves := float64(p * chance); moves > unlisted {
			next[string(flipped)] += moves
		}
	}
	return next
}

// density returns the state of the digits' slots. It is not whole if the context ends.
func (e *ensemble) density(p *plan.Plan) *state.Density {
	var kept []int
	for _, d := range p.Digits {
		kept = append(kept, d.Slot)
	}
	var vectors [][]complex128
	for _, b := range e.branches {
		vectors = append(vectors, b.vectors...)
	}
	traced := ket.Offsets(p.Others)
	rows := make([][]complex128, 1<<len(kept))
	for i, offset := range ket.Offsets(kept) {
		rows[i] = slices.Grow(rows[i], len(vectors)*len(traced))
		for _, v := range vectors {
			for _, other := range traced {
				rows[i] = append(rows[i], v[offset|other])
			}
		}
	}
	return state.FromEntries(len(kept), 2, func(row, col int) complex128 {
		if e.ctx.Err() != nil {
			return 0
		}
		return ket.Dot(rows[col], rows[row])
	})
}
