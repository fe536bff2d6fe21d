package device

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/qgossip/qgossip/circuit"
	"github.com/qgossip/qgossip/internal/diag"
	"github.com/qgossip/qgossip/internal/text/dialect"
	"github.com/qgossip/qgossip/internal/text/seconds"
)

// braketFile is what we need of a Braket device's capabilities.
type braketFile struct {
	Service  struct{ ShotsRange []int }
	Paradigm struct {
		QubitCount    int
		NativeGateSet []string
		Connectivity  struct {
			FullyConnected    bool
			ConnectivityGraph map[string][]string
		}
	}
	Standardized struct {
		// Versions 1 and 2 have figures for each qubit and link.
		OneQubitProperties map[string]struct {
			T1, T2           *braketTime
			OneQubitFidelity braketFidelities
		}
		TwoQubitProperties map[string]struct{ TwoQubitGateFidelity braketFidelities }
		// Version 3 has figures for the whole device.
		T1, T2, ReadoutDuration, SingleQubitGateDuration, TwoQubitGateDuration *braketTime
		ReadoutFidelity, SingleQubitFidelity, TwoQubitGateFidelity             braketFidelities
	}
	// Provider is the vendor's own part. IonQ alone has these fields.
	Provider struct {
		Fidelity map[string]struct{ Mean *float64 }
		Timing   map[string]*float64
	}
}

type braketTime struct {
	Value *float64
	Unit  string
}

type braketFidelities []struct {
	GateName                string
	Direction               *struct{ Control, Target int }
	Fidelity, StandardError *float64
	FidelityType            struct{ Name string }
}

// of returns the figure of the first of the kinds that the list has. The kind "" is any.
func (list braketFidelities) of(kinds ...string) float64 {
	for _, kind := range kinds {
		for _, f := range list {
			if f.Fidelity != nil && (kind == "" || f.FidelityType.Name == kind) {
				return *f.Fidelity
			}
		}
	}
	return missing
}

// measured leaves out each fidelity of 0 ± 0, which stands for a benchmark that was not run.
func (list braketFidelities) measured() (kept braketFidelities) {
	for _, f := range list {
		if orMissing(f.Fidelity) != 0 || orMissing(f.StandardError) > 0 {
			kept = append(kept, f)
		}
	}
	return kept
}

// best is of for the figures that were measured. A part that has no other keeps its 0, and is dead.
func (list braketFidelities) best(kinds ...string) float64 {
	return firstKnown(list.measured().of(kinds...), list.of(kinds...))
}

// firstKnown returns the first figure that is not missing.
func firstKnown(figures ...float64) float64 {
	if at := slices.IndexFunc(figures, func(f float64) bool { return !math.IsNaN(f) }); at >= 0 {
		return figures[at]
	}
	return missing
}

var braketBases = []struct {
	gates   []string
	basis   Basis
	typical *family
}{
	{[]string{"prx"}, BasisPRX, &iqm},
	{[]string{"gpi", "gpi2"}, BasisGPi, &ionq},
	{[]string{"rx", "rz"}, BasisRX, &rigetti},
	{[]string{"rz", "v", "x"}, BasisSX, &eagle},
}

var braketLinkGates = []struct {
	name string
	gate circuit.Gate
}{{"cz", circuit.CZ}, {"zz", circuit.RZZ}, {"ecr", circuit.ECR}, {"cnot", circuit.CX}}

type braketReader struct {
	name     string
	file     braketFile
	device   Device
	typical  *family
	gateName string
	gate     circuit.Gate
	audit    audit
	unitErr  error
}

// parseBraket reads capabilities. They do not name the device, so title may.
func parseBraket(name, title, text string) (*Device, error) {
	r := braketReader{name: name, device: Device{Name: diag.Printable(title), Format: dialect.Braket, Reset: NoReset}}
	if err := decodeJSON(name, text, &r.file); err != nil {
		return nil, err
	}
	for _, step := range []func() error{r.readTraits, r.readLayout} {
		if err := cmp.Or(step(), r.unitErr); err != nil {
			return nil, err
		}
	}
	return settled(name, &r.device, &r.audit, r.typical)
}

func (r *braketReader) readTraits() error {
	d, gates := &r.device, r.file.Paradigm.NativeGateSet
	if len(gates) == 0 {
		return fileError(r.name, "this Braket device lists no native gates: it is a simulator, or does not run circuits")
	}
	native := func(names ...string) bool {
		return !slices.ContainsFunc(names, func(name string) bool {
			return !slices.ContainsFunc(gates, func(g string) bool { return strings.EqualFold(g, name) })
		})
	}
	for _, b := range slices.Backward(braketBases) {
		if native(b.gates...) {
			d.Basis, r.typical = b.basis, b.typical
		}
	}
	for _, g := range slices.Backward(braketLinkGates) {
		if native(g.name) {
			r.gateName, r.gate = g.name, g.gate
		}
	}
	if r.gate == 0 {
		return fileError(r.name, "%v: its native gates %q hold none of cz, zz, ecr and cnot", errNoUsableLink, gates)
	}
	if r.typical == nil {
		return fileError(r.name, "the native gates %q hold none of the one-qubit sets prx; gpi and gpi2; rx and rz; rz, v and x", gates)
	}
	if d.Basis == BasisPRX && native("measure_ff", "cc_prx") {
		d.Reset, d.MidMeasure = FeedbackReset, true
	}
	d.Limits.Task = TaskLimits{Bytes: braketTaskBytes, Gates: r.typical.traits.Limits.Task.Gates}
	if shots := r.file.Service.ShotsRange; len(shots) == 2 {
		d.Limits.Task.LeastShots, d.Limits.Shots = max(0, shots[0]), max(0, shots[1])
	}
	return nil
}

