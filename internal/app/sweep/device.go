package sweep

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/qgossip/qgossip/device"
)

// OpenDevices opens each device. Its label is its own name or, where two share
// one, as calibrations of one chip do, what the user called it.
func OpenDevices(namesOrPaths []string) ([]Device, error) {
	var devices []Device
	uses := map[string]int{}
	for _, source := range namesOrPaths {
		d, err := device.Open(source)
		if err != nil {
			return nil, err
		}
		if earlier := slices.IndexFunc(devices, func(e Device) bool { return reflect.DeepEqual(e.Device, d) }); earlier >= 0 {
			return nil, fmt.Errorf("%q and %q are the same device", namesOrPaths[earlier], source)
		}
		devices = append(devices, Device{Label: d.Name, Device: d})
		uses[d.Name]++
	}
	for i, d := range devices {
		if uses[d.Name] > 1 {
			devices[i].Label = namesOrPaths[i]
		}
	}
	return devices, nil
}
