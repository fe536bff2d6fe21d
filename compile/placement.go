package compile

import (
	"cmp"
	"fmt"
	"maps"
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

// A part is poor if its error is this many times the chip's median, and is not small.
const timesMedian, leastMisread, leastLinkError = 4, 0.05, 0.02

type poorPart struct {
	name  string
	error float64
}

// poorParts warns of readouts and links in use that are far worse than the chip's usual ones.
func (j *job) poorParts(outputs [][]int, links [][2]int) []string {
	return slices.Concat(
		warnOf("a high readout error spoils", j.poorReadouts(outputs)),
		warnOf("the circuit uses links of high error:", poorLinks(j.Device, links)),
	)
}

func (j *job) poorReadouts(outputs [][]int) (poor []poorPart) {
	misread := func(q device.Qubit) (float64, bool) { return (q.Misread[0] + q.Misread[1]) / 2, !q.Dead }
	read := map[int][]int{}
	for _, qubits := range outputs {
		for datum, q := range qubits {
			if e, _ := misread(j.Device.Qubits[q]); e >= leastMisread {
				read[q] = append(read[q], datum/j.protocol.Network.Width())
			}
		}
	}
	if j.Bare || len(read) == 0 {
		return nil
	}
	limit := timesMedian * medianOf(j.Device.Qubits, misread)
	for _, q := range slices.Sorted(maps.Keys(read)) {
		who := fmt.Sprintf("node %d", read[q][0])
		if nodes := slices.Compact(slices.Sorted(slices.Values(read[q]))); len(nodes) > 1 {
			who = fmt.Sprintf("%d nodes in turn", len(nodes))
		}
		if e, _ := misread(j.Device.Qubits[q]); e >= limit {
			poor = append(poor, poorPart{fmt.Sprintf("%s on qubit %d", who, q), e})
		}
	}
	return poor
}

func poorLinks(d *device.Device, links [][2]int) (poor []poorPart) {
	if !slices.ContainsFunc(d.Links, func(l device.Link) bool { return !l.Dead && l.Error >= leastLinkError }) {
		return nil
	}
	limit := max(leastLinkError, timesMedian*medianOf(d.Links, func(l device.Link) (float64, bool) { return l.Error, !l.Dead }))
	used := map[[2]int]bool{}
	for _, link := range links {
		used[link] = true
	}
	for _, l := range d.Links {
		if !l.Dead && l.Error >= limit && used[[2]int{l.From, l.To}] {
			poor, used[[2]int{l.To, l.From}] = append(poor, poorPart{fmt.Sprintf("%d-%d", l.From, l.To), l.Error}), false
		}
	}
	return poor
}

// warnOf names the worst few parts.
func warnOf(opening string, parts []poorPart) []string {
	const most = 5
	if len(parts) == 0 {
		return nil
	}
	slices.SortStableFunc(parts, func(a, b poorPart) int { return cmp.Compare(b.error, a.error) })
	var names []string
	for _, p := range parts[:min(len(parts), most)] {
		names = append(names, fmt.Sprintf("%s (%.2g%%)", p.name, 100*p.error))
	}
	if len(parts) > most {
		names = append(names, fmt.Sprintf("and %d more", len(parts)-most))
	}
	return []string{fmt.Sprintf("%s %s; --avoid keeps off a qubit, if need be at the cost of more gates", opening, strings.Join(names, ", "))}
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
