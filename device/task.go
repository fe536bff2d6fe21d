package device

import (
	"fmt"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
)

// TaskLimits are a service's terms for one circuit that is sent to it. A 0 is not stated.
type TaskLimits struct {
	LeastShots int
	// Bytes is the size of the circuit's text, and Gates the number of all its gates.
	Bytes, Gates int
	// ShotDelay is the time that the service leaves between two shots.
	ShotDelay float64
}

// CheckShots reports a number of shots that the device's service would refuse for one circuit.
func (d *Device) CheckShots(shots int) error {
	if most := d.Limits.Shots; most > 0 && shots > most {
		return diag.TooLarge("", "%s takes at most %d shots of a circuit, not %d", d.Name, most, shots)
	}
	if least := d.Limits.Task.LeastShots; shots < least {
		return fmt.Errorf("%s takes at least %d shots of a circuit, not %d", d.Name, least, shots)
	}
	return nil
}

// CheckTask is Check for a circuit that is about to be sent, as a text of so many bytes.
func (d *Device) CheckTask(c *circuit.Circuit, bytes int) error {
	if err := d.Check(c); err != nil {
		return err
	}
	return d.CheckSize(c, bytes)
}

// CheckSize is the part of CheckTask that Check lacks, for a circuit that was compiled for the device.
func (d *Device) CheckSize(c *circuit.Circuit, bytes int) error {
	t, limits := d.tally(c), d.Limits.Task
	if gates := t.twoQubitGates + t.pulses + t.rzGates; limits.Gates > 0 && gates > limits.Gates {
		return diag.TooLarge("", "the circuit has %d gates, and %s accepts at most %d", gates, d.Name, limits.Gates)
	}
	if limits.Bytes > 0 && bytes > limits.Bytes {
		return diag.TooLarge("", "the circuit's text has %d bytes, and %s accepts at most %d (%g MB)", bytes, d.Name, limits.Bytes, float64(limits.Bytes)/1e6)
	}
	return nil
}

// Broadcasts counts, in a circuit that passes Check, what Limits.Broadcasts limits.
// The circuits of one job share that limit.
func (d *Device) Broadcasts(c *circuit.Circuit) int { return d.tally(c).broadcasts }
