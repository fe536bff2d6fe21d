package device

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/dialect"
	"github.com/qgossip/qgossip/internal/text/seconds"
)

// ibmConf is what we need of IBM's backend configuration.
type ibmConf struct {
	Name         string   `json:"backend_name"`
	Qubits       int      `json:"n_qubits"`
	BasisGates   []string `json:"basis_gates"`
	Instructions []string `json:"supported_instructions"`
	MultiMeasure bool     `json:"multi_meas_enabled"`
	Tick         float64  `json:"dt"` // in nanoseconds
	CouplingMap  [][]int  `json:"coupling_map"`
	Gates        []struct {
		Name        string
		CouplingMap [][]int `json:"coupling_map"`
	}
}

// ibmProps is IBM's backend properties: the calibration.
type ibmProps struct {
	Name   string `json:"backend_name"`
	Qubits []ibmRecords
	Gates  []struct {
		Gate       string
		Qubits     []int
		Parameters ibmRecords
	}
}

type ibmRecords []struct {
	Name, Unit string
	Value      *float64
}

var ibmLinkGates = map[string]circuit.Gate{"cz": circuit.CZ, "cx": circuit.CX, "ecr": circuit.ECR}

// ibmReader joins a configuration with its properties.
type ibmReader struct {
	confName, propsName string
	conf                ibmConf
	props               ibmProps
	device              Device
	audit               audit
	unitErr             error
}

// parseIBM reads the two files. Without properties, propsName is empty.
func parseIBM(confName, confText, propsName, propsText string) (*Device, error) {
	r := ibmReader{confName: confName, propsName: propsName, audit: audit{blanksAreDead: true}}
	if err := decodeJSON(confName, confText, &r.conf); err != nil {
		return nil, err
	}
	if propsName != "" {
		if err := decodeJSON(propsName, propsText, &r.props); err != nil {
			return nil, err
		}
	}
	for _, step := range []func() error{r.readTraits, r.readQubits, r.readLinks, r.readGates} {
		if err := cmp.Or(step(), r.unitErr); err != nil {
			return nil, err
		}
	}
	if r.device.Typical = propsName == ""; r.device.Typical {
		r.device.Warnings = append(r.device.Warnings, "no props_*.json lies beside the configuration, so there is no calibration")
	}
	return settled(confName, &r.device, &r.audit, ibmFamily(r.device.Links))
}

// ibmFamily tells the fast chips with tunable couplers from those with cross-resonance gates.
func ibmFamily(links []Link) *family {
	if slices.ContainsFunc(links, func(l Link) bool { return l.Gate == circuit.CZ }) {
		return &heron
	}
	return &eagle
}

func (r *ibmReader) supports(name string) bool {
	return slices.Contains(r.conf.BasisGates, name) || slices.Contains(r.conf.Instructions, name)
}

func (r *ibmReader) readTraits() error {
	d := &r.device
	*d = Device{Name: diag.Printable(r.conf.Name), Format: dialect.QASM3, Reset: NoReset, Limits: ibmLimits}
	native := func(name string) bool { return slices.Contains(r.conf.BasisGates, name) }
	switch {
	case r.conf.Qubits < 1:
		return fileError(r.confName, "n_qubits is missing, or below 1")
	case r.conf.Qubits > maxQubits:
		return fileError(r.confName, "%v", errTooManyQubits)
	case native("rz") && native("sx") && native("x"):
		d.Basis = BasisSX
	case native("u2") && native("u3"):
		d.Basis = BasisU3
	default:
		return fileError(r.confName, "basis_gates %q hold neither rz, sx and x, nor u2 and u3", r.conf.BasisGates)
	}
	if r.supports("reset") {
		d.Reset = NativeReset
	}
	// One old file gives its tick in seconds, which would read as far below any clock's.
	const shortestTick = 1e-3
	if r.conf.Tick >= shortestTick {
		d.Tick = r.conf.Tick * nanosecond
	}
	d.FeedForward = r.supports("if_else")
	d.MidMeasure = r.conf.MultiMeasure || d.FeedForward
	return nil
}

