package tiling

import (
	"iter"
	"math/bits"
	"slices"
)

// A set of positions or slots is a uint64 with a bit for each.

func count(set uint64) int { return bits.OnesCount64(set) }

// lowest keeps at most the n lowest members of a set.
func lowest(set uint64, n int) uint64 {
	rest := set
	for ; n > 0; n-- {
		rest &= rest - 1
	}
	return set &^ rest
}

// members lists a set from its lowest member up.
func members(set uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for set != 0 && yield(bits.TrailingZeros64(set)) {
			set &= set - 1
		}
	}
}

// double adds a highest bit to the index of a table of sums.
func double[T int32 | uint64](sums []T, step T) []T {
	sums = slices.Grow(sums, len(sums))
	for _, sum := range sums {
		sums = append(sums, sum+step)
	}
	return sums
}

// flipped adds a highest bit to the index of a table of places.
func flipped(places []int, flip int) []int {
	for _, place := range places {
		places = append(places, place^flip)
	}
	return places
}

// deposit spreads the bits of a number over the members of a set.
func deposit(number int, set uint64) (spread int) {
	for ; number != 0; number, set = number>>1, set&(set-1) {
		spread |= number & 1 << bits.TrailingZeros64(set)
	}
	return spread
}
