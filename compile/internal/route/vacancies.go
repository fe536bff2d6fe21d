package route

import "slices"

const (
	// maxVacant is how many vacated qubits may wait at once to be used without a reset.
	maxVacant = 2
	// maxVacancy is for how many blocks one may.
	maxVacancy = 64
)

// vacancies limits how many qubits a noisy simulation must keep beside the data.
// Under noise a qubit that a move has left is not quite 0, so it stays part of the
// state until its next use, unless that use begins with a reset.
type vacancies struct {
	// since holds the block in which each qubit was vacated, or -1.
	since []int
	// waiting counts, for each block, the qubits that are kept through its end.
	waiting []uint8
}

func newVacancies(c *chip) vacancies { return vacancies{since: slices.Repeat([]int{-1}, c.size())} }

func (v *vacancies) vacate(q int32, block int) { v.since[q] = block }

// reuse reports whether a clean qubit may be used in the given block without a reset.
func (v *vacancies) reuse(q int32, block int) bool {
	since := v.since[q]
	v.since[q] = -1
	if since < 0 || since == block {
		return true
	}
	for len(v.waiting) < block {
		v.waiting = append(v.waiting, 0)
	}
	span := v.waiting[since:block]
	if len(span) > maxVacancy || slices.Max(span) >= maxVacant {
		return false
	}
	for i := range span {
		span[i]++
	}
	return true
}
