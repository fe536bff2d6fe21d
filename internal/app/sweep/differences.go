package sweep

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/schedule"
)

// differences says how a sweep differs from the one in a folder. It compares what
// the inputs mean, so comments, layout and paths may change.
func differences(stored, asked *Sweep) []string {
	found := slices.Concat(flagDifferences(stored.Grid, asked.Grid), flagDifferences(stored.Settings, asked.Settings))
	if stored.Texts != asked.Texts {
		found = append(found, protocolDifferences(stored, asked)...)
	}
	labels := func(devices []Device) (names []string) {
		for _, d := range devices {
			names = append(names, d.Label)
		}
		return names
	}
	same := func(a, b Device) bool { return bytes.Equal(whatRunsUse(*a.Device), whatRunsUse(*b.Device)) }
	there, here := labels(stored.Devices), labels(asked.Devices)
	if !slices.Equal(there, here) && !slices.EqualFunc(stored.Devices, asked.Devices, same) {
		return append(found, flagDifference("device", encode(there), encode(here)))
	}
	for i, d := range stored.Devices {
		if !same(d, asked.Devices[i]) {
			found = append(found, "the device "+diag.Printable(d.Label)+" has other qubits, links or calibration there")
		}
	}
	return found
}

// whatRunsUse leaves out the terms of sending a task and the unit of delays, which an older folder lacks.
func whatRunsUse(d device.Device) []byte {
	d.Limits.Task, d.Tick = device.TaskLimits{}, 0
	return encode(Device{Device: &d})
}

func encode(value any) []byte {
	data, _ := json.Marshal(value) // a spec that cannot be encoded equals none that was stored
	return data
}

// flagDifferences compares two structs whose JSON names are flags.
func flagDifferences(stored, asked any) (found []string) {
	var there, here map[string]json.RawMessage
	_, _ = json.Unmarshal(encode(stored), &there), json.Unmarshal(encode(asked), &here) // both are objects
	flags := maps.Clone(there)
	maps.Copy(flags, here)
	for _, flag := range slices.Sorted(maps.Keys(flags)) {
		if !bytes.Equal(there[flag], here[flag]) {
			found = append(found, flagDifference(flag, there[flag], here[flag]))
		}
	}
	return found
}

func flagDifference(flag string, there, here []byte) string {
	show := func(value []byte) string {
		const ends = 4
		if len(value) == 0 || string(value) == "null" {
			return "not given"
		}
		items := strings.Split(strings.ReplaceAll(strings.Trim(string(value), "[]"), `"`, ""), ",")
		if n := len(items); n > 3*ends {
			return fmt.Sprintf("%s,…,%s (%d values)", strings.Join(items[:ends], ","), strings.Join(items[n-ends:], ","), n)
		}
		return strings.Join(items, ",")
	}
	return fmt.Sprintf("--%s is %s there and %s here", flag, show(there), show(here))
}

func protocolDifferences(stored, asked *Sweep) (found []string) {
	// The largest size tells apart topologies that agree on a few nodes.
	at := stored.point(0)
	at.Nodes = slices.Max(stored.sizes())
	there, here := stored.base, asked.base
	if there.Hash() == here.Hash() {
		var errThere, errHere error
		there, errThere = stored.protocol(at)
		here, errHere = asked.protocol(at)
		if errThere != nil || errHere != nil {
			return []string{"the protocol's network is different there"}
		}
	}
	for _, section := range []struct {
		name string
		take func(into *schedule.Protocol)
	}{
		{"network", func(p *schedule.Protocol) { p.Network = here.Network }},
		{"initial state", func(p *schedule.Protocol) { p.Initial = here.Initial }},
		{"schedule", func(p *schedule.Protocol) { p.Schedule = here.Schedule }},
		{"list of local operations", func(p *schedule.Protocol) { p.Local = here.Local }},
		{"observable", func(p *schedule.Protocol) { p.Observable = here.Observable }},
	} {
		changed := *there
		if section.take(&changed); changed.Hash() != there.Hash() {
			found = append(found, "the protocol's "+section.name+" is different there")
		}
	}
	return found
}
