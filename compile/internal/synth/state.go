package synth

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/su2"
)

// free marks an angle that does not matter, because its branch has no amplitude.
var free = math.NaN()

// State takes the wires from 0 to the given unit vector. On n wires it takes fewer
// than 2ⁿ two-qubit gates for amplitudes that are not negative, and 2ⁿ⁺¹ for any.
func (b *Builder) State(wires []int, amplitudes []complex128) {
	if len(wires) == 0 {
		return
	}
	last := len(wires) - 1
	half := len(amplitudes) / 2
	rest, tilts, twists := make([]complex128, half), make([]float64, half), make([]float64, half)
	for i := range half {
		zero, one := cmplx.Abs(amplitudes[2*i]), cmplx.Abs(amplitudes[2*i+1])
		tilts[i], twists[i] = 2*math.Atan2(one, zero), free
		if zero == 0 && one == 0 {
			tilts[i] = free
		} else if zero != 0 && one != 0 {
			twists[i] = su2.Round(cmplx.Phase(amplitudes[2*i+1]) - cmplx.Phase(amplitudes[2*i]))
		}
	}
	twist := newMultiplexor(wires[:last], twists)
	for i := range half {
		// What rz will add to each phase is taken from the wires before.
		zero, one, turn := amplitudes[2*i], amplitudes[2*i+1], twist.angle(i)/2
		phase := cmplx.Phase(zero) + turn
		if zero == 0 {
			phase = cmplx.Phase(one) - turn
		}
		rest[i] = cmplx.Rect(math.Hypot(cmplx.Abs(zero), cmplx.Abs(one)), phase)
	}
	b.State(wires[:last], rest)
	b.tiltFromZero(newMultiplexor(wires[:last], tilts), wires[last])
	b.twist(twist, wires[last])
}

// Diagonal multiplies each basis state of the wires by exp(i phase).
func (b *Builder) Diagonal(wires []int, phases []float64) {
	for last := len(wires) - 1; last >= 0; last-- {
		means, twists := make([]float64, 1<<last), make([]float64, 1<<last)
		for i := range means {
			twists[i] = su2.Round(phases[2*i+1] - phases[2*i])
			means[i] = phases[2*i] + twists[i]/2
		}
		b.twist(newMultiplexor(wires[:last], twists), wires[last])
		phases = means
	}
}

// multiplexor is an angle for each value of some control wires.
type multiplexor struct {
	controls []int
	angles   []float64
	dropped  []int // the bits taken out of the index, in turn
}

// newMultiplexor drops the controls on which the angles do not depend.
func newMultiplexor(controls []int, angles []float64) multiplexor {
	m := multiplexor{controls: slices.Clone(controls), angles: angles}
	for k := 0; k < len(m.controls); {
		bit := len(m.controls) - 1 - k
		if folded, ok := fold(m.angles, bit); ok {
			m = multiplexor{slices.Delete(m.controls, k, k+1), folded, append(m.dropped, bit)}
		} else {
			k++
		}
	}
	for i, angle := range m.angles {
		if math.IsNaN(angle) {
			m.angles[i] = 0
		}
	}
	return m
}

// fold returns the angles without one bit of their index, if they agree across it.
func fold(angles []float64, bit int) ([]float64, bool) {
	folded := slices.Repeat([]float64{free}, len(angles)/2)
	for i, angle := range angles {
		if kept := &folded[without(i, bit)]; math.IsNaN(*kept) {
			*kept = angle
		} else if math.Abs(*kept-angle) > su2.Rounding {
			return nil, false
		}
	}
	return folded, true
}

func without(index, bit int) int { return index>>(bit+1)<<bit | index&(1<<bit-1) }

// angle returns the angle for a value of all the controls, dropped ones included.
func (m multiplexor) angle(index int) float64 {
	for _, bit := range m.dropped {
		index = without(index, bit)
	}
	return m.angles[index]
}

// twist turns the target about Z by the multiplexor's angle.
func (b *Builder) twist(m multiplexor, target int) {
	b.walk(circuit.RZ, m.controls, m.angles, target)
	if len(m.controls) > 0 {
		b.Do(circuit.CX, m.controls[0], target)
	}
}

// tiltFromZero turns a target that is in 0 about Y by the multiplexor's angle.
func (b *Builder) tiltFromZero(m multiplexor, target int) {
	// The walk leaves the target flipped where the first control is 1. On a known
	// state, other angles make up for that, which saves the closing cx.
	if len(m.controls) > 0 {
		for i := len(m.angles) / 2; i < len(m.angles); i++ {
			m.angles[i] = math.Pi - m.angles[i]
		}
	}
	b.walk(circuit.RY, m.controls, m.angles, target)
}

// walk visits the parities of the controls in Gray code order, and turns the
// target at each. It overwrites the angles with their Walsh transform.
func (b *Builder) walk(turn circuit.Gate, controls []int, angles []float64, target int) {
	for span := 1; span < len(angles); span *= 2 {
		for i := range angles {
			if i&span == 0 {
				angles[i], angles[i+span] = (angles[i]+angles[i+span])/2, (angles[i]-angles[i+span])/2
			}
		}
	}
	for i := range angles {
		if i > 0 {
			b.Do(circuit.CX, controls[len(controls)-1-bits.TrailingZeros(uint(i))], target)
		}
		b.Turn(turn, target, angles[i^i>>1])
	}
}
