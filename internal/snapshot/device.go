package snapshot

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/device"
)

// Device is a device under the name that the user knows it by. It is stored as it
// was read, and not as its files, so that every source of devices is covered and a
// built-in one keeps its figures from release to release.
type Device struct {
	Label string
	*device.Device
}

// storedDevice has the exported fields' names, which never change, and names its
// gates, whose numbers may.
type storedDevice struct {
	Label string
	device.Device
	Links []storedLink
}

type storedLink struct {
	device.Link
	Gate string
}

// MarshalJSON leaves out the warnings, which hold paths and change no result.
func (d Device) MarshalJSON() ([]byte, error) {
	stored := storedDevice{Label: d.Label, Device: *d.Device}
	stored.Warnings = nil
	for _, link := range d.Links {
		stored.Links = append(stored.Links, storedLink{link, link.Gate.String()})
	}
	return json.Marshal(stored)
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (d *Device) UnmarshalJSON(data []byte) error {
	var stored storedDevice
	if err := json.Unmarshal(data, &stored); err != nil {
		return err
	}
	*d = Device{stored.Label, &stored.Device}
	gates := circuit.Gates()
	for _, link := range stored.Links {
		row := slices.IndexFunc(gates, func(g circuit.Gate) bool { return g.String() == link.Gate })
		if row < 0 || min(link.From, link.To) < 0 || max(link.From, link.To) >= len(d.Qubits) {
			return fmt.Errorf("the device has no gate %q from qubit %d to %d", link.Gate, link.From, link.To)
		}
		link.Link.Gate = gates[row]
		d.Links = append(d.Links, link.Link)
	}
	return nil
}
