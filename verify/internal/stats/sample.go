// Package stats tests measured counts against a predicted distribution.
//
// A shot gives each node an outcome, written in binary in a fixed number of bits,
// with node 0 leftmost. Every p-value here is valid at any number of shots: right
// data gives p ≤ a with probability at most a. None rests on a normal or χ² limit.
package stats

import (
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/sys/memory"
)

// MaxShots keeps sums of counts exact in a float64, and binomial tails accurate.
const MaxShots = 10_000_000_000

// Sample is a set of shots.
type Sample struct {
	Nodes, Width, Shots int
	// Rows lists the distinct outcomes in order, and Counts how often each came.
	Rows   []string
	Counts []int
	// Tally has the number of shots in which node i gave the outcome a, at [i][a].
	Tally [][]int
}

// NewSample checks the counts and tallies them.
func NewSample(counts map[string]int, nodes, width int) (*Sample, error) {
	if err := memory.Require(8*float64(nodes)*float64(int(1)<<width), fmt.Sprintf("a tally of %d nodes", nodes), ""); err != nil {
		return nil, err
	}
	s := &Sample{Nodes: nodes, Width: width, Tally: Table[int](nodes, 1<<width)}
	for _, row := range slices.Sorted(maps.Keys(counts)) {
		count := counts[row]
		switch {
		case len(row) != nodes*width || strings.Count(row, "0")+strings.Count(row, "1") != len(row):
			return nil, fmt.Errorf("the outcome %.40q is not a string of %d bits", row, nodes*width)
		case count < 0:
			return nil, fmt.Errorf("the outcome %.40q has a negative count", row)
		case count > MaxShots-s.Shots:
			return nil, diag.TooLarge("", "there are more shots than the limit of %d", MaxShots)
		case count == 0:
			continue
		}
		s.Rows, s.Counts, s.Shots = append(s.Rows, row), append(s.Counts, count), s.Shots+count
		for node, tally := range s.Tally {
			tally[s.Outcome(row, node)] += count
		}
	}
	if s.Shots == 0 {
		return nil, errors.New("there are no shots")
	}
	return s, nil
}

// Table returns a matrix of zeros.
func Table[T any](rows, columns int) [][]T {
	return slices.Collect(slices.Chunk(make([]T, rows*columns), columns))
}

// Outcome returns what a node gave in a row.
func (s *Sample) Outcome(row string, node int) int {
	outcome := 0
	for at := node * s.Width; at < (node+1)*s.Width; at++ {
		outcome = outcome<<1 | int(row[at]&1)
	}
	return outcome
}

// Index reads a row as a number in base levels. It is -1 if a node is beyond those levels.
func (s *Sample) Index(row string, levels int) int {
	index := 0
	for node := range s.Nodes {
		outcome := s.Outcome(row, node)
		if outcome >= levels {
			return -1
		}
		index = index*levels + outcome
	}
	return index
}

// CountWhere returns the number of shots whose row meets a condition.
func (s *Sample) CountWhere(holds func(row string) bool) int {
	total := 0
	for r, row := range s.Rows {
		if holds(row) {
			total += s.Counts[r]
		}
	}
	return total
}

// Beyond returns the number of shots in which some node's outcome is levels or more.
func (s *Sample) Beyond(levels int) int {
	if levels == 1<<s.Width {
		return 0
	}
	return s.CountWhere(func(row string) bool {
		for node := range s.Nodes {
			if s.Outcome(row, node) >= levels {
				return true
			}
		}
		return false
	})
}

// PairCounter counts the shots in which two nodes gave two outcomes, 64 rows at a time.
type PairCounter struct {
	levels int
	// sets has, at [node·levels + outcome], a bit for each row. A row stands once
	// for each 1 in its count, in a word whose rows all count 2^shift.
	sets   [][]uint64
	shifts []uint8
}

// The work that pairs may take: cells of their tables, and words compared.
const (
	maxPairCells = 2e7
	maxPairWords = 3e10
)

// Pairs returns a counter, or nil if there are no pairs or too many.
func (s *Sample) Pairs(levels int) *PairCounter {
	c := &PairCounter{levels: levels}
	var planes [][]int // for each power of two, the rows whose count has it
	for shift := range bits.Len(uint(slices.Max(s.Counts))) {
		var rows []int
		for r, count := range s.Counts {
			if count>>shift&1 == 1 {
				rows = append(rows, r)
			}
		}
		for word := range slices.Chunk(rows, 64) {
			planes, c.shifts = append(planes, word), append(c.shifts, uint8(shift))
		}
	}
	if cells := PairCells(s.Nodes, levels); cells == 0 || cells > maxPairCells || cells*float64(len(planes)) > maxPairWords {
		return nil
	}
	c.sets = Table[uint64](s.Nodes*levels, len(planes))
	for word, rows := range planes {
		for bit, r := range rows {
			for node := range s.Nodes {
				if outcome := s.Outcome(s.Rows[r], node); outcome < levels {
					c.sets[node*levels+outcome][word] |= 1 << bit
				}
			}
		}
	}
	return c
}

// PairCells returns the number of events "node i gave a and node j gave b", for i < j.
func PairCells(nodes, levels int) float64 {
	return float64(nodes) * float64(nodes-1) / 2 * float64(levels*levels)
}

// Count returns the number of shots in which node i gave a and node j gave b.
func (c *PairCounter) Count(i, j, a, b int) int {
	first, second, total := c.sets[i*c.levels+a], c.sets[j*c.levels+b], 0
	for word, shift := range c.shifts {
		total += bits.OnesCount64(first[word]&second[word]) << (shift & 63)
	}
	return total
}
