package device

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
)

// pulses gives each basis its gates, and the number of pulses that each takes.
var pulses = map[Basis]map[circuit.Gate]int{
	BasisSX:  {circuit.RZ: 0, circuit.SX: 1, circuit.X: 1, circuit.ID: 1},
	BasisPRX: {circuit.PRX: 1},
	BasisRX:  {circuit.RZ: 0, circuit.RX: 1},
	BasisGPi: {circuit.GPi: 1, circuit.GPi2: 1},
	BasisU1q: {circuit.RZ: 0, circuit.PRX: 1},
	BasisU3:  {circuit.P: 0, circuit.U2: 1, circuit.U3: 2, circuit.ID: 1},
}

// Gates lists the one-qubit gates of the basis.
func (b Basis) Gates() []circuit.Gate {
	return slices.DeleteFunc(circuit.Gates(), func(g circuit.Gate) bool {
		_, native := pulses[b][g]
		return !native
	})
}

// Costs prices each operation, or reports the first that is not a native one on live
// qubits and links. A measurement's error is the mean over 0 and 1.
func (d *Device) Costs(c *circuit.Circuit) ([]Cost, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	links, basis := d.linksFor(c), pulses[d.Basis]
	costs := make([]Cost, len(c.Ops))
	for i := range c.Ops {
		var err error
		if costs[i], err = d.cost(&c.Ops[i], links, basis); err != nil {
			return nil, d.refuse(c, i, err)
		}
	}
	return costs, nil
}

// linksFor indexes only what a circuit can use, since a chip may be far larger.
func (d *Device) linksFor(c *circuit.Circuit) map[linkKey]*Link {
	used := make([]bool, len(d.Qubits))
	for i := range c.Ops {
		for _, q := range c.Ops[i].Qubits {
			if q < len(used) {
				used[q] = true
			}
		}
	}
	var links []Link
	for _, l := range d.Links {
		if used[l.From] && used[l.To] {
			links = append(links, l)
		}
	}
	return indexLinks(links)
}

// refuse says which operation the device cannot perform, and why.
func (d *Device) refuse(c *circuit.Circuit, at int, reason error) error {
	op := &c.Ops[at]
	refusal := &diag.Error{Line: int(op.Line), Msg: fmt.Sprintf("%s cannot run %s on %v: %v", d.Name, op.Gate, op.Qubits, reason)}
	if op.Line == 0 {
		return fmt.Errorf("operation %d: %w", at, refusal)
	}
	return refusal
}

// DelayTime returns how long a barrier or a delay takes. That is 0, and not known, for
// a delay without a unit, or in ticks on a device that does not give their length.
func (d *Device) DelayTime(op *circuit.Op) (time float64, known bool) {
	switch {
	case !op.IsDelay() || op.Params[0] == 0:
		return 0, true
	case op.Unit == circuit.Seconds:
		return op.Params[0], true
	case op.Unit == circuit.Ticks:
		return op.Params[0] * d.Tick, d.Tick > 0
	}
	return 0, false
}

func (d *Device) cost(op *circuit.Op, links map[linkKey]*Link, basis map[circuit.Gate]int) (Cost, error) {
	if op.Gate == circuit.Barrier {
		// Beside a longer wait, rounding would hide the time of a gate.
		const longestDelay = 1000
		time, _ := d.DelayTime(op)
		if time > longestDelay {
			return Cost{}, fmt.Errorf("a delay lasts at most %d s", longestDelay)
		}
		return Cost{Duration: time}, nil
	}
	for _, q := range op.Qubits {
		if q >= len(d.Qubits) {
			return Cost{}, fmt.Errorf("its qubits end at %d", len(d.Qubits)-1)
		}
		if d.Qubits[q].Dead {
			return Cost{}, fmt.Errorf("qubit %d is dead or absent", q)
		}
	}
	switch {
	case op.Controls > 0:
		return Cost{}, errors.New("a gate with added controls is not native")
	case len(op.Qubits) == 1:
		return d.oneQubitCost(op, basis)
	case len(op.Qubits) == 2:
		return d.linkCost(op, links)
	}
	return Cost{}, errors.New("native gates act on one qubit or two")
}

func (d *Device) oneQubitCost(op *circuit.Op, basis map[circuit.Gate]int) (Cost, error) {
	q := &d.Qubits[op.Qubits[0]]
	count, native := basis[op.Gate]
	switch {
	case op.Gate == circuit.Measure:
		return Cost{q.readoutError(), q.ReadoutTime}, nil
	case op.Gate == circuit.Reset && d.Reset == NativeReset:
		return q.Reset, nil
	case op.Gate == circuit.Reset && d.Reset == FeedbackReset:
		return Cost{}, errors.New("it resets by a measurement and a prx that depends on it")
	case op.Gate == circuit.Reset:
		return Cost{}, errors.New("it has no reset")
	case !native:
		return Cost{}, fmt.Errorf("its one-qubit gates are %v", d.Basis.Gates())
	case op.Gate == circuit.RX && !isQuarterOrHalfTurn(op.Params[0]):
		return Cost{}, fmt.Errorf("it turns by ±π/2 or ±π, not by %g", op.Params[0])
	}
	var total Cost
	for range count {
		total = Cost{total.Error + q.Pulse.Error - total.Error*q.Pulse.Error, total.Duration + q.Pulse.Duration}
	}
	return total, nil
}

func isQuarterOrHalfTurn(angle float64) bool {
	const tolerance = 1e-9
	angle = math.Abs(angle)
	return math.Abs(angle-math.Pi/2) < tolerance || math.Abs(angle-math.Pi) < tolerance
}

func (d *Device) linkCost(op *circuit.Op, links map[linkKey]*Link) (Cost, error) {
	a, b := op.Qubits[0], op.Qubits[1]
	if l := links[linkKey{a, b, op.Gate}]; l != nil && !l.Dead {
		return l.Cost, nil
	}
	reason := errors.New("these qubits are not linked")
	for _, l := range d.Links {
		switch {
		case (l.From != a || l.To != b) && (l.From != b || l.To != a):
		case l.Dead:
			reason = errors.New("that link is dead")
		default:
			return Cost{}, fmt.Errorf("that link takes %s on [%d %d]", l.Gate, l.From, l.To)
		}
	}
	return Cost{}, reason
}