func (r *ibmReader) readQubits() error {
	if r.propsName != "" && len(r.props.Qubits) != r.conf.Qubits {
		return fileError(r.propsName, "it calibrates %d qubits, but %s has %d", len(r.props.Qubits), r.confName, r.conf.Qubits)
	}
	if r.props.Name != "" && r.props.Name != r.conf.Name {
		r.device.Warnings = append(r.device.Warnings, fmt.Sprintf("the configuration is of %q, but the calibration of %q", r.conf.Name, r.props.Name))
	}
	r.device.Qubits = slices.Repeat([]Qubit{uncalibratedQubit()}, r.conf.Qubits)
	for label, records := range r.props.Qubits {
		q := &r.device.Qubits[label]
		q.T1, q.T2, q.ReadoutTime = r.time(records, "T1"), r.time(records, "T2"), r.time(records, "readout_length")
		q.Misread = misreading(records.value("prob_meas1_prep0"), records.value("prob_meas0_prep1"), records.value("readout_error"))
		if q.Dead = records.value("operational") == 0; q.Dead {
			r.audit.onQubit(label, notOperational, notUsed)
		}
	}
	return nil
}

const notOperational = `the mark "not operational"`

// misreading prefers the errors of reading 0 and 1 to their mean, unless the mean says
// that the readout is dead: vendors measure the two at different times.
func misreading(zero, one, mean float64) [2]float64 {
	if math.IsNaN(zero+one) || mean >= uselessError || mean < 0 {
		return [2]float64{mean, mean}
	}
	return [2]float64{zero, one}
}

// readLinks takes each gate's own coupling map, since a chip may mix gates.
func (r *ibmReader) readLinks() error {
	for _, name := range []string{"cz", "ecr", "cx"} {
		if !slices.Contains(r.conf.BasisGates, name) {
			continue
		}
		pairs := r.conf.CouplingMap
		for _, g := range r.conf.Gates {
			if g.Name == name && len(g.CouplingMap) > 0 {
				pairs = g.CouplingMap
			}
		}
		seen := map[[2]int]bool{}
		for _, pair := range pairs {
			if len(pair) != 2 || !r.onChip(pair) || pair[0] == pair[1] {
				return fileError(r.confName, "the coupling %v is not a pair of the %d qubits", pair, r.conf.Qubits)
			}
			if !seen[[2]int(pair)] {
				seen[[2]int(pair)] = true
				r.device.Links = append(r.device.Links, Link{From: pair[0], To: pair[1], Gate: ibmLinkGates[name], Cost: Cost{missing, missing}})
			}
		}
	}
	return nil
}

func (r *ibmReader) onChip(qubits []int) bool {
	return !slices.ContainsFunc(qubits, func(q int) bool { return q < 0 || q >= r.conf.Qubits })
}

func (r *ibmReader) readGates() error {
	links := indexLinks(r.device.Links)
	pulse := map[Basis]string{BasisSX: "sx", BasisU3: "u2"}[r.device.Basis]
	for _, g := range r.props.Gates {
		if !r.onChip(g.Qubits) {
			return fileError(r.propsName, "the gate %q on %v is not on the %d qubits", g.Gate, g.Qubits, r.conf.Qubits)
		}
		cost := Cost{g.Parameters.value("gate_error"), r.time(g.Parameters, "gate_length")}
		off := g.Parameters.value("operational") == 0
		switch len(g.Qubits) {
		case 1:
			q := &r.device.Qubits[g.Qubits[0]]
			switch g.Gate {
			case pulse:
				q.Pulse = cost
			case "reset":
				q.Reset = cost
			case "x", "u3", "measure":
			default:
				continue
			}
			if off {
				q.Dead = true
				r.audit.onQubit(g.Qubits[0], notOperational, notUsed)
			}
		case 2:
			if l := links[linkKey{g.Qubits[0], g.Qubits[1], ibmLinkGates[g.Gate]}]; l != nil {
				if l.Cost, l.Dead = cost, off; off {
					r.audit.onLink(l, notOperational, notUsed)
				}
			}
		}
	}
	return nil
}

func (records ibmRecords) find(name string) (value float64, unit string) {
	for _, record := range records {
		if record.Name == name {
			return orMissing(record.Value), record.Unit
		}
	}
	return missing, ""
}

func (records ibmRecords) value(name string) float64 {
	value, _ := records.find(name)
	return value
}

func (r *ibmReader) time(records ibmRecords, name string) float64 {
	value, unit := records.find(name)
	if math.IsNaN(value) {
		return missing
	}
	time, known := seconds.From(value, unit)
	if !known {
		r.unitErr = fileError(r.propsName, "%s has the unit %q, which is not one of time", name, unit)
	}
	return time
}

type linkKey struct {
	from, to int
	gate     circuit.Gate
}

func indexLinks(links []Link) map[linkKey]*Link {
	index := make(map[linkKey]*Link, len(links))
	for i := range links {
		index[linkKey{links[i].From, links[i].To, links[i].Gate}] = &links[i]
	}
	return index
}
