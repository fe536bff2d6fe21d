package logical

import (
	"math"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/su2"
	"github.com/qgossip/qgossip/compile/internal/synth"
	"github.com/qgossip/qgossip/schedule"
)

// operator writes one local operation, on the wire of a qubit node.
type operator struct {
	*synth.Builder
	style     Style
	wire, bit int
	// tilt and azimuth give the direction of the operation's Bloch vector.
	tilt, azimuth, length float64
}

// operate returns the operations of a one-node step.
func (l Layout) operate(node int, o schedule.Operation, style Style) []circuit.Op {
	x, y, z := o.Bloch[0], o.Bloch[1], o.Bloch[2]
	across := math.Hypot(x, y)
	b := operator{l.builder(), style, node, l.Data(), math.Atan2(across, z), math.Atan2(y, x), math.Hypot(across, z)}
	switch {
	case o.Action == schedule.Rotate:
		b.rotate(o)
	case o.P == 0:
	case o.Action == schedule.Measure:
		b.alongAxis(func() { b.dephase(node, o.P) })
	case o.P < 1 && style.FeedForward:
		b.alongAxis(func() { b.partlyResetByFeedback(o.P) })
	case o.P < 1:
		b.alongAxis(func() { b.partlyReset(o.P) })
	case b.mixed():
		b.reset()
		b.mixAlongZ(node)
		b.turnToAxis()
	default:
		b.reset()
		l.local(b.Builder, node, schedule.Local{Bloch: o.Bloch})
	}
	return b.Ops
}

var turns = map[[3]float64]circuit.Gate{{1, 0, 0}: circuit.RX, {0, 1, 0}: circuit.RY, {0, 0, 1}: circuit.RZ}

func (b operator) rotate(o schedule.Operation) {
	// The sine and the cosine take out whole turns exactly, where a remainder by 2π would not.
	angle := o.Angle
	if math.Abs(angle) > math.Pi {
		angle = math.Atan2(math.Sincos(angle))
	}
	if gate, named := turns[o.Bloch]; named {
		b.Turn(gate, b.wire, angle)
	} else if angle != 0 {
		b.alongAxis(func() { b.Turn(circuit.RZ, b.wire, angle) })
	}
}

// alongAxis makes what body does along Z happen along the operation's direction.
func (b operator) alongAxis(body func()) {
	b.Turn(circuit.RZ, b.wire, -b.azimuth)
	b.Turn(circuit.RY, b.wire, -b.tilt)
	body()
	b.turnToAxis()
}

func (b operator) turnToAxis() {
	b.Turn(circuit.RY, b.wire, b.tilt)
	b.Turn(circuit.RZ, b.wire, b.azimuth)
}

func (b operator) mixed() bool { return b.length < 1-su2.Rounding }

// mixAlongZ takes a wire from 0 to the state whose Bloch vector is the operation's length along Z.
func (b operator) mixAlongZ(wire int) {
	if b.mixed() {
		b.Turn(circuit.RY, wire, math.Acos(b.length))
		b.dephase(wire, 1)
	}
}

// reset takes the node to 0. Without a reset, an ancilla carries its state away.
func (b operator) reset() {
	if b.style.CanReset {
		b.Do(circuit.Reset, b.wire)
		return
	}
	ancilla := b.Scratch()
	b.Do(circuit.CX, b.wire, ancilla)
	b.Do(circuit.CX, ancilla, b.wire)
}

// dephase shrinks a wire's coherence by the factor 1-p, which is a Z with probability p/2.
func (b operator) dephase(wire int, p float64) {
	switch {
	case p == 1 && b.style.CanMeasure:
		b.Add(circuit.Measure.On(wire).Into(b.bit))
		return
	case p == 1:
		b.Do(circuit.CX, wire, b.Scratch())
		return
	}
	coin := b.Scratch()
	b.Add(circuit.RY.On(coin).With(angleOf(p / 2)))
	if !b.style.FeedForward {
		b.Do(circuit.CZ, coin, wire)
		return
	}
	b.ifOne(coin, func() { b.Do(circuit.Z, wire) })
}

// angleOf returns the ry that takes 0 to 1 with a probability.
func angleOf(probability float64) float64 { return 2 * math.Asin(math.Sqrt(probability)) }

// ifOne measures an ancilla, and does the body if it reads 1.
func (b operator) ifOne(ancilla int, body func()) {
	b.Add(circuit.Measure.On(ancilla).Into(b.bit))
	b.If = &circuit.Condition{Bits: []int{b.bit}, Value: 1}
	body()
	b.If = nil
}

// partlyReset takes three two-qubit gates, where a controlled swap would take five
// or more. A rotation between |01⟩ and |10⟩ trades a share p of the node's
// populations for an ancilla's. It leaves √(1-p) of the coherence, and dephasing
// by the same factor brings that to 1-p.
func (b operator) partlyReset(p float64) {
	kept := math.Sqrt(1 - p)
	ancilla, angle := b.Scratch(), math.Atan2(math.Sqrt(p), kept)
	b.mixAlongZ(ancilla)
	b.Do(circuit.H, ancilla)
	b.Do(circuit.CX, ancilla, b.wire)
	b.Turn(circuit.RY, ancilla, angle)
	b.Turn(circuit.RY, b.wire, angle)
	b.Do(circuit.CX, ancilla, b.wire)
	b.dephase(b.wire, p/(1+kept))
}

// partlyResetByFeedback takes one two-qubit gate. A reset under a condition would take
// none, but not every device with feed-forward allows one. An ancilla reads 1 with the
// chance that the node must leave its level, and the node is then flipped. A coin takes
// away all the coherence that a flip would leave, and brings the rest to 1-p.
func (b operator) partlyResetByFeedback(p float64) {
	rise := 0.0
	if b.mixed() {
		rise = p * (1 - b.length) / 2
	}
	fall := p - rise
	// Without a flip, √(1-p+rise·fall) of the coherence is left.
	left := math.Sqrt(1 - p + rise*fall)
	surplus := (p*(1-p) + rise*fall) / (left * (left + 1 - p)) // 1-(1-p)/left, without cancellation
	probe, coin := b.Scratch(), b.Scratch()
	b.Add(circuit.RY.On(probe).With((angleOf(rise) - angleOf(fall)) / 2))
	b.Do(circuit.CZ, probe, b.wire)
	b.Add(circuit.RY.On(probe).With((angleOf(rise) + angleOf(fall)) / 2))
	b.ifOne(probe, func() {
		if b.Do(circuit.X, b.wire); b.mixed() {
			b.Turn(circuit.RY, coin, math.Pi/2-angleOf(surplus/2))
		}
	})
	b.Add(circuit.RY.On(coin).With(angleOf(surplus / 2)))
	b.ifOne(coin, func() { b.Do(circuit.Z, b.wire) })
}
