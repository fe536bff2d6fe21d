package tensor

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/schedule"
)

// kernel is a step, laid out for one arrangement of digits.
type kernel interface {
	// apply changes x in place. It may overwrite spare, which is as long.
	apply(x, spare []float64)
}

// kernels lays out the steps for size entries, in which each node's digit has the given stride.
func (t *Tensor) kernels(steps []schedule.Step, strides []int, size int) []kernel {
	list, base := make([]kernel, 0, len(steps)), t.Base
	mixtures := map[*schedule.Move]*mixture{} // a schedule repeats its steps, which share their moves
	for _, step := range steps {
		switch {
		case step.Kind == schedule.OneNode:
			list = append(list, digitChange{t.Local(step.Operation), strides[step.Nodes[0]], base})
		case step.Alpha() == 0:
		case step.IsExchange():
			a, b := strides[step.Nodes[0]], strides[step.Nodes[1]]
			list = append(list, exchange{max(a, b), min(a, b), base, step.Alpha()})
		default:
			key := &step.Moves[0]
			if mixtures[key] == nil {
				mixtures[key] = newMixture(step, strides, base, size)
			}
			list = append(list, mixtures[key])
		}
	}
	return list
}

// exchange mixes each entry with the one that has two of its digits swapped.
type exchange struct {
	high, low int // the strides of the two digits
	base      int
	alpha     float64
}

func (e exchange) apply(x, _ []float64) {
	for outer := 0; outer < len(x); outer += e.high * e.base {
		for a := 1; a < e.base; a++ {
			for b := range a {
				first, second := outer+a*e.high+b*e.low, outer+b*e.high+a*e.low
				mixRuns(x[first:], x[second:], e.low, e.low*e.base, e.high, e.alpha)
			}
		}
	}
}

// chunkSize bounds the entries of a mixture that are summed together, within the nearest cache.
const chunkSize = 1 << 10

// mixture is any mixture of permutations: a weighted sum of the tensor with its digits reordered.
type mixture struct {
	base, chunk int
	stay        float64
	terms       []reordering
}

// reordering says where the entries of a chunk come from under one move.
type reordering struct {
	p float64
	// shifts has the digits above the chunk that move: their stride, and the change in it.
	shifts [][2]int
	// sources has the start of each run of entries that stay together.
	sources []int
	run     int
}

func newMixture(step schedule.Step, strides []int, base, size int) *mixture {
	m := &mixture{base: base, chunk: 1, stay: 1}
	for m.chunk < size && m.chunk*base <= max(chunkSize, base) {
		m.chunk *= base
	}
	for _, move := range step.Moves {
		term := reordering{p: move.P, run: m.chunk}
		source := map[int]int{}
		for i, to := range move.To {
			stride, from := strides[to], strides[move.From[i]]
			if stride >= m.chunk {
				term.shifts = append(term.shifts, [2]int{stride, from - stride})
			} else {
				source[stride], term.run = from, min(term.run, stride)
			}
		}
		var within []int
		for stride := term.run; stride < m.chunk; stride *= base {
			from, moved := source[stride]
			if !moved {
				from = stride
			}
			within = append(within, from)
		}
		slices.Reverse(within)
		term.sources = Offsets(within, base)
		m.terms = append(m.terms, term)
		m.stay -= move.P
	}
	return m
}

func (m *mixture) apply(x, spare []float64) {
	for start := 0; start < len(x); start += m.chunk {
		m.write(spare, x, start)
	}
	copy(x, spare)
}

// write fills the chunk of dst that begins at start.
func (m *mixture) write(dst, src []float64, start int) {
	out := dst[start : start+m.chunk]
	floats.ScaleTo(out, m.stay, src[start:start+m.chunk])
	for _, term := range m.terms {
		origin := start
		for _, shift := range term.shifts {
			origin += start / shift[0] % m.base * shift[1]
		}
		term.add(out, src[origin:])
	}
}

func (r *reordering) add(out, src []float64) {
	const worthACall = 16
	p, run := r.p, r.run
	switch {
	case run == 1:
		for i, from := range r.sources {
			out[i] += p * src[from]
		}
	case run < worthACall:
		for i, from := range r.sources {
			part := out[i*run:][:run]
			for j, v := range src[from:][:run] {
				part[j] += p * v
			}
		}
	default:
		for i, from := range r.sources {
			floats.AddScaled(out[i*run:][:run], p, src[from:][:run])
		}
	}
}
