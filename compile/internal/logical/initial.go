package logical

import (
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/su2"
	"github.com/qgossip/qgossip/compile/internal/synth"
	"github.com/qgossip/qgossip/internal/text/number"
	"github.com/qgossip/qgossip/schedule"
)

// Prepare returns the operations that take the data from 0 to the initial state.
func (l Layout) Prepare(p *schedule.Protocol, can Abilities) ([]circuit.Op, error) {
	b := l.builder()
	switch p.Initial.Kind {
	case schedule.Product:
		for node, local := range p.Initial.Locals {
			l.local(b, node, local)
		}
	case schedule.GHZ:
		l.ghz(b, p.Network.Dimension)
	case schedule.W:
		l.w(b)
	case schedule.Amplitudes:
		l.amplitudes(b, p.Initial.Amplitudes, p.Network.Dimension)
	case schedule.Prepared:
		return l.replay(p.Initial, can)
	}
	return b.Ops, nil
}

// axes holds the gates for the states that have letters.
var axes = map[[3]float64][]circuit.Gate{
	{0, 0, -1}: {circuit.X},
	{1, 0, 0}:  {circuit.H},
	{-1, 0, 0}: {circuit.H, circuit.Z},
	{0, 1, 0}:  {circuit.H, circuit.S},
	{0, -1, 0}: {circuit.H, circuit.Sdg},
}

func (l Layout) local(b *synth.Builder, node int, local schedule.Local) {
	wire := l.lowest(node)
	if local.Level >= 2 {
		for bit := range l.Width {
			if local.Level>>bit&1 == 1 {
				b.Do(circuit.X, wire-bit)
			}
		}
		return
	}
	if gates, ok := axes[local.Bloch]; ok {
		for _, gate := range gates {
			b.Do(gate, wire)
		}
		return
	}
	x, y, z := local.Bloch[0], local.Bloch[1], local.Bloch[2]
	across := math.Hypot(x, y)
	if length := math.Hypot(across, z); length < 1-su2.Rounding {
		// A copy that is thrown away leaves only the part along Z.
		b.Turn(circuit.RY, wire, math.Acos(length))
		b.Do(circuit.CX, wire, b.Scratch())
	}
	b.Turn(circuit.RY, wire, math.Atan2(across, z))
	b.Turn(circuit.RZ, wire, math.Atan2(y, x))
}

// ghz starts at the middle node and copies outwards, which halves the depth.
func (l Layout) ghz(b *synth.Builder, dimension int) {
	middle := (l.Nodes - 1) / 2
	levels := make([]complex128, 1<<l.Width)
	for level := range dimension {
		levels[level] = complex(1/math.Sqrt(float64(dimension)), 0)
	}
	b.State(l.Wires(middle), levels)
	for datum := (middle + 1) * l.Width; datum < l.Data(); datum++ {
		b.Do(circuit.CX, datum-l.Width, datum)
	}
	for datum := middle*l.Width - 1; datum >= 0; datum-- {
		b.Do(circuit.CX, datum+l.Width, datum)
	}
}

// w passes one excitation down the nodes. Each keeps its share.
func (l Layout) w(b *synth.Builder) {
	b.Do(circuit.X, l.lowest(0))
	for node := 1; node < l.Nodes; node++ {
		from, to := l.lowest(node-1), l.lowest(node)
		half := math.Atan(math.Sqrt(float64(l.Nodes - node)))
		b.Turn(circuit.RY, to, -half)
		b.Do(circuit.CZ, from, to)
		b.Turn(circuit.RY, to, half)
		b.Do(circuit.CX, to, from)
	}
}

func (l Layout) amplitudes(b *synth.Builder, amplitudes []complex128, dimension int) {
	encoded := make([]complex128, 1<<l.Data())
	for ket, amplitude := range amplitudes {
		index := 0
		for shift := 0; ket > 0; shift, ket = shift+l.Width, ket/dimension {
			index |= ket % dimension << shift
		}
		encoded[index] = amplitude
	}
	b.State(number.UpTo(l.Data()), encoded)
}
