package native

import (
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/compile/internal/su2"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/text/number"
)

// emitter writes one-qubit gates in a device's basis.
type emitter struct {
	basis device.Basis
	ops   []circuit.Op
	// condition is given to every gate written.
	condition *circuit.Condition
	// Operands are cut from these, which spares an allocation for each gate.
	labels []int
	params []float64
}

func newEmitter(d *device.Device) emitter {
	return emitter{basis: d.Basis, labels: number.UpTo(len(d.Qubits))}
}

func (e *emitter) emit(gate circuit.Gate, q int, params ...float64) *circuit.Op {
	const chunk = 1024
	op := circuit.Op{Gate: gate, Qubits: e.labels[q : q+1 : q+1], If: e.condition}
	if len(params) > 0 {
		if len(e.params)+len(params) > cap(e.params) {
			e.params = make([]float64, 0, chunk)
		}
		e.params = append(e.params, params...)
		op.Params = slices.Clip(e.params[len(e.params)-len(params):])
	}
	e.ops = append(e.ops, op)
	return &e.ops[len(e.ops)-1]
}

func (e *emitter) actsOn(q int) bool {
	for i := len(e.ops) - 1; i >= 0; i-- {
		if slices.Contains(e.ops[i].Qubits, q) {
			return true
		}
	}
	return false
}

// Identity returns native gates that do nothing to the qubit.
func Identity(basis device.Basis, q int) []circuit.Op {
	switch basis {
	case device.BasisPRX:
		return []circuit.Op{circuit.PRX.On(q).With(0, 0)}
	case device.BasisGPi:
		return []circuit.Op{circuit.GPi.On(q).With(0), circuit.GPi.On(q).With(0)}
	case device.BasisU3:
		return []circuit.Op{circuit.U3.On(q).With(0, 0, 0)}
	case device.BasisSX, device.BasisRX, device.BasisU1q:
	}
	return []circuit.Op{circuit.RZ.On(q).With(0)}
}

// exactly writes the whole gate.
func (e *emitter) exactly(q int, g su2.Gate) {
	start := len(e.ops)
	turn := e.tilt(q, g.Euler())
	switch {
	case turn == 0:
	case e.basis == device.BasisU3:
		e.emit(circuit.U3, q, 0, 0, turn)
	case e.basis == device.BasisPRX || e.basis == device.BasisGPi:
		// There is no rz. Start again, and end on a half turn whose axis makes up for it.
		e.ops = e.ops[:start]
		e.halfTurn(q, -e.tilt(q, g.Then(su2.X).Euler())/2)
	default:
		e.rz(q, turn)
	}
}

// tilt writes a gate but for a last turn about Z, whose angle it returns.
func (e *emitter) tilt(q int, g su2.Euler) float64 {
	const quarter = math.Pi / 2
	turn := g.After
	switch {
	case g.Tilt == 0:
	case g.Tilt == math.Pi:
		turn = e.flip(q, g.After+math.Pi)
	case e.basis == device.BasisU3 && g.Tilt == quarter:
		e.emit(circuit.U2, q, g.After, g.Before)
		turn = 0
	case e.basis == device.BasisU3:
		e.emit(circuit.U3, q, g.Tilt, g.After, g.Before)
		turn = 0
	case e.basis == device.BasisPRX || e.basis == device.BasisU1q:
		e.emit(circuit.PRX, q, g.Tilt, su2.Round(quarter-g.Before))
		turn += g.Before
	case g.Tilt == quarter:
		turn += e.quarterTurn(q, g.Before-quarter) + quarter
	default:
		// Between opposite quarter turns about X, a turn about Z is one about Y.
		turn += e.quarterTurn(q, e.quarterTurn(q, g.Before)+g.Tilt-math.Pi) + math.Pi
	}
	return su2.Round(turn)
}

// quarterTurn stands for rz(before) and then rx(π/2). It returns the turn about Z that is left.
func (e *emitter) quarterTurn(q int, before float64) float64 {
	before = su2.Round(before)
	switch {
	case e.basis == device.BasisGPi:
		e.emit(circuit.GPi2, q, su2.Round(-before))
		return before
	case e.basis == device.BasisRX && before == math.Pi:
		e.emit(circuit.RX, q, -math.Pi/2)
		return before
	}
	if e.rz(q, before); e.basis == device.BasisRX {
		e.emit(circuit.RX, q, math.Pi/2)
	} else {
		e.emit(circuit.SX, q)
	}
	return 0
}

// flip stands for x and then rz(after). It returns the turn about Z that is left.
func (e *emitter) flip(q int, after float64) float64 {
	switch e.basis {
	case device.BasisSX:
		e.emit(circuit.X, q)
	case device.BasisRX:
		e.emit(circuit.RX, q, math.Pi)
	default:
		e.halfTurn(q, su2.Round(after)/2)
		return 0
	}
	return after
}

// halfTurn turns by π about the axis at the given angle from X.
func (e *emitter) halfTurn(q int, axis float64) {
	switch axis = su2.Round(axis); e.basis {
	case device.BasisGPi:
		e.emit(circuit.GPi, q, axis)
	case device.BasisU3:
		e.emit(circuit.U3, q, math.Pi, su2.Round(axis-math.Pi/2), su2.Round(math.Pi/2-axis))
	default:
		e.emit(circuit.PRX, q, math.Pi, axis)
	}
}

func (e *emitter) rz(q int, angle float64) {
	if angle != 0 {
		e.emit(circuit.RZ, q, angle)
	}
}
