package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/qgossip/qgossip/device"
)

type qubitJSON struct {
	Qubit        int        `json:"qubit"`
	T1           *float64   `json:"t1"`
	T2           *float64   `json:"t2"`
	GateError    float64    `json:"gate_error"`
	GateTime     float64    `json:"gate_time"`
	ResetError   float64    `json:"reset_error"`
	ResetTime    float64    `json:"reset_time"`
	ReadoutError [2]float64 `json:"readout_error"`
	ReadoutTime  float64    `json:"readout_time"`
}

type linkJSON struct {
	Qubits [2]int  `json:"qubits"`
	Gate   string  `json:"gate"`
	Error  float64 `json:"error"`
	Time   float64 `json:"time"`
}

// writeDeviceJSON streams the live qubits and links, one on a line, since there may be millions.
func writeDeviceJSON(w io.Writer, d *device.Device) error {
	limits := map[string]int{}
	for _, limit := range statedLimits(d) {
		limits[limit.key] = limit.value
	}
	deadLinks := [][2]int{}
	for _, l := range d.Links {
		if l.Dead {
			deadLinks = append(deadLinks, [2]int{l.From, l.To})
		}
	}
	head, err := json.MarshalIndent(map[string]any{
		"name": d.Name, "typical": d.Typical, "format": d.Format, "basis": d.Basis, "gates": nativeGates(d),
		"reset": d.Reset, "mid_circuit_measurement": d.MidMeasure, "feed_forward": d.FeedForward,
		"feedback_groups": append([][]int{}, d.FeedbackGroups...), "limits": limits, "dt": nullIfZero(d.Tick),
		"dead_qubits": append([]int{}, deadQubits(d)...), "dead_links": deadLinks, "warnings": append([]string{}, d.Warnings...),
	}, "", "  ")
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "%s", bytes.TrimSuffix(head, []byte("\n}")))
	if err := writeJSONRows(w, "qubits", d.Qubits, func(label int, q device.Qubit) (any, bool) {
		return qubitJSON{
			label, nullIfZero(q.T1), nullIfZero(q.T2), q.Pulse.Error, q.Pulse.Duration, q.Reset.Error, q.Reset.Duration, q.Misread, q.ReadoutTime,
		}, !q.Dead
	}); err != nil {
		return err
	}
	err = writeJSONRows(w, "links", d.Links, func(_ int, l device.Link) (any, bool) {
		return linkJSON{[2]int{l.From, l.To}, l.Gate.String(), l.Error, l.Duration}, !l.Dead
	})
	fmt.Fprintln(w, "\n}")
	return err
}

// writeJSONRows adds a list to an open object.
func writeJSONRows[T any](w io.Writer, key string, items []T, row func(int, T) (value any, wanted bool)) error {
	fmt.Fprintf(w, ",\n  %q: [", key)
	separator := ""
	for i, item := range items {
		if value, wanted := row(i, item); wanted {
			text, err := json.Marshal(value)
			if err != nil {
				return err
			}
			fmt.Fprintf(w, "%s\n    %s", separator, text)
			separator = ","
		}
	}
	_, err := fmt.Fprint(w, "\n  ]")
	return err
}
