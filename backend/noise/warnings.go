package noise

import (
	"fmt"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/diag"
)

// Warnings says what of a valid circuit Apply has to leave out on this device.
func Warnings(c *circuit.Circuit, d *device.Device, opts Options) []string {
	var untimed [circuit.UnknownUnit + 1]struct{ count, line int }
	for i := range c.Ops {
		if op := &c.Ops[i]; op.IsDelay() && !opts.NoIdle {
			if _, known := d.DelayTime(op); !known {
				if untimed[op.Unit].count++; untimed[op.Unit].count == 1 {
					untimed[op.Unit].line = int(op.Line)
				}
			}
		}
	}
	reasons := [len(untimed)]string{
		circuit.Ticks:       "the device does not say how long a dt is; give dt in its file, or write the delays in ns",
		circuit.UnknownUnit: "no unit is given; write the circuit in OpenQASM 3, with delays such as delay[100ns]",
	}
	var warnings []string
	for unit, delays := range untimed {
		if delays.count == 0 {
			continue
		}
		which := diag.Count(delays.count, "delay")
		if delays.line > 0 {
			which += fmt.Sprintf(", from line %d", delays.line)
		}
		warnings = append(warnings, fmt.Sprintf("the noise leaves out the time of %s: %s", which, reasons[unit]))
	}
	return warnings
}
