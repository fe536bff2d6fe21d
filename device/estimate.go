package device

import (
	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/timeline"
)

// Estimate is what one shot of a circuit is expected to cost.
type Estimate struct {
	Duration float64
	// Fidelity is the product of the average fidelities of all operations, and of the
	// waits between them. It ranks circuits; it is not the fidelity of the final state.
	Fidelity float64
}

// Estimate prices a circuit of native gates on live qubits and links.
func (d *Device) Estimate(c *circuit.Circuit) (Estimate, error) {
	costs, err := d.Costs(c)
	if err != nil {
		return Estimate{}, err
	}
	t := timeline.Of(c, len(d.Qubits), func(op int) float64 { return costs[op].Duration })
	e := Estimate{Duration: t.Duration, Fidelity: 1}
	for _, cost := range costs {
		e.Fidelity *= 1 - cost.Error
	}
	for _, w := range t.Waits {
		if w.Before < len(c.Ops) {
			population, coherence := d.Qubits[w.Qubit].Decay(w.Time)
			e.Fidelity *= (3 + population + 2*coherence) / 6
		}
	}
	// Below this a product loses its digits, and in the end stops falling.
	const smallestNormal = 0x1p-1022
	if e.Fidelity < smallestNormal {
		e.Fidelity = 0
	}
	return e, nil
}
