// Package memory says how much a job may allocate, so that one that is too
// large is refused before it starts.
package memory

import (
	"github.com/qgossip/qgossip/fault"
	"github.com/qgossip/qgossip/internal/display"
)

// alwaysFits spares small jobs the system calls.
const alwaysFits = 16 << 20

// Available returns the bytes that this process can still use: the least of the
// machine's free memory, its control group's allowance and its address space.
// During a Share it is at most one job's share, so a choice that changes a result
// must ask Require, whose refusals a Share sees.
func Available() float64 {
	if s := shared.Load(); s != nil {
		return min(s.each, available())
	}
	return available()
}

// TooLarge is the refusal of a job that does not fit.
type TooLarge = fault.MemoryError

// Require returns a *TooLarge unless need bytes are available.
func Require(need float64, what, instead string) error {
	if need <= alwaysFits {
		return nil
	}
	if have := Available(); need > have {
		if s := shared.Load(); s != nil && need <= s.total {
			s.crowded(jobsIn(s.total, need))
		}
		return &TooLarge{What: what, Need: need, Have: have, Instead: instead}
	}
	return nil
}

// Format writes a number of bytes for people.
func Format(bytes float64) string { return display.Bytes(bytes) }