func (r *braketReader) readLayout() error {
	labels, pairs, err := r.graph()
	if err != nil {
		return err
	}
	if len(labels) == 0 {
		return nil
	}
	d := &r.device
	d.Qubits = slices.Repeat([]Qubit{{Dead: true}}, slices.Max(labels)+1)
	for _, label := range labels {
		d.Qubits[label] = r.qubit(label)
	}
	for _, pair := range pairs {
		d.addLink(Link{From: pair[0], To: pair[1], Gate: r.gate, Cost: r.linkCost(pair[0], pair[1])})
	}
	return nil
}

// graph returns the labels, and the linked pairs in order, once each for a symmetric gate.
func (r *braketReader) graph() (labels []int, pairs [][2]int, err error) {
	paradigm := &r.file.Paradigm
	graph := paradigm.Connectivity.ConnectivityGraph
	for _, from := range slices.Sorted(maps.Keys(graph)) {
		var row []int
		for _, text := range append([]string{from}, graph[from]...) {
			label, err := strconv.Atoi(text)
			if err != nil || label < 0 || label >= maxQubits {
				return nil, nil, fileError(r.name, "the qubit label %q is not a whole number below %d", text, maxQubits)
			}
			row = append(row, label)
		}
		labels = append(labels, row...)
		for _, to := range row[1:] {
			switch {
			case to == row[0]:
				return nil, nil, fileError(r.name, "qubit %d is linked to itself", to)
			case symmetric(r.gate):
				pairs = append(pairs, [2]int{min(row[0], to), max(row[0], to)})
			default:
				pairs = append(pairs, [2]int{row[0], to})
			}
		}
	}
	slices.Sort(labels)
	if labels = slices.Compact(labels); paradigm.Connectivity.FullyConnected {
		return r.completeGraph(labels)
	}
	slices.SortFunc(pairs, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	if pairs = slices.Compact(pairs); 2*len(pairs) > maxLinks {
		return nil, nil, fileError(r.name, "%v", errTooManyLinks)
	}
	return labels, pairs, nil
}

// completeGraph links all the listed labels or, as the list may be empty, all from 0.
func (r *braketReader) completeGraph(listed []int) (labels []int, pairs [][2]int, err error) {
	count := cmp.Or(len(listed), max(0, r.file.Paradigm.QubitCount))
	if float64(count)*float64(count-1) > maxLinks {
		return nil, nil, fileError(r.name, "%v", errTooManyLinks)
	}
	for labels = listed; len(labels) < count; {
		labels = append(labels, len(labels))
	}
	for _, pair := range allToAll(count).pairs {
		pairs = append(pairs, [2]int{labels[pair[0]], labels[pair[1]]})
	}
	return labels, pairs, nil
}

func (r *braketReader) qubit(label int) Qubit {
	all := &r.file.Standardized
	own := all.OneQubitProperties[strconv.Itoa(label)]
	// Gates run side by side in a circuit, so the simultaneous figure comes first.
	const simultaneous = "SIMULTANEOUS_RANDOMIZED_BENCHMARKING"
	gate := firstKnown(own.OneQubitFidelity.best(simultaneous, "RANDOMIZED_BENCHMARKING"), all.SingleQubitFidelity.best(""), r.providerFidelity("1Q"))
	if own.OneQubitFidelity.of(simultaneous) == 0 && gate > 0 {
		r.audit.onQubit(label, "a simultaneous fidelity of 0 ± 0", "the isolated one is used")
	}
	readout := firstKnown(own.OneQubitFidelity.of("READOUT"), all.ReadoutFidelity.best(""), r.providerFidelity("spam"))
	return Qubit{
		T1:          r.time("T1", own.T1, all.T1),
		T2:          r.time("T2", own.T2, all.T2),
		Pulse:       Cost{1 - gate, r.time("1Q", all.SingleQubitGateDuration)},
		ReadoutTime: r.time("readout", all.ReadoutDuration),
		// These two are errors, although their field is named fidelity.
		Misread: misreading(own.OneQubitFidelity.of("READOUT_ERROR_0_TO_1"), own.OneQubitFidelity.of("READOUT_ERROR_1_TO_0"), 1-readout),
	}
}

func (r *braketReader) linkCost(from, to int) Cost {
	all := &r.file.Standardized
	a, b := strconv.Itoa(from), strconv.Itoa(to)
	var own braketFidelities
	for _, f := range slices.Concat(all.TwoQubitProperties[a+"-"+b].TwoQubitGateFidelity, all.TwoQubitProperties[b+"-"+a].TwoQubitGateFidelity) {
		if strings.EqualFold(f.GateName, r.gateName) && (f.Direction == nil || symmetric(r.gate) || f.Direction.Control == from) {
			own = append(own, f)
		}
	}
	fidelity := firstKnown(own.best("SIMULTANEOUS_INTERLEAVED_RANDOMIZED_BENCHMARKING", ""), all.TwoQubitGateFidelity.best(""), r.providerFidelity("2Q"))
	return Cost{1 - fidelity, r.time("2Q", all.TwoQubitGateDuration)}
}

func (r *braketReader) providerFidelity(key string) float64 {
	return orMissing(r.file.Provider.Fidelity[key].Mean)
}

// time returns the first of the standard figures that is given, or else the vendor's own.
func (r *braketReader) time(providerKey string, standard ...*braketTime) float64 {
	for _, t := range standard {
		if t != nil && t.Value != nil {
			time, known := seconds.From(*t.Value, t.Unit)
			if !known {
				r.unitErr = fileError(r.name, "the %s time has the unit %q, which is not one of time", providerKey, t.Unit)
			}
			return time
		}
	}
	return orMissing(r.file.Provider.Timing[providerKey])
}
