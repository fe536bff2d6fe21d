package compile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qgossip/qgossip/device"
	"github.com/qgossip/qgossip/internal/diag"
)

// checkPlacement refuses an Avoid or Inputs that does not suit the device.
func (j *job) checkPlacement() error {
	d, data := j.Device, j.protocol.Network.Nodes*j.protocol.Network.Width()
	switch {
	case len(j.Avoid) == 0 && j.Inputs == nil:
		return nil
	case d == nil:
		return diag.Hinted("add --device", "--avoid and --inputs name the qubits of a device")
	case j.Inputs != nil && len(j.Inputs) != data:
		return diag.Hinted("give one for each qubit of each node, in the nodes' order", "--inputs lists %s, and the nodes take %d", diag.Count(len(j.Inputs), "qubit"), data)
	}
	named := map[int]string{}
	for i, q := range slices.Concat(j.Avoid, j.Inputs) {
		isInput, flag := i >= len(j.Avoid), "--avoid"
		if isInput {
			flag = "--inputs"
		}
		switch {
		case q < 0 || q >= len(d.Qubits):
			return fmt.Errorf("%s names qubit %d, and those of %s go up to %d", flag, q, d.Name, len(d.Qubits)-1)
		case isInput && d.Qubits[q].Dead:
			return diag.Hinted("qgossip devices lists the dead qubits", "--inputs names qubit %d, which is dead or absent on %s", q, d.Name)
		case isInput && named[q] != "":
			return fmt.Errorf("--inputs names qubit %d, which %s names already", q, named[q])
		}
		named[q] = flag
	}
	return nil
}

// poorParts warns of readouts and links in use that are far worse than the chip's usual ones.
func (j *job) poorParts(r *Result) (warnings []string) {
	const timesMedian, leastMisread, leastLinkError = 4, 0.05, 0.02
	d := j.Device
	if d == nil {
		return nil
	}
	misread := func(q device.Qubit) float64 { return (q.Misread[0] + q.Misread[1]) / 2 }
	var poor []string
	if !j.Bare && slices.ContainsFunc(r.Outputs, func(q int) bool { return misread(d.Qubits[q]) >= leastMisread }) {
		limit := max(leastMisread, timesMedian*medianOf(d.Qubits, func(q device.Qubit) (float64, bool) { return misread(q), !q.Dead }))
		for datum, q := range r.Outputs {
			if e := misread(d.Qubits[q]); e >= limit {
				poor = append(poor, fmt.Sprintf("node %d on qubit %d (%.2g%%)", datum/j.protocol.Network.Width(), q, 100*e))
			}
		}
	}
	warnings = appendPoor(warnings, "a high readout error spoils", poor)

	if poor = nil; slices.ContainsFunc(d.Links, func(l device.Link) bool { return !l.Dead && l.Error >= leastLinkError }) {
		limit := max(leastLinkError, timesMedian*medianOf(d.Links, func(l device.Link) (float64, bool) { return l.Error, !l.Dead }))
		used := map[[2]int]bool{}
		for _, op := range r.Circuit.Ops {
			if len(op.Qubits) == 2 && op.Gate.IsUnitary() {
				used[[2]int(op.Qubits)] = true
			}
		}
		for _, l := range d.Links {
			if !l.Dead && l.Error >= limit && used[[2]int{l.From, l.To}] {
				poor, used[[2]int{l.To, l.From}] = append(poor, fmt.Sprintf("%d-%d (%.2g%%)", l.From, l.To, 100*l.Error)), false
			}
		}
	}
	return appendPoor(warnings, "the circuit uses links of high error:", poor)
}

func appendPoor(warnings []string, opening string, parts []string) []string {
	const most = 5
	if len(parts) == 0 {
		return warnings
	}
	if len(parts) > most {
		parts = append(parts[:most], fmt.Sprintf("and %d more", len(parts)-most))
	}
	return append(warnings, fmt.Sprintf("%s %s; --avoid keeps off a qubit, if need be at the cost of more gates", opening, strings.Join(parts, ", ")))
}

func medianOf[T any](parts []T, figure func(T) (value float64, live bool)) float64 {
	var values []float64
	for _, part := range parts {
		if value, live := figure(part); live {
			values = append(values, value)
		}
	}
	slices.Sort(values)
	return values[len(values)/2]
}
