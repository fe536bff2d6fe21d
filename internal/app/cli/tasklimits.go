package cli

import (
	"github.com/qgossip/qgossip/compile"
	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/qasm"
)

// warnOfTaskLimits names a term of the device's service that the circuit, or a number
// of shots other than 0, breaks. It refuses nothing: a simulation is not sent, and a
// reservation has other terms.
func (a *app) warnOfTaskLimits(d *device.Device, compiled *compile.Result, shots int) {
	if d == nil {
		return
	}
	var faults []error
	if shots > 0 {
		faults = append(faults, d.CheckShots(shots))
	}
	if limits := d.Limits.Task; limits.Bytes > 0 || limits.Gates > 0 {
		var size byteCounter
		if qasm.Write(&size, compiled.Circuit, qasm.Format(compiled.Format)) == nil {
			faults = append(faults, d.CheckSize(compiled.Circuit, int(size)))
		}
	}
	for _, err := range faults {
		if err != nil {
			a.warn("the device's service would refuse this job: " + err.Error())
		}
	}
}

type byteCounter int

func (c *byteCounter) Write(data []byte) (int, error) {
	*c += byteCounter(len(data))
	return len(data), nil
}
