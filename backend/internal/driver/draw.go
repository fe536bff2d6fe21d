package driver

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qgossip/qgossip/backend/internal/plan"
)

// certain is how near to 1 the outcomes' floors must add up for the state not to matter.
const certain = 1 - 1e-9

// shot is the key to one shot's random numbers. They depend on the seed, the
// shot's number and the step alone, so a shot is the same whoever follows it.
type shot uint64

// next returns the nth number of the SplitMix64 sequence that starts at s.
func (s shot) next(n int) shot {
	z := s + 0x9e3779b97f4a7c15*shot(n+1)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func nthShot(seed uint64, n int) shot { return shot(seed).next(0).next(n) }

// key seeds a generator for a shot that draws its numbers in sequence.
func (s shot) key() [2]uint64 { return [2]uint64{uint64(s.next(0)), uint64(s.next(1))} }

func (s shot) uniform(n int) float64 { return float64(s.next(n)>>11) / (1 << 53) }

// outcomePicker draws the outcomes of one step. The unit interval starts with each
// outcome's floor, so the state is looked at only for a shot that falls beyond them.
type outcomePicker struct {
	outcomes []plan.Outcome
	step     int
	// weights are nil unless the state was looked at.
	weights []float64
}

func (d *outcomePicker) needsState(shots []shot) bool {
	sure := 0.0
	for k := range d.outcomes {
		sure += d.outcomes[k].Sure
	}
	return sure < certain && slices.ContainsFunc(shots, func(s shot) bool { return s.uniform(d.step) >= sure })
}

func (d *outcomePicker) pick(s shot) int {
	u, reached, last := s.uniform(d.step), 0.0, 0
	for k := range d.outcomes {
		if sure := d.outcomes[k].Sure; sure > 0 {
			if reached, last = reached+sure, k; u < reached {
				return k
			}
		}
	}
	total := floats.Sum(d.weights)
	for k, weight := range d.weights {
		if rest := weight/total - d.outcomes[k].Sure; rest > impossible {
			if reached, last = reached+rest, k; u < reached {
				return k
			}
		}
	}
	return last // rounding left a sliver at the end
}

// weight returns what to divide by so that the norm stays near 1.
func (d *outcomePicker) weight(k int) float64 {
	if d.weights != nil {
		return d.weights[k]
	}
	return d.outcomes[k].Mean
}
